import { flaggedClosed } from "../../closed.ts";
import { type ContactKind, usableContact } from "../../contacts.ts";
import { type BusinessRow, businessIdentity, businessRow } from "../../import-rows.ts";
import type { Resolver } from "../../sectors/resolver.ts";
import { squash } from "../../text.ts";
import { twinGroup } from "../../twins.ts";
import type { Layout } from "../columns/layout.ts";
import type { Position } from "../columns/positions.ts";
import type { TableProfile } from "../columns/profile.ts";
import type { ImportOptions } from "../options.ts";
import type { Row } from "../read/table.ts";
import { ownSite } from "../values/links.ts";
import { type Cell, meansNothing } from "../values/text.ts";
import { addressOf, areaOf, cityIn } from "./address.ts";
import { categoryReader } from "./category.ts";
import { closureReader } from "./closure.ts";
import { recencyReader } from "./recency.ts";
import { type Listing, RowFields, type Skip } from "./row-fields.ts";
import { schemaError } from "./validate.ts";

export const NO_SECTOR = "in none of the gateway's sectors";

/** What a spreadsheet leaves of a long number that it has rounded, as in 4.03556E+09. */
const ROUNDED = /^\d[.,]\d{1,5}E\+\d\d?$/i;
/** A shape's outline can be longer than all private columns may be together. */
const MAX_KEPT_GEOMETRY = 500;

interface Context {
  layout: Layout;
  profile: TableProfile;
  resolver: Resolver;
  positionOf(cells: Cell[]): Position | undefined;
  options: ImportOptions;
  note(message: string, line: number): void;
}

export function businessBuilder(context: Context): (row: Row) => Listing<BusinessRow> | Skip {
  const { layout, profile, resolver, positionOf, options, note } = context;
  const recencyOf = recencyReader(layout);
  const categoryOf = categoryReader(layout, resolver, options.sector);
  const closureOf = closureReader(layout);
  const geometries = layout.columns.flatMap((name, column) => (/geo|wkt|shape/i.test(name) ? [column] : []));

  function contactOf(kind: ContactKind, fields: RowFields, line: number): string | undefined {
    for (const found of fields.all(kind)) {
      if (ROUNDED.test(found.text)) {
        note("Phone numbers that a spreadsheet rounded, as in 4.03E+09, are left out", line);
        continue;
      }
      const isGuessedSite = kind === "website" && !layout.mapped.has(kind);
      const usable = isGuessedSite
        ? found.text.split("; ").map(ownSite).find(Boolean)
        : usableContact(kind, found.text);
      if (!usable) continue;
      fields.take(found);
      return usable;
    }
    return undefined;
  }

  function leadEmailOf(fields: RowFields, line: number): string | undefined {
    const [found] = fields.all("lead_email");
    const address = usableContact("email", found?.text);
    if (businessRow.shape.lead_email.safeParse(address).success && address) return fields.take(found);
    if (found) note("A lead_email that is not one email address is left out", line);
    return undefined;
  }

  return (row) => {
    const fields = new RowFields(row, layout);
    const name = fields.name("name");
    if (!name) return { reason: "no name" };
    const { sector, label } = categoryOf(name, fields);
    if (!sector) return { reason: NO_SECTOR, example: label };
    const address = addressOf(fields, layout);
    const city = fields.text("city") ?? options.city ?? cityIn(address);
    if (!city) return { reason: "no city; pass --city" };

    const id = fields.name("id");
    if (id && ROUNDED.test(id))
      return { reason: "a spreadsheet rounded the id; save that column as text", example: id };
    const otherNames = fields
      .valuesIn(layout.nameColumns)
      .filter(({ text }) => !meansNothing(text) && squash(text) !== squash(name));
    for (const found of fields.valuesIn(geometries)) if (found.text.length > MAX_KEPT_GEOMETRY) fields.take(found);
    const position = positionOf(row.cells);
    if (!position && [...fields.all("latitude"), ...fields.all("longitude")].some(({ text }) => /[1-9]/.test(text))) {
      note("A position that is not a latitude and a longitude in degrees is left out", row.line);
    }
    const record = {
      id,
      sector_id: sector,
      name,
      other_names: [...new Set(otherNames.map((found) => fields.take(found)))],
      category: label,
      address,
      city,
      area: areaOf(fields, city),
      ...position,
      phone: contactOf("phone", fields, row.line),
      email: contactOf("email", fields, row.line),
      website: contactOf("website", fields, row.line),
      lead_email: leadEmailOf(fields, row.line),
      description: fields.paragraphs("description"),
      attributes: fields.attributes(profile),
      private: fields.rest(),
    };
    const isClosed = !options.includeClosed && closureOf(row.cells);
    const isOverruled = !isClosed && flaggedClosed(record.private);
    const parsed = businessRow.safeParse({ ...record, include_closed: isOverruled || undefined });
    if (!parsed.success) return schemaError(parsed.error);

    const { year, dates } = recencyOf(row);
    const identity = businessIdentity(parsed.data);
    return {
      group: id ? identity : twinGroup(parsed.data),
      identity,
      // Within a year, a cancelled application does not outrank the licence that was issued.
      rank: [year, isClosed ? 0 : 1, ...dates],
      row: parsed.data,
      isClosed,
    };
  };
}
