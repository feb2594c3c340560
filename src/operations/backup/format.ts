// What a backup is made of. Shared with the CLI, so it uses nothing from the Workers runtime.
import * as z from "zod";

export const MAX_PAGE_ROWS = 1000;
/** D1's limit for a table, and for the values of one statement. */
export const MAX_COLUMNS = 100;

const isInt64 = (digits: string): boolean =>
  /^-?\d{1,19}$/.test(digits) && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);
const isReal = (text: string): boolean => String(Number(text)) === text && text !== "NaN";

/** A bare number is an INTEGER and a bare string is TEXT. What JSON would blur or cannot hold is tagged. */
const storedValue = z.union(
  [
    z.string(),
    z.int(),
    z.null(),
    z.strictObject({ integer: z.string().refine(isInt64) }),
    z.strictObject({ real: z.string().refine(isReal) }),
    z.strictObject({ blob: z.base64() }),
    /** TEXT that is not valid UTF-8. */
    z.strictObject({ text: z.base64() }),
  ],
  "is not a value that a backup holds",
);
export type StoredValue = z.output<typeof storedValue>;

export const storedRows = z.array(z.array(storedValue)).max(MAX_PAGE_ROWS);

const tableLayout = z.object({ name: z.string(), columns: z.array(z.string()).min(1).max(MAX_COLUMNS) });
export type TableLayout = z.output<typeof tableLayout>;

export const manifest = z.object({
  /** Tells whether two gateways have the same ADMIN_SECRET, and nothing else about it. */
  secret_check: z.string(),
  migrations: z.array(z.string()),
  /** In the order to read them. `sql` is for people: a restore never runs it. */
  tables: z.array(tableLayout.extend({ sql: z.string() })),
  /** Tables whose rows cannot be read back, such as a full-text index that keeps no content. */
  unreadable: z.array(z.string()),
});
export type Manifest = z.output<typeof manifest>;

export const pageCursor = z.object({ after: z.array(storedValue), rows: z.int().min(1).max(MAX_PAGE_ROWS) });
export type PageCursor = z.output<typeof pageCursor>;

export const restorePlan = z.object({
  /** The file's checksum, by which a second run finds the first one's progress. */
  id: z.string().min(1).max(100),
  tables: z.array(tableLayout.extend({ rows: z.int().min(0) })).min(1),
  /** The backup's other tables, which tells them from those newer than it. If not given, any other counts as skipped. */
  skipped: z.array(z.string()).optional(),
});
export type RestorePlan = z.output<typeof restorePlan>;

/** What the backup has as usable, or as wider, and the restore kept as the gateway had it. */
const keptEnded = z.object({
  /** Revoked, deleted or rotated. */
  keys: z.int(),
  /** Keys with narrower scopes or rate limits, and builders with a lower budget or quota. */
  narrowed_terms: z.int(),
  suspended_builders: z.int(),
  decided_requests: z.int(),
  claim_links: z.int(),
  sessions: z.int(),
  sign_in_links: z.int(),
  /** Sent or dropped, so not sent again. */
  messages: z.int(),
});
export type KeptEnded = z.output<typeof keptEnded>;

export const restoreOutcome = z.object({
  /** Empty. A gateway of 0.1.0, which gives none of the optional fields, lists the ended keys that it brought back. */
  revived_keys: z.array(z.string()),
  local_key_disabled: z.boolean(),
  kept_ended: keptEnded.optional(),
  /** True unless the gateway had all of the backup's keys, and so would know which have ended. */
  later_revocations_unknown: z.boolean().optional(),
  /** Working keys that the backup does not have. */
  removed_keys: z.int().optional(),
  /** Charges that the backup does not have. */
  kept_charges: z.int().optional(),
});
export type RestoreOutcome = z.output<typeof restoreOutcome>;
