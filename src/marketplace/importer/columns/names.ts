// The usual names of each field's column. Names are compared squashed: no case, accents, spaces or punctuation.
import { squash } from "../../text.ts";
import type { ImportKind } from "../options.ts";

/** Patterns for whole names, best first. A row takes the best column that it has a value in. */
type Names = RegExp[];

const names = (...patterns: string[]): Names => patterns.map((pattern) => new RegExp(`^(?:${pattern})$`));

const FIRM = "(?:business|bus|biz|company|co|organi[sz]ation|org|establishment|estab|facility|firm|store|shop|vendor)";
const TRADE = "(?:restaurant|clinic|dealer(?:ship)?|practice|merchant|contractor|provider|outlet|premises?|place|site)";
const OF = `(?:${FIRM}|${TRADE}|primary|main|location|physical|office|work|contact|public|licen[cs]e)?`;
const ABROAD = "etablissement|commerce|establecimiento|negocio|comercio|empresa|estabelecimento|esercizio|attivita";
const LICENCE = "(?:licen[cs]e|lic|permit)";
const NUMBER = "(?:no|nr|nbr|num|number)";
const GEO = "(?:geo|gps|point|coord|location|business|site|address)?";
const DESCRIBED = "(?:desc|descr|description|name|label|text)";

const city = names(
  `${OF}(?:address|addr)?(?:city|town|citytown|towncity|cityortown|municipality|locality)(?:name)?`,
  "ville|municipalite|ciudad|stadt|ort|plaats|cidade|citta|csdname|posttown|suburb",
  "mail(?:ing)?city",
  "(?:libelle|nom)?(?:dela)?commune|municipio|comune|gemeinde|gemeente|woonplaats|miasto|kommune?|город",
  "localidade?|poblacion|localita|localite",
);
const description = names(
  `(?:${FIRM}|deal|offer|product|item|long|full)?(?:description|descr|desc)|about(?:us)?|descripcion|beschreibung`,
  "shortdescription|summary|details|overview|blurb|bio",
);

