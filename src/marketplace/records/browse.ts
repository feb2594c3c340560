// Businesses and deals as the operator sees them, with nothing hidden.
import * as z from "zod";
import { allOf, anyOf, selectRow, sql } from "../../library.ts";
import { type Page, pageQuery, selectPage } from "../../library-lazy.ts";
import type { BusinessRow } from "../import-rows.ts";
import type { DealCard, ProfileCard } from "../listings/cards.ts";
import { squash } from "../text.ts";
import {
  type Business,
  type Deal,
  type DealRecord,
  type StoredBusiness,
  type StoredDeal,
  selectBusinesses,
  toBusiness,
  toDeal,
} from "./records.ts";

export const businessesQuery = pageQuery.extend({ search: z.string().optional(), sector_id: z.string().optional() });
export const dealsQuery = pageQuery.extend({ search: z.string().optional(), profile_id: z.string().optional() });

export type BusinessView = BusinessRow & { profile_id: string; retired: boolean };
export type DealView = DealRecord & { deal_id: string; profile_id: string; retired: boolean };

export function businessView({ id, record, retired_at }: Business): BusinessView {
  return { profile_id: id, ...record, retired: retired_at !== null };
}

export function dealView({ id, business_id, record, retired_at }: Deal): DealView {
  return { deal_id: id, profile_id: business_id, ...record, retired: retired_at !== null };
}

export async function listBusinesses(
  db: D1Database,
  query: z.output<typeof businessesQuery>,
): Promise<Page<BusinessView>> {
  const { search, sector_id } = query;
  const filter = allOf(
    search && sql`instr(name_key, ${squash(search) || search}) > 0 OR id = ${search}`,
    sector_id && sql`record ->> 'sector_id' = ${sector_id}`,
  );
  const page = await selectPage<StoredBusiness>(db, sql`SELECT * FROM businesses WHERE ${filter}`, query);
  return { ...page, items: page.items.map((row) => businessView(toBusiness(row))) };
}

export async function businessesById(db: D1Database, ids: readonly string[]): Promise<Map<string, Business>> {
  const businesses = await selectBusinesses(db, sql`id IN ${anyOf(ids)}`);
  return new Map(businesses.map((business) => [business.id, business]));
}

/** A listing as the free tools show it, or undefined if they do not show it. */
export async function publicCard(db: D1Database, id: string): Promise<DealCard | ProfileCard | undefined> {
  const row = await selectRow<{ card: string; area: string | null }>(
    db,
    sql`SELECT card, (SELECT name FROM areas WHERE term = l.area) AS area
      FROM listings l WHERE id = ${id} AND (expires_at IS NULL OR expires_at > ${new Date().toISOString()})`,
  );
  return row && { ...JSON.parse(row.card), area: row.area ?? undefined };
}

export async function listDeals(db: D1Database, query: z.output<typeof dealsQuery>): Promise<Page<DealView>> {
  const { search, profile_id } = query;
  const filter = allOf(
    search && sql`instr(lower(record ->> 'title'), lower(${search})) > 0 OR ${search} IN (id, business_id)`,
    profile_id && sql`business_id = ${profile_id}`,
  );
  const page = await selectPage<StoredDeal>(db, sql`SELECT * FROM deals WHERE ${filter}`, query);
  return { ...page, items: page.items.map((row) => dealView(toDeal(row))) };
}
