// Which columns may be shown to agents before a match, and which are worth showing.
import { ImportUsageError } from "../errors.ts";
import type { ImportKind } from "../options.ts";
import { readDate } from "../values/dates.ts";
import { type Layout, wordsOf } from "./layout.ts";
import { type Field, isLastResort, recognise } from "./names.ts";
import type { ColumnProfile } from "./profile.ts";

const MAX_SUGGESTIONS = 10;
const MAX_SUGGESTED_LENGTH = 40;
const OPEN_FIELDS = new Set<Field>([
  "category",
  "naics",
  "city",
  "area",
  "description",
  "status",
  "title",
  "price",
  "expires",
  "year",
  "make",
  "model",
  "trim",
]);
/** Read for a purpose of the import's own, and still worth filtering by. */
const FILTER_FIELDS = new Set<Field>(["year", "make", "model", "trim"]);

/** As a name's last word. "Postal code" identifies, and "licence type" and "online booking" do not. */
const IDENTIFYING_WORD =
  /(?:^| )(?:[fo]?id|uuid|guid|pin|rsn|vin|ein|abn|vat|lat|lon|lng|long|x|y|zip|url|link|tel|owner|manager|contact|licen[cs]e|permit)(?: \d+)?$/;
const IDENTIFYING_NAME =
  /postal|postcode|zipcode|latitude|longitude|coord|^geo|geom|(?:fax|phone|e?mail|address|website|facebook|instagram|twitter|linkedin|logo|photo|image)(?:no|num|number|url|handle)?\d*$|objectid|(?:owner|contact|manager|first|last|full|legal|person)name|(?:licen[cs]e|permit|registration|account|roll|parcel|tax|business|serial|stock)(?:no|num|number|id|rsn)$/;
export const STREET_ADDRESS = /^\d+\w? (?:\S+ ){1,3}(?:st|street|ave?|avenue|rd|road|blvd|dr|drive|way|lane)\b/i;
const IDENTIFYING_VALUES: [what: string, pattern: RegExp][] = [
  ["email addresses", /[^\s@]@[^\s@]+\.\w/],
  ["web addresses", /https?:\/\/|\bwww\.|^[\w.-]+\.(?:com|org|net|ca|co\.uk)\b/i],
  ["phone numbers", /\d{3}\)?[ .-]?\d{3}[ .-]\d{4}\b|^\+\d[\d ()-]{8,}$|^\d{10,11}$/],
  ["postal codes", /^(?:[a-z]\d[a-z] ?\d[a-z]\d|[a-z]{1,2}\d[a-z\d]? \d[a-z]{2}|\d{5}-\d{4})$/i],
  ["coordinates", /-?\d{1,3}\.\d{4,},? +-?\d{1,3}\.\d{4,}/],
  ["street addresses", STREET_ADDRESS],
];

/** Harmless, but of no use to a buyer. */
const BOOKKEEPING =
  /status|revision|folder|code$|naics|date|modified|updated|created|issued|expir|extract|fee|notes?$|remarks?$|comments?$|internal|cost|margin|commission|profit|revenue|salary|^column\d|^(?:unit|shape|province|state|country)/;
/** Worth filtering by even in a file too short to show that their values repeat. */
const USEFUL =
  /^(?:make|model|year|trim|colou?r|mileage|odometer|condition|cuisine|brands?|languages?|rating|species)$/;

/** Why the column would reveal who a business is, if it would. */
function whyIdentifying(kind: ImportKind, layout: Layout, column: number, samples: string[]): string | undefined {
  const name = layout.columns[column] ?? "";
  const roles = [...layout.fields].flatMap(([field, columns]) => (columns.includes(column) ? [field] : []));
  const usual =
    (isLastResort(name) || isDismissed(layout, column) ? undefined : recognise(kind, name)?.field) ??
    (kind === "deals" ? contactField(name) : undefined);
  const hidden = [...roles, ...(usual && roles.length === 0 ? [usual] : [])].find((field) => !OPEN_FIELDS.has(field));
  if (hidden) return `it holds the ${hidden.replace("_", " ")}`;

  const words = wordsOf(name);
  // "Has website" is a yes or a no.
  const isFlag = samples.length > 0 && samples.every((text) => /^(?:y|yes|n|no|true|false)$/i.test(text));
  if (!isFlag && (IDENTIFYING_WORD.test(words) || IDENTIFYING_NAME.test(words.replaceAll(" ", "")))) {
    return "its name says that it identifies";
  }
  const [what] =
    IDENTIFYING_VALUES.find(
      ([, pattern]) => samples.filter((text) => pattern.test(text)).length > samples.length / 2,
    ) ?? [];
  return what && `it holds ${what}`;
}

/** Named like a website, as "Internet" is, but its values showed otherwise. */
function isDismissed({ columns, mapped }: Layout, column: number): boolean {
  return !mapped.has("website") && /^(?:internet|site|domain)$/i.test(columns[column] ?? "");
}

function contactField(name: string): Field | undefined {
  const field = isLastResort(name) ? undefined : recognise("businesses", name)?.field;
  return field && ["address", "street", "house", "phone", "email", "website"].includes(field) ? field : undefined;
}

export function refuseIdentifyingAttributes(kind: ImportKind, layout: Layout, profiles: ColumnProfile[]): void {
  for (const { name, column } of layout.attributes) {
    const reason = whyIdentifying(kind, layout, column, profiles[column]?.samples ?? []);
    if (reason) throw new ImportUsageError(`--public "${name}" would reveal a business before a match: ${reason}.`);
  }
}

export function suggestAttributes(kind: ImportKind, layout: Layout, profiles: ColumnProfile[], rows: number): string[] {
  const used = new Set([
    ...[...layout.fields]
      .filter(([field]) => !FILTER_FIELDS.has(field))
      .flatMap(([field, columns]) => (field === "category" ? columns.filter(isMain) : columns)),
    ...layout.osmKeys.map(({ column }) => column),
    ...layout.attributes.map(({ column }) => column),
  ]);
  // A subtype that the sector does not rest on, such as "with liquor service", is what buyers filter by.
  function isMain(column: number): boolean {
    return !/sub ?type/.test(wordsOf(layout.columns[column] ?? ""));
  }
  const suggested = layout.columns.filter((name, column) => {
    const profile = profiles[column];
    if (!profile || used.has(column) || profile.filled < rows * 0.3 || profile.filled === 0) return false;
    const key = wordsOf(name).replaceAll(" ", "");
    if (BOOKKEEPING.test(key) || whyIdentifying(kind, layout, column, profile.samples)) return false;
    if (USEFUL.test(key)) return true;
    const distinct = [...new Set(profile.samples)];
    const isLabel = (text: string): boolean => text.length <= MAX_SUGGESTED_LENGTH && !readDate(text).dmy;
    // A value that few businesses share points to them.
    return distinct.length > 1 && distinct.length <= profile.samples.length / 3 && distinct.every(isLabel);
  });
  return suggested.slice(0, MAX_SUGGESTIONS);
}
