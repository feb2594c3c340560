// The usual names of each field's column. Names are compared squashed: no case, accents, spaces or punctuation.
import { squash } from "../../text.ts";
import type { ImportKind } from "../options.ts";

/** Patterns for whole names, best first. A row takes the best column that it has a value in. */
type Names = RegExp[];

const names = (...patterns: string[]): Names => patterns.map((pattern) => new RegExp(`^(?:${pattern})$`));

const FIRM = "(?:business|bus|biz|company|co|organi[sz]ation|org|establishment|estab|facility|firm|store|shop|vendor)";
const TRADE = "(?:restaurant|clinic|dealer(?:ship)?|practice|merchant|contractor|provider|outlet|premises?|place|site)";
const OF = `(?:${FIRM}|${TRADE}|primary|main|location|physical|office|work|contact|public|licen[cs]e)?`;
const LICENCE = "(?:licen[cs]e|lic|permit)";
const NUMBER = "(?:no|nr|nbr|num|number)";
const DESCRIBED = "(?:desc|descr|description|name|label|text)";

const city = names(
  `${OF}(?:address|addr)?(?:city|town|citytown|towncity|cityortown|municipality|locality)(?:name)?`,
  "ville|municipalite|ciudad|stadt|ort|plaats|cidade|citta|csdname|posttown|suburb",
  "mail(?:ing)?city",
);
const description = names(
  `(?:${FIRM}|deal|offer|product|item|long|full)?(?:description|descr|desc)|about(?:us)?|descripcion|beschreibung`,
  "shortdescription|summary|details|overview|blurb|bio",
);

const BUSINESS_NAMES = {
  name: names(
    `${FIRM}?(?:trade|trading|operating|dba|doingbusinessas|tradingas|operatingas|aka|display|assumed)(?:name)?|nomcommercial`,
    `(?:${TRADE}|establishment|facility|store|shop)name|nomdeletablissement`,
    `${FIRM}name|nameof(?:the)?(?:${FIRM}|${TRADE})|business|company|establishment|nomdelentreprise|entreprise|firma|empresa`,
    // Beside any of those, a bare "name" is usually a person's.
    "name|nom|nombre|naam|nome",
    `${FIRM}?(?:legal|registered|corporate|corporation|entity|account)${FIRM}?name|licensee(?:name)?|raisonsociale`,
    `${FIRM}|restaurant|clinic|dealer(?:ship)?|practice|merchant|client(?:name)?|locationname`,
    `(?:alt|alternate|other)${FIRM}?name`,
  ),
  category: names(
    "sectorid",
    `(?:primary)?(?:naics|sic)(?:code)?\\d*(?:desc|descr|description)|(?:${FIRM}|${LICENCE})?sub(?:category|type|sector|class)${DESCRIBED}?`,
    `(?:${FIRM}|primary|main)?(?:categor(?:y|ies|ie|ia)|kategorie)${DESCRIBED}?|(?:${FIRM}|${TRADE})(?:types?|activity|class)${DESCRIBED}?`,
    `(?:type|kind|nature|line)of${FIRM}|${FIRM}?${LICENCE}(?:types?|categor(?:y|ies)|class|${DESCRIBED})${DESCRIBED}?|typedetablissement`,
    `(?:primary)?(?:naics|sic)\\d*(?:title|name|label)?|industry${DESCRIBED}?|classification|activity|activite|branche|specialty`,
    `types?|${FIRM}?sector${DESCRIBED}?|secteur|(?:naics|industry)(?:sector|group)|amenity|services?`,
  ),
  address: names(
    `${OF}(?:full|street|civic|complete)?(?:address|addr)(?:line)?1?|(?:address|addr)full|adresse|direccion|indirizzo|endereco|adres`,
    "formattedaddress|location",
    "(?:mail|mailing|postal)address(?:line)?1?",
  ),
  address2: names(`${OF}(?:street)?(?:address|addr)(?:line)?2|street2`),
  house: names(
    `(?:address|addr)?(?:house${NUMBER}?|(?:street|st|str|civic|building)${NUMBER})|(?:address|addr)${NUMBER}|civic|hausnummer|numerocivique`,
  ),
  street_prefix: names("(?:street|st)?pre(?:fix)?dir(?:ection(?:al)?)?|streetprefix"),
  street: names(`(?:address|addr|${FIRM})?(?:street|road)(?:name|1)?|stname|rue|strasse|calle|straat`),
  street_type: names("(?:street|st|road)(?:type|suffix)"),
  street_direction: names("(?:street|st)(?:post)?dir(?:ection)?|postdir(?:ection(?:al)?)?|quadrant"),
  building: names(`bldg${NUMBER}?|building(?:name)?`),
  unit: names(`(?:address|addr)?(?:unit|suite|ste|apt|apartment|unitsuite|suiteunit|aptsuite)${NUMBER}?`),
  unit_type: names("(?:unit|suite)type"),
  city,
  phone: names(
    `${OF}(?:phone|telephone|tel|ph)${NUMBER}?|contact${NUMBER}|telefon[oe]?|telefoon`,
    `(?:mobile|cell|tollfree)(?:phone)?${NUMBER}?`,
  ),
  email: names(`${OF}e?mail|${OF}email(?:address|addr)|courriel|correo(?:electronico)?`),
  website: names(`${OF}(?:web(?:site|page)?|homepage)(?:address|url|link)?|siteweb|sitioweb|webseite`, `${OF}url|www`),
  description,
  status: names(`(?:${FIRM}|${LICENCE}|operating)?status${DESCRIBED}?|statut`),
  id: names(),
};

