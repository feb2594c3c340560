// Getting one page of fetch_deals or fetch_profiles.
import * as z from "zod";
import {
  MAX_RESULT_CHARACTERS,
  type Settings,
  type ToolContext,
  ToolError,
  type ToolResult,
  trustedJson,
} from "../../library.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { decodeCursor, encodeCursor } from "../listings/cursor.ts";
import { shownKm } from "../listings/distance.ts";
import type { ListingRow } from "../listings/filter.ts";
import { attributeNames, overviewOf } from "../listings/overview.ts";
import { searchListings } from "../listings/search.ts";
import { summariseSectors } from "../listings/sectors-resource.ts";
import { attributeName, type Kind, partitionOf } from "../listings/terms.ts";
import { sectorList } from "../sectors/store.ts";
import { type FetchArguments, readArguments, sectorIdOf } from "./fetch-arguments.ts";

/** Leaves room in the result for the cursor and the note. */
const MAX_PAGE_CHARACTERS = MAX_RESULT_CHARACTERS - 1000;

export const FREE_TOOL = {
  scope: "marketplace:read",
  annotations: { readOnlyHint: true, idempotentHint: true, openWorldHint: false },
  cache: { seconds: 60, shared: true, tags: [LISTINGS_TAG] },
} as const;

export const pageFields = {
  next_cursor: z.string().optional().describe("Present when there are more results."),
  note: z.string().optional(),
};

export async function fetchPage(kind: Kind, args: FetchArguments, context: ToolContext): Promise<ToolResult> {
  const { asked, search, counts } = await readArguments(context.runtime, kind, args);
  const after = args.cursor ? decodeCursor(asked, args.cursor) : undefined;
  // One more than asked for shows whether there is a next page.
  const rows = await searchListings(context.db, search, after, args.limit + 1, counts);
  if (rows.length === 0)
    return pageOf(kind, [], undefined, args.cursor ? undefined : await explainEmpty(kind, args, context));

  const cards: string[] = [];
  let length = 0;
  for (const row of rows) {
    if (cards.length === args.limit) break;
    const card = cardOf(row, context.settings);
    length += card.length + 1;
    if (cards.length > 0 && length > MAX_PAGE_CHARACTERS) break;
    cards.push(card);
    if (row.expires_at) context.cacheUntil(Date.parse(row.expires_at));
  }
  const last = rows[cards.length - 1];
  const notes: string[] = [];
  if (cards.length < Math.min(rows.length, args.limit))
    notes.push("This page was cut short to fit the size limit. Go on with next_cursor.");
  if (args.sort && last?.rank === undefined) notes.push(explainUnranked(kind, args));
  const cursor = last && rows.length > cards.length ? encodeCursor(asked, last) : undefined;
  return pageOf(kind, cards, cursor, notes.join(" "));
}

/** Cards are stored as the JSON that is sent, so a page is put together without parsing them. */
function cardOf({ card, area, metres }: ListingRow, { NO_CONTACT_FEE_CENTS }: Settings): string {
  let added = area === null ? "" : `,"area":${JSON.stringify(area)}`;
  if (metres !== null) added += `,"distance_km":${shownKm(metres)}`;
  if (card.includes('"contact":[]')) added += `,"match_fee_cents":${NO_CONTACT_FEE_CENTS}`;
  return added === "" ? card : `${card.slice(0, -1)}${added}}`;
}

function pageOf(kind: Kind, cards: readonly string[], cursor?: string, note?: string): ToolResult {
  const next = cursor ? `,"next_cursor":${JSON.stringify(cursor)}` : "";
  return trustedJson(`{"${kind}":[${cards.join()}]${next}${note ? `,"note":${JSON.stringify(note)}` : ""}}`);
}

function explainUnranked(kind: Kind, { sort }: FetchArguments): string {
  if (sort === "distance") return "Those with no distance_km have no known position. They come last, in no order.";
  return kind === "deals"
    ? "Deals with no price come last, in no order."
    : "Profiles have no price, so these are in no order. fetch_deals has prices.";
}

/** Mistakes are looked for only once nothing was found, so they cost a search that works nothing. */
async function explainEmpty(kind: Kind, args: FetchArguments, { runtime, db, settings }: ToolContext): Promise<string> {
  const sectorId = sectorIdOf(args);
  const [{ byId }, names, atLocation] = await Promise.all([
    sectorList(runtime),
    attributeNames(db, partitionOf(kind, sectorId)),
    args.location?.trim() ? overviewOf(runtime, sectorId, args.location) : undefined,
  ]);
  if (!byId.has(sectorId)) {
    const ids = (await summariseSectors(runtime)).map(({ sector_id }) => sector_id);
    throw new ToolError(`Unknown sector_id. Call resolve_sector_id, or use one of: ${ids.join(", ")}.`);
  }
  const unknown = Object.keys(args.attributes ?? {})
    .map(attributeName)
    .filter((name) => !names.includes(name));
  if (unknown.length > 0)
    return `No ${kind} in this sector have the attribute ${unknown.join(" or ")}. They can be filtered by: ${names.join(", ") || "nothing"}.`;
  if (atLocation?.cities?.length)
    return `This sector has nothing at that location. It covers: ${atLocation.cities.join(", ")}.`;
  const alternative = kind === "deals" ? ", or call fetch_profiles for businesses with no current deal" : "";
  const radius =
    args.radius_km === undefined
      ? ""
      : ` A radius leaves out listings with no position, and positions are rounded to ${settings.LOCATION_PRECISION_KM} km.`;
  return `No ${kind} match. Try fewer filters or query words, or another location${alternative}.${radius}`;
}
