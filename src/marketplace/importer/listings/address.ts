import { businessRow } from "../../import-rows.ts";
import { fold, squash } from "../../text.ts";
import { OSM_VALUE } from "../columns/categories.ts";
import type { Layout } from "../columns/layout.ts";
import type { Found, RowFields } from "./row-fields.ts";

/** OpenStreetMap's `building=retail` and `building=yes`, or a register's word for the same. */
const BUILDING_TYPE =
  /^(?:yes|no|retail|commercial|industrial|residential|office|house|apartments?|warehouse|mixed use)$/i;
const isBuildingType = ({ text }: Found): boolean => OSM_VALUE.test(text) || BUILDING_TYPE.test(text);
/** Where a whole address names its city: before a region's code, after a postal code, or before a British one. */
const CITY_IN_ADDRESS = [
  /, ?([^,\d]+?),? [A-Z]{2,3},? (?:\d{4,5}(?:-\d{4})?|[A-Z]\d[A-Z] ?\d[A-Z]\d)(?:,[^,\d]*)?$/,
  /, ?(?:[A-Z]{1,2}-)?(?:\d{4}(?: ?[A-Z]{2}|-\d{3})?|\d{5}|\d\d-\d{3}) (\p{L}[^,\d]+?)(?: [A-Z]{2})?(?:,[^,\d]*){0,2}$/u,
  /, ?([^,\d]+?),? [A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}(?:,[^,\d]*)?$/,
  /, ?([^,\d]+), [A-Z]{2}(?:, (?:USA?|United States|Canada))?$/,
];

export function cityIn(address: string | undefined): string | undefined {
  if (address === undefined || address.length > 500) return undefined;
  return CITY_IN_ADDRESS.map((pattern) => pattern.exec(address)?.[1]?.trim()).find(Boolean);
}

/** A planner's class of area, as in "Port Credit NHD (East)". A quadrant or a Roman numeral is part of the name. */
const PLANNING_CODE = /(?<=\p{Ll}) (?![NS][EW]\b|[IVX]+\b)\p{Lu}{2,3}(?: \((?:[Nn]orth|[Ss]outh|[Ee]ast|[Ww]est)\))?$/u;

/** The area as people call it. */
export function areaOf(fields: RowFields, city: string): string | undefined {
  for (const found of fields.all("area")) {
    const area = found.text.replace(PLANNING_CODE, "");
    if (squash(area) === squash(city) || !businessRow.shape.area.safeParse(area).success) continue;
    return area === found.text ? fields.take(found) : area;
  }
  return undefined;
}

const tokens = (text: string): string[] => fold(text).match(/[\p{L}\p{N}]+/gu) ?? [];
const joined = (parts: (string | undefined)[], gap: string): string => parts.filter(Boolean).join(gap);

/** One address, "12 Main St, Bldg A, Unit 7", from a whole one or its parts or a mix of both. */
export function addressOf(fields: RowFields, layout: Layout): string | undefined {
  // Columns given to --map address are its parts, and columns found by name are alternatives.
  const streets = fields.all("street");
  const hasStreet = streets.length > 0 && [...streets, ...fields.all("house")].some(({ text }) => /[1-9]/.test(text));
  // Mail often goes to a head office or a home, so a numbered street comes first.
  const isPassedOver = ({ column }: Found): boolean =>
    hasStreet && /^(?:mail|postal)/i.test(layout.columns[column] ?? "");
  const sources = layout.mapped.has("address")
    ? fields.all("address")
    : fields
        .all("address")
        .filter((found) => !isPassedOver(found))
        .slice(0, 1);
  const main = streetAddress(fields, sources.map((found) => withoutPoint(fields, found)).join(" "));
  const building = fields.take(fields.all("building").find((found) => !isBuildingType(found)));
  const unit = fields.text("unit");
  const extras = [
    labelled(main, fields.text("address2"), "Unit"),
    labelled(main, building, "Bldg"),
    labelled(main, unit, (unit && fields.text("unit_type")) || "Unit"),
  ];
  // The unit belongs with the street, before any city that a whole address goes on to.
  const [, street = main, onward] = /^(\d[^,]* [^,]*), ?(.+)$/.exec(main) ?? [];
  return joined(extras.some(Boolean) ? [street, ...extras, onward] : [main], ", ") || undefined;
}

/** Socrata puts the point under the address. Such a cell also stays whole among the private columns. */
function withoutPoint(fields: RowFields, found: Found): string | undefined {
  const address = found.text.replace(/ ?\(-?\d+\.\d+, ?-?\d+\.\d+\)$/, "");
  return address === found.text ? fields.take(found) : address;
}

function streetAddress(fields: RowFields, whole: string): string {
  const house = fields.all("house").find((found) => !isBuildingType(found));
  // Some files call the house number "Address", beside "Street"; others call the street that, beside a number.
  const isNumberOnly = /^\d+\w?$/.test(whole);
  if (whole && !isNumberOnly && (!house || includesRun(tokens(whole), tokens(house.text)))) return whole;
  const number = isNumberOnly ? whole : fields.take(house);
  const street = whole && !isNumberOnly ? whole : (fields.text("street") ?? "");
  const own = tokens(street);
  const unlessAmong = (part: string | undefined, edge: string[]): string | undefined =>
    part && edge.includes(fold(part)) ? undefined : part;
  // "17 17 Ave" is a real address, and "17 17 Main Ave" is a repeat.
  const isNumberedStreet = /^(?:av|ave|avenue|st|street)?$/.test(own[1] ?? "");
  const parts = [
    unlessAmong(number, isNumberedStreet ? [] : own.slice(0, 1)),
    unlessAmong(fields.text("street_prefix"), own.slice(0, 1)),
    street,
    unlessAmong(fields.text("street_type"), own.slice(1).slice(-2)),
    unlessAmong(fields.text("street_direction"), own.slice(1).slice(-1)),
  ];
  return joined(parts, " ");
}

/** A bare "7" or "B2" gets its label. A part that the address already has is left out. */
function labelled(address: string, part: string | undefined, label: string): string | undefined {
  if (!part) return undefined;
  const bare = tokens(part).filter((token) => !/^(?:unit|suite|ste|apt|bldg|building)$/.test(token));
  const mention = bare.join("\\W+");
  const afterLabel = `(?:\\b(?:unit|suite|ste|apt|bldg|building|floor)|#)\\W*${mention}\\b`;
  const beforeHouse = `^${mention}(?: ?[-/,] ?\\d| \\d+ \\p{L}{3,} \\p{L}{2,}$)`;
  const folded = fold(address);
  // Compiling the pattern costs more than the rest of the row.
  const mayHave = bare.every((token) => folded.includes(token));
  if (mayHave && new RegExp(`${afterLabel}|${beforeHouse}`, "u").test(folded)) return undefined;
  return /\p{L}{3}|^#/u.test(part) ? part : `${label} ${part}`;
}

function includesRun(within: string[], run: string[]): boolean {
  return ` ${within.join(" ")} `.includes(` ${run.join(" ")} `);
}
