// What the importer sends to the admin API. Shared with the CLI, so it uses nothing from the Workers runtime.
import * as z from "zod";
import { squash } from "./text.ts";

export const MAX_ROWS_PER_REQUEST = 200;
export const MAX_REQUEST_BYTES = 1024 * 1024;
export const MAX_ATTRIBUTES = 30;

const text = (maxLength: number): z.ZodString => z.string().trim().min(1).max(maxLength);

/** Public and filterable. A text that is a plain number is stored as a number. */
const attributes = z
  .record(text(64), z.union([text(500), z.number(), z.boolean()]))
  .refine((given) => Object.keys(given).length <= MAX_ATTRIBUTES, `at most ${MAX_ATTRIBUTES} attributes`);

/** The file's other columns. They are kept for the operator, and no tool returns them. */
const privateFields = z
  .record(z.string().max(200), z.string())
  .refine((given) => JSON.stringify(given).length <= 50_000, "at most 50,000 characters of private columns");

export const businessRow = z.strictObject({
  /** The operator's own id for the business. */
  id: text(200).optional(),
  sector_id: text(100),
  name: text(300),
  /** A legal name beside a trade name, for instance. Hidden wherever public text mentions them. */
  other_names: z.array(text(300)).max(20).default([]),
  category: text(300).optional(),
  address: text(500).optional(),
  city: text(100),
  /** A neighbourhood or district of the city. */
  area: text(100).optional(),
  /** In degrees. A position counts only when both are given. */
  latitude: z.number().min(-90).max(90).optional(),
  longitude: z.number().min(-180).max(180).optional(),
  phone: text(200).optional(),
  email: text(320).optional(),
  website: text(2000).optional(),
  /** Where the business has agreed to hear of its matches. Never copied from `email`, which is no consent. */
  lead_email: text(320).pipe(z.email()).optional(),
  description: text(4000).optional(),
  /** Listed although one of its private columns says that it is closed. */
  include_closed: z.literal(true).optional(),
  attributes: attributes.default({}),
  private: privateFields.default({}),
});
export type BusinessRow = z.output<typeof businessRow>;

export const dealRow = z.strictObject({
  /** The operator's own id for the deal. */
  id: text(200).optional(),
  /** The business's name, the operator's id for it, or its `profile_id`. */
  business: text(300),
  /** Tells apart businesses that share a name. */
  city: text(100).optional(),
  title: text(300),
  description: text(4000).optional(),
  price_cents: z.int().min(0).optional(),
  expires_at: z.iso.datetime({ offset: true }).optional(),
  attributes: attributes.default({}),
  private: privateFields.default({}),
});
export type DealRow = z.output<typeof dealRow>;

/** Stored listings that rows of an earlier request were matched to, and that no row of this one may take over. */
const taken = z.array(text(100)).default([]);
const batch = z.strictObject({ dry_run: z.boolean().default(false), taken });

export const businessBatch = batch.extend({
  rows: z.array(businessRow).max(MAX_ROWS_PER_REQUEST),
  /** Businesses that the file says are closed. Any that is stored is retired. */
  closed: z.array(businessRow).max(MAX_ROWS_PER_REQUEST).default([]),
});
export type BusinessBatch = z.output<typeof businessBatch>;

export const dealBatch = batch.extend({ rows: z.array(dealRow).max(MAX_ROWS_PER_REQUEST) });
export type DealBatch = z.output<typeof dealBatch>;

/** One result for each row sent, in the same order. `sector_id` is absent only from a skipped row. */
export const importReply = z.object({
  results: z.array(
    z.object({
      outcome: z.enum(["created", "updated", "unchanged", "skipped"]),
      sector_id: z.string().optional(),
      reason: z.string().optional(),
    }),
  ),
  /** For each row, the `profile_id` or `deal_id` that it has, if any. */
  ids: z.array(z.string().nullable()).default([]),
  retired: z.number().default(0),
});
export type ImportReply = z.output<typeof importReply>;
export type RowResult = ImportReply["results"][number];

/** Rows with the same identity are the same business, in one file or across imports. */
export function businessIdentity(row: Pick<BusinessRow, "id" | "name" | "city"> & Place): string {
  if (row.id) return `id:${row.id}`;
  const parts = [row.name, row.address ?? "", row.city].map((part) => squash(part) || part);
  return [...parts, ...(hasStreetNumber(row) || !hasPosition(row) ? [] : [row.latitude, row.longitude])].join("|");
}

type Place = Pick<BusinessRow, "address" | "latitude" | "longitude">;

/** Two points on one shop, such as its door and the middle of its roof, are closer than this: about 100 m. */
const SAME_PLACE_DEGREES = 0.001;

const hasStreetNumber = ({ address = "" }: Place): boolean => /\p{Nd}/u.test(address);
const hasPosition = (place: Place): place is Place & { latitude: number; longitude: number } =>
  place.latitude !== undefined && place.longitude !== undefined;

/** A map extract often gives a chain's branches no address, or only a street, and then their positions tell them apart. */
export function areBranches(one: Place, other: Place): boolean {
  if ((hasStreetNumber(one) && hasStreetNumber(other)) || !hasPosition(one) || !hasPosition(other)) return false;
  const east = (one.longitude - other.longitude) * Math.cos((one.latitude * Math.PI) / 180);
  return Math.hypot(one.latitude - other.latitude, east) > SAME_PLACE_DEGREES;
}

/** Rows of one business with the same `id` are the same deal. Several deals may share a title. */
export function dealIdentity(row: Pick<DealRow, "id" | "title">): string {
  return row.id ? `id:${row.id}` : `title:${squash(row.title) || row.title}`;
}
