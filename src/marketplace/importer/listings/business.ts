import { businessIdentity, businessRow } from "../../import-rows.ts";
import type { Resolver } from "../../sectors/resolver.ts";
import { squash } from "../../text.ts";
import type { Layout } from "../columns/layout.ts";
import type { TableProfile } from "../columns/profile.ts";
import type { ImportOptions } from "../options.ts";
import type { Row } from "../read/table.ts";
import { meansNothing, tidy } from "../values/text.ts";
import { addressOf } from "./address.ts";
import { recencyReader } from "./recency.ts";
import { type Found, type Listing, RowFields, type Skip } from "./row-fields.ts";
import { refusal } from "./validate.ts";

const CLOSED = /^(?:(?:permanently )?closed|cancell?ed|inactive|revoked|dissolved|(?:gone )?out of business|ceased)\b/i;

/** What a spreadsheet leaves of a long number that it has rounded, as in 4.03556E+09. */
const ROUNDED = /^\d[.,]\d{1,5}E\+\d\d?$/i;

export function businessBuilder(
  layout: Layout,
  tableProfile: TableProfile,
  resolver: Resolver,
  options: ImportOptions,
  note: (message: string, line: number) => void,
): (row: Row) => Listing | Skip {
  const recencyOf = recencyReader(layout);
  const isClassification = layout.columns.map((name) => !layout.mapped.has("category") && /naics|^sic/i.test(name));

  /**
   * Finest first. A subtype such as "Class 1" leans on its type, but a standard title is complete: "Tire Dealers"
   * must not become a car dealer through the group above it.
   */
  function categoriesOf(fields: RowFields): Found[] {
    const worded = fields
      .all("category")
      .filter(({ text }) => /\p{L}/u.test(text))
      .map((found) => ({ ...found, text: tidy(found.cell).replace(/[,;]?\n+/g, "; ") }));
    const complete = worded.findIndex(({ column }) => isClassification[column]);
    return complete < 0 ? worded : worded.slice(0, complete + 1);
  }

  function sectorOf(name: string, categories: Found[], fields: RowFields): string | null {
    const sector = resolver.classify({ category: categories.map(({ text }) => text).join("; "), name });
    // Some directories head their category column "Description".
    const [description] = layout.fields.has("category") ? [] : fields.all("description");
    return (description && resolver.classify({ category: description.text })) ?? sector;
  }

  return (row) => {
    const fields = new RowFields(row, layout);
    const name = fields.name("name");
    if (!name) return { reason: "no name" };
    const categories = categoriesOf(fields);
    const sector = options.sector ?? sectorOf(name, categories, fields);
    if (!sector) return { reason: "in none of the gateway's sectors", example: categories[0]?.text };
    const city = fields.text("city") ?? options.city;
    if (!city) return { reason: "no city; pass --city" };

    const id = fields.name("id");
    if (id && ROUNDED.test(id))
      return { reason: "a spreadsheet rounded the id; save that column as text", example: id };
    const phones = fields.all("phone");
    const phone = phones.find(({ text }) => !ROUNDED.test(text));
    if (phone !== phones[0]) note("Phone numbers that a spreadsheet rounded, as in 4.03E+09, are left out", row.line);

    const labels = categories.filter(({ text }) => text !== sector);
    const otherNames = fields
      .valuesIn(layout.nameColumns)
      .filter(({ text }) => !meansNothing(text) && squash(text) !== squash(name));
    const parsed = businessRow.safeParse({
      id,
      sector_id: sector,
      name,
      other_names: [...new Set(otherNames.map((found) => fields.take(found)))],
      category: fields.take(labels.find(({ text }) => resolver.classify({ category: text }) === sector) ?? labels[0]),
      address: addressOf(fields, layout),
      city,
      phone: fields.take(phone),
      email: fields.text("email"),
      website: fields.text("website"),
      description: fields.paragraphs("description"),
      attributes: fields.attributes(tableProfile),
      private: fields.rest(),
    });
    if (!parsed.success) return refusal(parsed.error);

    const isClosed = !options.includeClosed && CLOSED.test(fields.all("status")[0]?.text ?? "");
    const { year, dates } = recencyOf(row);
    return {
      identity: businessIdentity(parsed.data),
      // Within a year, a cancelled application does not outrank the licence that was issued.
      rank: [year, isClosed ? 0 : 1, ...dates],
      row: parsed.data,
      withheld: isClosed ? "its status says closed; --include-closed imports it" : undefined,
    };
  };
}
