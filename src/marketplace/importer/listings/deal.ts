import { type DealRow, dealIdentity, dealRow } from "../../import-rows.ts";
import { fold, squash } from "../../text.ts";
import type { Layout } from "../columns/layout.ts";
import type { TableProfile } from "../columns/profile.ts";
import type { ImportOptions } from "../options.ts";
import type { Row } from "../read/table.ts";
import { pick } from "../values/convention.ts";
import { readDate, saysNoExpiry } from "../values/dates.ts";
import { readPrice, saysNoPrice, statesTerms } from "../values/numbers.ts";
import { recencyReader } from "./recency.ts";
import { type Found, type Listing, RowFields, type Skip } from "./row-fields.ts";
import { schemaError } from "./validate.ts";

const VIN = /^(?=.*\d)(?=.*[a-z])[a-z\d]{11,17}$/i;
/** Not the "TBD" or "0" of a car that has none yet. */
const STOCK_NUMBER = /[1-9]/;
const SOLD = /^(?:sold|vendue?|vendid[oa]|verkauft|vendut[oa])\b/i;
/** Beside the price, what shows that two rows of one title are two things. */
const DISTINGUISHING = /mileage|odometer|^(?:miles|kms?|kilomet\w+)$|colou?r$|(?:url|link)$/;

/** "2021 Ford Escape SE", for an inventory that has no titles. Its columns stay free for --public. */
function composedTitle(fields: RowFields): string | undefined {
  const [year, make, model, trim] = (["year", "make", "model", "trim"] as const).map(
    (field) => fields.all(field)[0]?.text,
  );
  if (!model) return undefined;
  const has = (text: string, part = ""): boolean => ` ${fold(text)} `.includes(` ${fold(part)} `);
  const modelYear = year?.replace(/\.0+$|[, .]/g, "");
  return [modelYear, has(model, make) ? "" : make, model, has(model, trim) ? "" : trim].filter(Boolean).join(" ");
}

/** Its cell stays among the private columns too, for a later import that goes by another column. */
function stockId(fields: RowFields): string | undefined {
  const vin = fields.all("vin").find(({ text }) => VIN.test(text));
  return vin?.text.toUpperCase() ?? fields.all("stock").find(({ text }) => STOCK_NUMBER.test(text))?.text;
}

export function dealBuilder(
  layout: Layout,
  tableProfile: TableProfile,
  options: ImportOptions,
  note: (message: string, line: number) => void,
): (row: Row) => Listing<DealRow> | Skip {
  const recencyOf = recencyReader(layout);
  const distinguishing = layout.columns.flatMap((name, column) => (DISTINGUISHING.test(squash(name)) ? [column] : []));
  const now = new Date().toISOString();

  function centsOf({ cell, column, text }: Found): number | Skip {
    const amount = pick(readPrice(cell), tableProfile.numeric.get(column));
    if (amount === undefined) return { reason: "the price is not an amount", example: text };
    if (amount < 0) return { reason: "the price is negative", example: text };
    const cents = /cents\W*$/i.test(layout.columns[column] ?? "") ? amount : amount * 100;
    // A formula leaves fractions of a cent. In typed text they mean that a thousands mark was taken for a decimal one.
    const isTypedFraction = /[.,]\d{3}(?!\d)/.test(text) && typeof cell === "string" && amount < 1000;
    if (isTypedFraction && Math.abs(cents - Math.round(cents)) > 1e-6) {
      return { reason: "the price has a fraction of a cent", example: text };
    }
    return Math.round(cents);
  }

  function expiryOf({ cell, column, text }: Found): string | Skip {
    const order = tableProfile.dateOrders.get(column);
    return (
      pick(readDate(cell, order), order) ?? { reason: "the expiry is not a date, or lacks its year", example: text }
    );
  }

  return (row) => {
    const fields = new RowFields(row, layout);
    const business = options.business ?? fields.name("business");
    if (!business) return { reason: "no business" };
    const title = fields.name("title") ?? composedTitle(fields);
    if (!title) return { reason: "no title" };

    const price = fields.all("price").find(({ text }) => !saysNoPrice(text));
    const terms = price && statesTerms(price.text) ? `Price: ${price.text}` : undefined;
    if (terms) note('Prices that are not one amount, such as "$299/month", go in the description', row.line);
    const cents = price && !terms ? centsOf(price) : undefined;
    if (typeof cents === "object") return cents;
    const expiry = fields.all("expires").find(({ text }) => !saysNoExpiry(text));
    const expiresAt = expiry && expiryOf(expiry);
    if (typeof expiresAt === "object") return expiresAt;
    fields.take(price);
    fields.take(expiry);

    const parsed = dealRow.safeParse({
      id: layout.mapped.has("id") ? fields.name("id") : stockId(fields),
      business,
      city: fields.text("city") ?? options.city,
      title,
      description: [fields.paragraphs("description"), terms].filter(Boolean).join("\n") || undefined,
      price_cents: cents,
      expires_at: expiresAt,
      attributes: fields.attributes(tableProfile),
      private: fields.rest(),
    });
    if (!parsed.success) return schemaError(parsed.error);
    if (expiresAt && expiresAt < now) note("Some deals have already expired, and agents will not see them", row.line);
    const particulars = [cents ?? terms, ...fields.valuesIn(distinguishing).map(({ text }) => fold(text))];
    return {
      group: [squash(business) || business, squash(parsed.data.city ?? ""), dealIdentity(parsed.data)].join("|"),
      identity: parsed.data.id ? "" : JSON.stringify(particulars),
      rank: recencyOf(row).dates,
      row: parsed.data,
      isClosed: fields.all("status").some(({ text }) => SOLD.test(text)),
    };
  };
}
