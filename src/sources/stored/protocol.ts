// What the admin API takes and gives for sources. The CLI uses it too.
import * as z from "zod";
import { MAX_TOOLS, sourceName, sourceSettings, sourceTerms } from "./source.ts";

/** With the free plan's 10 ms of CPU in mind, as the gateway builds each tool once to see that it can. */
export const BATCH_TOOLS = 10;
export const BATCH_BYTES = 48 * 1024;
/** What the gateway parses by itself. The CLI takes larger documents. */
export const MAX_GATEWAY_DOCUMENT_BYTES = 4 * 1024 * 1024;
export const MAX_DOCUMENT_BYTES = 128 * 1024 * 1024;

const skipped = z.object({ id: z.string(), reason: z.string() });
export type Skipped = z.output<typeof skipped>;

const address = z.string().min(1).max(2000);

/** `headers` replaces them all. */
export const sourceChange = z.strictObject({
  ...sourceTerms.partial().shape,
  base_url: address.optional(),
  headers: z.record(z.string(), z.string().max(8192)).optional(),
});

const common = sourceChange.extend({ name: sourceName });

/** One of `mcp`, `openapi` (a URL) and `document` (its text, or JSON). */
export const newSource = common.extend({
  mcp: address.optional(),
  openapi: address.optional(),
  document: z.union([z.string(), z.looseObject({})]).optional(),
  oauth: sourceSettings.shape.oauth,
  dry_run: z.boolean().optional(),
});

/** All that is kept of a document beside its operations. */
const apiOutline = z.object({
  /** Its URL, or its path on the operator's machine. */
  document: address.optional(),
  digest: z.string().max(64),
  size: z.int().min(0).max(MAX_TOOLS, `is over the limit of ${MAX_TOOLS} operations`),
  server: z.string().optional(),
  /** The operations' own servers, each once. Null stands for the document's. */
  servers: z.array(z.string().nullable()),
  skipped: z.array(skipped),
});

/** Either a new source, or a later document for one that exists. */
export const newUpload = z
  .strictObject({ add: common.optional(), refresh: sourceName.optional(), api: apiOutline })
  .refine(({ add, refresh }) => (add === undefined) !== (refresh === undefined), "give one of add and refresh");

const toolView = z.object({
  name: z.string(),
  operation: z.string(),
  description: z.string(),
  read_only: z.boolean(),
  offered: z.boolean(),
  price_cents: z.number(),
});

export const sourceView = sourceSettings.extend({
  name: z.string(),
  /** How many are offered. */
  tools: z.number(),
  /** The id of a change that waits to be accepted. */
  change: z.string().nullable(),
  /** Whether it cannot list its tools, or cannot serve them, until the operator signs in or gives a credential. */
  needs_credential: z.boolean().default(false),
  checked_at: z.string().nullable(),
  check_error: z.string().nullable(),
  created_at: z.string(),
});

const toolChange = z.object({
  name: z.string(),
  change: z.enum(["added", "removed", "changed"]),
  /** Whether it is offered now, or would be. */
  offered: z.boolean(),
  /** Absent past the first hundred changed tools. */
  fields: z
    .array(z.object({ path: z.string(), before: z.unknown().optional(), after: z.unknown().optional() }))
    .optional(),
});

export const changeView = z.object({ name: z.string(), change: z.string().nullable(), changes: z.array(toolChange) });

export const sourceDetail = sourceView.extend({
  operations: z.array(toolView),
  skipped: z.array(skipped),
  changes: z.array(toolChange),
});

export const addOutcome = z.object({
  name: z.string(),
  tools: z.number(),
  skipped: z.array(skipped),
  url: z.string(),
  /** How many allowed operations are left out because they write. */
  writes_left_out: z.number(),
  /** Only for a dry run. */
  operations: z.array(toolView).optional(),
  warning: z.string().optional(),
});

export type SourceChange = z.output<typeof sourceChange>;
export type NewSource = z.output<typeof newSource>;
export type ApiOutline = z.output<typeof apiOutline>;
export type ToolView = z.output<typeof toolView>;
export type SourceView = z.output<typeof sourceView>;
export type SourceDetail = z.output<typeof sourceDetail>;
export type ToolChange = z.output<typeof toolChange>;
export type ChangeView = z.output<typeof changeView>;
export type AddOutcome = z.output<typeof addOutcome>;
