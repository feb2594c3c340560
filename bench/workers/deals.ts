// The query and the rows that every baseline serves: those of the gateway's fetch_deals for a sector and a city.
import * as z from "zod";
import { searchListings } from "../../src/marketplace/listings/search.ts";
import { cityTerm, partitionOf } from "../../src/marketplace/listings/terms.ts";

export interface Env {
  DB: D1Database;
  KEYS: KVNamespace;
  BUCKET: R2Bucket;
}

export interface Search {
  sector_id: string;
  location: string;
}

const PAGE_SIZE = 20;

export const searchShape = { sector_id: z.string(), location: z.string() };

/** As JSON text, put together from the stored cards as the gateway does it. */
export async function fetchDeals(db: D1Database, { sector_id, location }: Search): Promise<string> {
  const search = { partition: partitionOf("deals", sector_id), terms: [cityTerm(location)], ranges: [] };
  const rows = await searchListings(db, search, undefined, PAGE_SIZE + 1);
  const cards = rows
    .slice(0, PAGE_SIZE)
    .map(({ card, area }) => `${card.slice(0, -1)},"area":${JSON.stringify(area)}}`);
  const cursor = rows.length > PAGE_SIZE ? `,"next_cursor":"${rows[PAGE_SIZE - 1]?.id}"` : "";
  return `{"deals":[${cards.join()}]${cursor}}`;
}

export async function dealsResult(
  db: D1Database,
  search: Search,
): Promise<{ content: { type: "text"; text: string }[]; structuredContent: Record<string, unknown> }> {
  const text = await fetchDeals(db, search);
  return { content: [{ type: "text", text }], structuredContent: JSON.parse(text) };
}

export async function hasKnownKey(request: Request, env: Env): Promise<boolean> {
  const key = request.headers.get("Authorization")?.replace("Bearer ", "");
  return key !== undefined && (await env.KEYS.get(key, "json")) !== null;
}