const BUSINESS_NAMES = {
  name: names(
    `${FIRM}?(?:(?:trade|trading|operating)name|(?:dba|doingbusinessas|tradingas|operatingas|aka|display|assumed)(?:name)?)|nomcommercial`,
    `(?:${TRADE}|establishment|facility|store|shop)name|nomdeletablissement`,
    `${FIRM}name|nameof(?:the)?(?:${FIRM}|${TRADE})|business|company|establishment|nomdelentreprise|entreprise|firma|empresa`,
    // Beside any of those, a bare "name" is usually a person's.
    "name|nom|nombre|naam|nome",
    `${FIRM}?(?:legal|registered|corporate|corporation|entity|account)${FIRM}?name|licensee(?:name)?|raisonsociale`,
    `${FIRM}|restaurant|clinic|dealer(?:ship)?|practice|merchant|client(?:name)?|locationname`,
    `(?:alt|alternate|other)${FIRM}?name`,
    "enseigne|insegna|nomefantasia|nombrecomercial|handelsnaam|rotulo|firmenname|bedrijfsnaam|nazwa|namn|navn|название",
    `(?:nom|nombre|nome)(?:de|du|del|do|da|dela|del)?(?:${ABROAD})|nombredelaunidadeconomica|nomestab|names`,
    "denomination(?:usuelle|sociale)?|denominacion|denominazione|razonsocial|razaosocial|ragionesociale|(?:official|old)name",
    "title|titre|titulo|titel",
    `${FIRM}?(?:trade|trading|operating)`,
  ),
  category: names(
    "sectorid",
    `(?:primary)?(?:naics|sic)(?:code|primary)?\\d*(?:desc|descr|description)|(?:${FIRM}|${LICENCE})?sub(?:category|type|sector|class)${DESCRIBED}?`,
    `(?:${FIRM}|primary|main)?(?:categor(?:y|ies|ie|ia)|kategorie)${DESCRIBED}?|(?:${FIRM}|${TRADE})(?:types?|activity|class)${DESCRIBED}?`,
    `(?:type|kind|nature|line)of${FIRM}|${FIRM}?${LICENCE}(?:types?|categor(?:y|ies)|class|${DESCRIBED})${DESCRIBED}?|typedetablissement`,
    `(?:primary)?(?:naics|sic)\\d*(?:title|name|label)|sic|industry${DESCRIBED}?|classification|activity|activite|branche|specialty`,
    `types?|${FIRM}?sector${DESCRIBED}?|secteur|(?:naics|industry)(?:sector|group)|services?`,
    `class${DESCRIBED}?|${LICENCE}?class(?:ification)?${DESCRIBED}|subtypes|categories|categorias|fclass|rubrique|rubro|giro`,
    "(?:nombrede|descripcionde|libelle)?(?:clasedela)?(?:actividad|activite)|atividade|attivita|tipo(?:logia)?|typ",
  ),
  naics: names(`(?:primary)?(?:naics|scian)\\d*(?:primary)?(?:code|${NUMBER})?|cod(?:e|igo).*scian`),
  address: names(
    `${OF}(?:full|street|civic|complete)?(?:address|addr)(?:line)?1?|(?:address|addr)full|adresse|direccion|indirizzo|endereco|adres`,
    "formattedaddress|location",
    "displayaddress|vicinity|freeform|anschrift|domicilio|morada|адрес",
    "(?:mail|mailing|postal)address(?:line)?1?",
  ),
  address2: names(`${OF}(?:street)?(?:address|addr)(?:line)?2|street2`),
  house: names(
    `(?:address|addr)?(?:house${NUMBER}?|(?:street|st|str|civic|building)${NUMBER})|(?:address|addr)${NUMBER}|civic|hausnummer|numerocivique`,
    "civichouse|huisnummer|numeroexterior(?:okilometro)?|(?:numero)?civico|numero(?:de)?voie",
  ),
  street_prefix: names(
    "(?:street|st)?pre(?:fix)?dir(?:ection(?:al)?)?|streetprefix|tipodevia(?:lidad)?|type(?:de)?voie",
  ),
  street: names(
    `(?:address|addr|${FIRM})?(?:street|road)(?:name|1)?|stname|rue|strasse|calle|straat`,
    "civicstreet|nombredelavia(?:lidad)?|(?:libelle|nom)(?:de)?(?:voie|rue)|logradouro|rua|via|ulica|straatnaam",
  ),
  street_type: names("(?:street|st|road)(?:type|suffix)"),
  street_direction: names("(?:street|st)(?:post)?dir(?:ection)?|postdir(?:ection(?:al)?)?|quadrant"),
  building: names(`bldg${NUMBER}?|building(?:name)?`),
  unit: names(`(?:address|addr|civic)?(?:unit|suite|ste|apt|apartment|unitsuite|suiteunit|aptsuite)${NUMBER}?`),
  unit_type: names("(?:unit|suite)type"),
  city,
  area: names(
    "(?:address|addr)?(?:neighbou?rhoods?|quarter|suburb|sublocality)(?:name)?|quartiere?|barrio|bairro|colonia|stadtteil|ortsteil|wijk",
    // Two letters are a planner's abbreviation, as in CHArea for "character area".
    "(?:local|character|planning|community|city|[a-z]{2})?area(?:name)?|community(?:name)?|nombredeasentamientohumano",
    "(?:address|addr|city)?(?:district|borough|boro)(?:name)?|arrondissement|distrito|(?:stadt)?bezirk|wardname",
  ),
  latitude: names(
    `${GEO}(?:lat|latitude?|latitudine|breitengrad)(?:dd|deg|wgs84)?`,
    `${GEO}y(?:coord(?:inate)?|wgs84)?`,
  ),
  longitude: names(
    `${GEO}(?:lon|lng|long|longitude?|longitudine|langengrad)(?:dd|deg|wgs84)?`,
    `${GEO}x(?:coord(?:inate)?|wgs84)?`,
  ),
  position: names(
    "geopoint(?:2d)?|(?:lat(?:itude)?(?:lon|lng|long|longitude))|(?:lon|lng|long)lat|(?:geo|gps)?(?:coordinates|coords)|gps",
    "(?:the)?geom(?:etry)?|wkt|geoshape",
  ),
  phone: names(
    `${OF}(?:phone|telephone|tel|ph)${NUMBER}?|contact${NUMBER}|telefon[oe]?|telefoon`,
    `(?:${FIRM}|display|formatted|(?:inter)?national)?(?:phone|telephone)${NUMBER}?s?|(?:numerode)?tele(?:phone|fon[oe])|telefonnummer|телефон`,
    `(?:${FIRM}|contact)?(?:mobile|cell|tollfree)(?:phone)?${NUMBER}?`,
  ),
  email: names(
    `${OF}e?mail|${OF}email(?:address|addr)|courriel|correo(?:electronico)?|emails|(?:adresse|indirizzo)e?mail`,
  ),
  website: names(
    `${OF}(?:web(?:site|page)?|homepage)(?:address|url|link)?|siteweb|sitioweb|webseite`,
    "websites|websiteuri|siteinternet|sitioeninternet|paginaweb|sito(?:web|internet)?|internet|site|domain|сайт",
    `${OF}url|www`,
    "link",
  ),
  description,
  status: names(
    `(?:${FIRM}|${LICENCE}|operating)?status${DESCRIBED}?|statut`,
    "etat(?:administratif)?|situacion|situacao(?:cadastral)?",
  ),
  /** No name is taken for it: an address in a public register is no consent to be written to. */
  lead_email: names(),
  id: names(),
};

