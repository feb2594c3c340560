// What fetch_deals and fetch_profiles share: their arguments, and getting one page.
import * as z from "zod";
import { MAX_RESULT_CHARACTERS, type ToolContext, ToolError, type ToolResult, trustedJson } from "../../library.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { decodeCursor, encodeCursor } from "../listings/cursor.ts";
import { attributeNames } from "../listings/overview.ts";
import { type ListingRow, type Range, type Search, searchListings } from "../listings/search.ts";
import { attributeName, attributeTerm, cityTerm, type Kind, partitionOf, wordTerms } from "../listings/terms.ts";
import { sectorIndex } from "../sectors/store.ts";

const MAX_FILTERS = 10;
const MAX_QUERY_WORDS = 20;
/** Leaves room in the result for the cursor and the note. */
const MAX_PAGE_CHARACTERS = MAX_RESULT_CHARACTERS - 1000;

export const FREE_TOOL = {
  scope: "marketplace:read",
  annotations: { readOnlyHint: true, idempotentHint: true, openWorldHint: false },
  cache: { seconds: 60, shared: true, tags: [LISTINGS_TAG] },
} as const;

const range = z.strictObject({ min: z.number().optional(), max: z.number().optional() });
const filterValue = z.union(
  [z.string().max(500), z.number(), z.boolean(), range],
  'must be a text, a number, true or false, or {"min":…,"max":…} with numbers',
);

export const fetchArguments = z.strictObject({
  sector_id: z.string().max(100).describe("From resolve_sector_id, such as /retail/auto."),
  location: z.string().max(200).optional().describe("A city, such as Calgary. Leave out for every city."),
  attributes: z
    .record(z.string().max(100), filterValue)
    .refine((filters) => Object.keys(filters).length <= MAX_FILTERS, `at most ${MAX_FILTERS} filters`)
    .optional()
    .describe(
      'Filters, by the names that resolve_sector_id gives: {"make":"Ford"}, or for a number {"year":{"min":2022,"max":2025}}.',
    ),
  query: z
    .string()
    .max(500)
    .optional()
    .describe("A few words that must all appear in the listing. Business names are hidden and never match."),
  limit: z.int().min(1).max(100).default(20).describe("Results in a page."),
  cursor: z
    .string()
    .max(200)
    .optional()
    .describe("The previous page's next_cursor. Keep the other arguments the same."),
});
type FetchArguments = z.output<typeof fetchArguments>;

export const pageFields = {
  next_cursor: z.string().optional().describe("Present when there are more results."),
  note: z.string().optional(),
};

export async function fetchPage(kind: Kind, args: FetchArguments, context: ToolContext): Promise<ToolResult> {
  const search = searchFor(kind, args);
  const afterId = args.cursor ? decodeCursor(search, args.cursor) : "";
  // One more than asked for shows whether there is a next page.
  const rows = await searchListings(context.db, search, afterId, args.limit + 1);
  if (rows.length === 0)
    return pageOf(kind, [], { note: args.cursor ? undefined : await explainEmpty(kind, args, search, context) });

  const shown = fitting(rows.slice(0, args.limit));
  for (const { expires_at } of shown) if (expires_at) context.cacheUntil(Date.parse(expires_at));
  const last = shown.at(-1);
  return pageOf(kind, shown, {
    next_cursor: last && rows.length > shown.length ? encodeCursor(search, last.id) : undefined,
    note:
      shown.length < Math.min(rows.length, args.limit)
        ? "This page was cut short to fit the size limit. Go on with next_cursor."
        : undefined,
  });
}

/** Cards are stored as the JSON that is sent, so a page is put together without parsing them. */
function pageOf(kind: Kind, rows: readonly ListingRow[], paging: { next_cursor?: string; note?: string }): ToolResult {
  const rest = JSON.stringify(paging).slice(1, -1);
  return trustedJson(`{"${kind}":[${rows.map(({ card }) => card).join()}]${rest && `,${rest}`}}`);
}

function sectorIdOf({ sector_id }: FetchArguments): string {
  return `/${sector_id
    .trim()
    .toLowerCase()
    .replace(/^\/+|\/+$/g, "")}`;
}

function searchFor(kind: Kind, args: FetchArguments): Search {
  const words = args.query ? wordTerms(args.query) : [];
  if (words.length > MAX_QUERY_WORDS)
    throw new ToolError(`query is limited to ${MAX_QUERY_WORDS} words, and all must match. Give the few that matter.`);
  const terms = args.location?.trim() ? [cityTerm(args.location), ...words] : words;
  const ranges: Range[] = [];
  for (const [given, value] of Object.entries(args.attributes ?? {})) {
    const name = attributeName(given);
    if (typeof value !== "object") terms.push(attributeTerm(name, value));
    else if ((value.min ?? Number.NEGATIVE_INFINITY) > (value.max ?? Number.POSITIVE_INFINITY))
      throw new ToolError(`attributes.${name}: min is above max.`);
    else ranges.push({ name, min: value.min, max: value.max });
  }
  return {
    partition: partitionOf(kind, sectorIdOf(args)),
    terms: terms.sort(),
    ranges: ranges.sort((a, b) => (a.name < b.name ? -1 : 1)),
  };
}

function fitting(rows: ListingRow[]): ListingRow[] {
  let length = 0;
  return rows.filter(({ card }, index) => {
    length += card.length + 1;
    return index === 0 || length <= MAX_PAGE_CHARACTERS;
  });
}

/** Mistakes are looked for only once nothing was found, so a search that works is a single query. */
async function explainEmpty(
  kind: Kind,
  args: FetchArguments,
  { partition }: Search,
  { runtime, db }: ToolContext,
): Promise<string> {
  const filtered = Object.keys(args.attributes ?? {}).map(attributeName);
  const [{ byId }, names] = await Promise.all([sectorIndex(runtime), attributeNames(db, partition)]);
  if (!byId.has(sectorIdOf(args))) {
    throw new ToolError(`Unknown sector_id. Call resolve_sector_id, or use one of: ${[...byId.keys()].join(", ")}.`);
  }
  const unknown = filtered.filter((name) => !names.includes(name));
  if (unknown.length > 0)
    return `No ${kind} in this sector have the attribute ${unknown.join(" or ")}. They can be filtered by: ${names.join(", ") || "nothing"}.`;
  const alternative = kind === "deals" ? ", or call fetch_profiles for businesses with no current deal" : "";
  return `No ${kind} match. Try fewer filters or query words, or another location${alternative}.`;
}
