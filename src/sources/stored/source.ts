// The shape of a source that was added at run time. The CLI uses it too.
import * as z from "zod";

export const MAX_SOURCES = 100;
export const MAX_TOOLS = 10_000;
export const MAX_RECORD_BYTES = 512 * 1024;

/** A tool's name is split at its first `__`. */
export const sourceName = z
  .string()
  .max(32)
  .regex(
    /^[a-z](?:[a-z\d-]|_(?!_|$))*$/,
    "use lower-case letters, digits, - or a single _ between them, starting with a letter",
  );

const pattern = z.string().min(1).max(500);
const cents = z.int().min(0).max(100_000_000);

/** What the operator can change while a source is live. */
export const sourceTerms = z.object({
  /** Patterns of operation ids, or of an MCP server's tool names. Null allows all. */
  allow: z.array(pattern).min(1).max(MAX_TOOLS).nullable(),
  writes: z.boolean(),
  price_cents: cents,
  /** By pattern, in place of `price_cents`. A full name wins, and otherwise the last that matches. */
  prices: z.record(pattern, cents),
  /** For read-only tools. 0 is no cache. */
  cache_seconds: z.int().min(0).max(86_400),
  follow_redirects: z.array(z.string()).max(20),
});

export const sourceSettings = sourceTerms.extend({
  kind: z.enum(["openapi", "mcp"]),
  /** Where calls go: an API's base URL, or an MCP server's URL without its query. No refresh changes it. */
  url: z.string(),
  /** The URL that an API's document came from, or its path on the operator's machine. */
  document: z.string().optional(),
  header_names: z.array(z.string()),
  /** Whether a header holds `{credential}`. */
  takes_credential: z.boolean(),
  oauth: z.enum(["shared", "builder"]).optional(),
});

export interface SourceSecrets {
  /** Values can hold `{credential}`, `{builder_id}` and `{builder_email}`. */
  headers: Record<string, string>;
  /** Of an MCP server's URL, with its `?`, since some take their key there. */
  query?: string;
}

export type SourceTerms = z.output<typeof sourceTerms>;
export type SourceSettings = z.output<typeof sourceSettings>;

export interface Source {
  name: string;
  /** Differs from that of an earlier source with this name. */
  id: string;
  settings: SourceSettings;
  /** `SourceSecrets`, as sealed JSON. */
  sealed: string;
}