const DEAL = "(?:deal|offer|promo|promotion|special|listing|product|item)";
const DEAL_NAMES = {
  business: names(
    "profileid",
    `(?:${FIRM}?(?:trade|trading|operating)|dba)name|dba`,
    `(?:${FIRM}|${TRADE}|seller)(?:name)?|nameof${FIRM}|entreprise|firma|empresa`,
    `(?:${FIRM}|${TRADE}|seller)(?:id|ref)|legalname`,
    "concession(?:naire)?|concesionario|handler|autohaus|vendeur|vendedor",
  ),
  title: names(`${DEAL}?(?:title|headline)|${DEAL}name|titre|titulo|titel`, DEAL),
  description,
  price: names(
    `(?:${DEAL}|sale|selling|our|final|discounted)price(?:usd|cad|eur|gbp)?`,
    "(?:price|amount)(?:in)?(?:cents|dollars|usd|cad|eur|gbp|aud)?|prix|precio|preis|askingprice|cost",
    "(?:internet|list|listing|retail|advertised)price|prezzo|preco|prijs",
  ),
  expires: names(
    `${DEAL}?(?:expires?|expiry|expiration|exp)(?:date|time|at|on)?(?:utc)?|(?:valid|good|available)(?:until|till|to|thru|through)`,
    `${DEAL}?ends?(?:date|time|at|on)?|until|deadline|lastday|datedexpiration|datedefin|gultigbis`,
  ),
  city,
  year: names("(?:vehicle|car|model)?(?:year|yr)|annee|ano|anno|baujahr"),
  make: names("(?:vehicle|car)?make(?:name)?|manufacturer|brand|marque|marca|marke|merk"),
  model: names("(?:vehicle|car)?model(?:name)?|modele|modelo|modello|modell"),
  trim: names("(?:vehicle|car)?(?:trim(?:level|name)?|submodel|variant|version)|finition"),
  vin: names(`(?:vehicle)?vin${NUMBER}?|vehicleidentification${NUMBER}|niv`),
  stock: names(`(?:stock|stk)(?:${NUMBER}|id|code|ref)`),
  status: names(`(?:${DEAL}|vehicle|sale|inventory)?status|availability`),
  id: names(),
};

export type Field = keyof typeof BUSINESS_NAMES | keyof typeof DEAL_NAMES;

export const FIELD_NAMES: Record<ImportKind, Partial<Record<Field, Names>>> = {
  businesses: BUSINESS_NAMES,
  deals: DEAL_NAMES,
};

/**
 * Names that mean a field only in a file with no better column for it. Beside "Price", "Cost" is what the seller
 * paid; beside "Category", a "Specialty" of plumbing does not make a hardware store a plumber; beside "Company",
 * "Trade" is what it does and "Trading" whether it still does.
 */
const LAST_RESORT =
  /^(?:cost|amount|specialty|services?|location|details|special|item|product|restaurant|clinic|practice|client|store|shop|facility|org|co|bus|title|titre|titulo|titel|link|(?:business|company)?(?:trade|trading|operating))$/;

export const isLastResort = (column: string): boolean => LAST_RESORT.test(squash(pathOf(column).at(-1) ?? ""));

/** JSON objects whose keys describe the listing itself, unlike `owner.name`. */
const OWN_OBJECT =
  /^(?:business|company|place|venue|poi|(?:postal)?address(?:es)?|locations?|contacts?|tags|details|info|deal|offer|vehicle|geo\w*|position|coord\w*|gps\w*|cent(?:er|re))$/i;
/** Keys that only wrap a value, as in `title.text`, and a list's first item. */
const WRAPPER = /^(?:0|text|value|primary|main|default|en)$/i;
const CATEGORY_TITLE = /^(categor(?:y|ies)|types?)(?:[./]0)?[./](?:name|title|label)$/i;

/** The keys of a nested column that carry meaning. Exports to CSV join them with a dot or a slash. */
function pathOf(column: string): string[] {
  const keys = column.replace(CATEGORY_TITLE, "$1").split(/[./]/);
  return keys.filter((key, depth) => depth === 0 || !WRAPPER.test(key));
}

/** The name as it is, then without a note in brackets, the JSON objects around it or a copy's number. */
function spellings(column: string): string[] {
  const text = column.normalize("NFKC").replace(/(?<=\w) ?#/g, " no");
  const bare = text.replace(/\(.*?\)|\[.*?\]/g, "");
  const path = pathOf(bare);
  const inner = path.length > 1 && path.slice(0, -1).every((key) => OWN_OBJECT.test(key)) ? path.at(-1) : undefined;
  // `location.type` is "Point", and a second category is not a finer one.
  const own = inner === "type" && !/^(?:business|company|place|venue|poi|tags|details|info)\./i.test(bare) ? "" : inner;
  const uncopied = path.length > 1 && /^\d+$/.test(path.at(-1) ?? "") ? "" : bare.replace(/\d+\s*$/, "");
  return [text, bare, own ?? "", uncopied, path.join()].map(squash);
}

/** The field that a column's name points to, and how strongly: a lower rank is better. */
export function recognise(kind: ImportKind, column: string): { field: Field; rank: number } | undefined {
  if (column.length > 100) return undefined;
  for (const [looseness, spelling] of spellings(column).entries()) {
    if (spelling === "") continue;
    for (const [field, patterns] of Object.entries(FIELD_NAMES[kind]) as [Field, Names][]) {
      const rank = patterns.findIndex((pattern) => pattern.test(spelling));
      if (rank >= 0) return { field, rank: rank + looseness / 10 };
    }
  }
  return undefined;
}
