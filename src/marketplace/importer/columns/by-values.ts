// A column's name is a guess, which its values confirm or correct. What --map chose is never changed.
import type { Resolver } from "../../sectors/resolver.ts";
import { squash } from "../../text.ts";
import { isNested } from "../read/nested-cells.ts";
import { hostOf, isLink, ownSite } from "../values/links.ts";
import { readPoint } from "../values/points.ts";
import { meansNothing } from "../values/text.ts";
import { findCategories, findOsmKeys } from "./categories.ts";
import { STREET_ADDRESS } from "./exposure.ts";
import { type Layout, unusedColumns, wordsOf } from "./layout.ts";
import type { Field } from "./names.ts";
import type { TableProfile } from "./profile.ts";

/** From this many links, one host for them all is a directory's. */
const MIN_LINKS = 3;
const POINT_WORD = /\b(?:geo\w*|location|locali[sz]a\w+|posi[tcz]i?on\w*|point|coord\w*|koord\w*|shape|ubicacion)\b/;
const SOMEONE_ELSES = /\b(?:operator|brand|source|owner|agent|network|parent|franchis\w+)\b/;
/** As `heritage:website` is. The business's own, `contact:website`, is known by name. */
const PREFIXED_OSM_WEBSITE = /[a-z]:website$/;
const GENERIC_LINK = /^(?:\w+ )?(?:url|link)$/;

class Columns {
  readonly layout: Layout;
  readonly profile: TableProfile;

  constructor(layout: Layout, profile: TableProfile) {
    this.layout = layout;
    this.profile = profile;
  }

  title(column: number): string {
    return wordsOf(this.layout.columns[column] ?? "");
  }

  values(column: number): string[] {
    return this.profile.profiles[column]?.samples.filter((text) => !meansNothing(text)) ?? [];
  }

  mostly(column: number, test: (text: string) => unknown): boolean {
    const values = this.values(column);
    return values.filter(test).length > values.length / 2;
  }

  of(field: Field): number[] {
    return this.layout.fields.get(field) ?? [];
  }

  set(field: Field, columns: number[]): void {
    if (this.layout.mapped.has(field)) return;
    if (columns.length > 0) this.layout.fields.set(field, columns);
    else this.layout.fields.delete(field);
  }

  keep(field: Field, test: (column: number) => boolean): void {
    this.set(field, this.of(field).filter(test));
  }
}

export function reviseByValues(layout: Layout, profile: TableProfile, resolver: Resolver): void {
  const columns = new Columns(layout, profile);
  for (const field of [...layout.fields.keys()].filter((field) => field !== "position")) {
    columns.keep(field, (column) => !columns.mostly(column, isNested));
  }
  layout.nameColumns = layout.nameColumns.filter((column) => !columns.mostly(column, isNested));
  revisePlaces(columns);
  reviseWebsites(columns);
  if (layout.mapped.has("category")) return;

  const isCode = (column: number): boolean => columns.mostly(column, (text) => !/\p{L}{3}/u.test(text));
  // A column called just "NAICS" holds either codes or titles.
  columns.set(
    "category",
    [...columns.of("category"), ...columns.of("naics")].filter((column) => !isCode(column)),
  );
  layout.osmKeys = findOsmKeys(layout, profile);
  // In an OpenStreetMap extract, "type" is node or way.
  columns.keep(
    "category",
    (column) => !columns.mostly(column, (text) => /^(?:node|way|relation|multipolygon)$/.test(text)),
  );
  columns.set("category", findCategories(layout, profile, resolver));
}

function revisePlaces(columns: Columns): void {
  const { layout } = columns;
  const hasPoints = (column: number): boolean => columns.values(column).some(readPoint);
  const points = [...columns.of("address"), ...unusedColumns(layout)].filter(
    (column) => POINT_WORD.test(columns.title(column)) && hasPoints(column),
  );
  columns.set("position", [...columns.of("position"), ...points]);
  columns.keep(
    "address",
    (column) => !columns.mostly(column, (text) => readPoint(text) && !/\p{Ll}{2} |\d \p{L}/u.test(text)),
  );

  // A suburb is the city only in a file that has no other.
  const suburbs = columns.of("city").filter((column, place) => place > 0 && /suburb/.test(columns.title(column)));
  columns.set("area", [...columns.of("area"), ...suburbs]);
  // An area is public, so it must be a place's name: not square metres, a ward's number or a street address.
  const isPlaceName = (text: string): boolean =>
    /\p{L}{3}/u.test(text) && !/^[\d.,]+ ?(?:sq|m2|ft)/i.test(text) && !STREET_ADDRESS.test(text);
  columns.keep("area", (column) => columns.mostly(column, isPlaceName));
}

function reviseWebsites(columns: Columns): void {
  const { layout } = columns;
  const titled = unusedColumns(layout).filter(
    (column) =>
      /\bweb ?site$/.test(columns.title(column)) &&
      !SOMEONE_ELSES.test(columns.title(column)) &&
      !PREFIXED_OSM_WEBSITE.test(layout.columns[column] ?? ""),
  );
  const linked = [...columns.of("website"), ...titled].filter((column) => columns.values(column).some(isLink));
  // Beside "site" or "website", a bare "link" or "url" is the row's own page in the directory that it came from.
  const specific = linked.filter(
    (column) => !GENERIC_LINK.test(columns.title(column)) || /web|home/.test(columns.title(column)),
  );
  const hasSiteColumn = columns
    .of("website")
    .some((column) => /^(?:web ?)?site$/.test(columns.title(column)) && columns.values(column).length === 0);
  columns.set(
    "website",
    specific.length > 0 || hasSiteColumn ? specific : linked.filter((column) => !isDirectory(columns, column)),
  );
}

function isDirectory(columns: Columns, column: number): boolean {
  const links = [...new Set(columns.values(column))];
  const hosts = new Set(links.map(hostOf));
  if (links.length < MIN_LINKS || hosts.size > 1) return columns.mostly(column, (link) => !ownSite(link));
  // A chain's branches share a host too, and it bears their name.
  const label = squash([...hosts][0]?.split(".").at(-2) ?? "");
  return !columns.of("name").some((name) => columns.mostly(name, (text) => squash(text).includes(label)));
}
