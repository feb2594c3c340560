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
});
export type RestorePlan = z.output<typeof restorePlan>;

export const restoreOutcome = z.object({
  /** Keys that had been revoked or deleted here, and that the backup brought back. */
  revived_keys: z.array(z.string()),
  local_key_disabled: z.boolean(),
});
export type RestoreOutcome = z.output<typeof restoreOutcome>;