const DEAL = "(?:deal|offer|promo|promotion|special|listing|product|item)";
const DEAL_NAMES = {
  business: names(
    "profileid",
    `(?:${FIRM}?(?:trade|trading|operating)|dba)name|dba`,
    `(?:${FIRM}|${TRADE}|seller)(?:name)?|nameof${FIRM}|entreprise|firma|empresa`,
    `(?:${FIRM}|${TRADE}|seller)(?:id|ref)|legalname`,
  ),
  title: names(`${DEAL}?(?:title|headline)|${DEAL}name|titre|titulo|titel`, DEAL),
  description,
  price: names(
    `(?:${DEAL}|sale|selling|our|final|discounted)price(?:usd|cad|eur|gbp)?`,
    "(?:price|amount)(?:in)?(?:cents|dollars|usd|cad|eur|gbp|aud)?|prix|precio|preis|askingprice|cost",
  ),
  expires: names(
    `${DEAL}?(?:expires?|expiry|expiration|exp)(?:date|time|at|on)?(?:utc)?|(?:valid|good|available)(?:until|till|to|thru|through)`,
    `${DEAL}?ends?(?:date|time|at|on)?|until|deadline|lastday|datedexpiration|datedefin|gultigbis`,
  ),
  city,
  id: names(),
};

export type Field = keyof typeof BUSINESS_NAMES | keyof typeof DEAL_NAMES;

export const FIELD_NAMES: Record<ImportKind, Partial<Record<Field, Names>>> = {
  businesses: BUSINESS_NAMES,
  deals: DEAL_NAMES,
};

/**
 * Names that mean a field only in a file with no better column for it. Beside "Price", "Cost" is what the seller
 * paid; beside "Category", a "Specialty" of plumbing does not make a hardware store a plumber.
 */
const LAST_RESORT =
  /^(?:cost|amount|specialty|services?|location|details|special|item|product|restaurant|clinic|practice|client|store|shop|facility|org|co|bus)$/;

export const isLastResort = (column: string): boolean => LAST_RESORT.test(squash(column));

/** JSON objects whose keys describe the listing itself, unlike `owner.name`. */
const NESTED_UNDER = /^(?:business|company|address|location|contacts?|tags|details|info|deal|offer)\./i;

/** The name as it is, then without a note in brackets, a copy's number or the JSON object that holds it. */
function spellings(column: string): string[] {
  const text = column.normalize("NFKC").replace(/(?<=\w) ?#/g, " no");
  const bare = text.replace(/\(.*?\)|\[.*?\]/g, "");
  const inner = NESTED_UNDER.test(bare) ? bare.slice(bare.lastIndexOf(".") + 1) : bare;
  return [text, bare, inner, bare.replace(/\d+\s*$/, "")].map(squash);
}

/** The field that a column's name points to, and how strongly: a lower rank is better. */
export function recognise(kind: ImportKind, column: string): { field: Field; rank: number } | undefined {
  if (column.length > 100) return undefined;
  for (const [looseness, spelling] of spellings(column).entries()) {
    for (const [field, patterns] of Object.entries(FIELD_NAMES[kind]) as [Field, Names][]) {
      const rank = patterns.findIndex((pattern) => pattern.test(spelling));
      if (rank >= 0) return { field, rank: rank + looseness / 10 };
    }
  }
  return undefined;
}
