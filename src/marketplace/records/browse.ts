// Businesses and deals as the operator sees them, with nothing hidden.
import { z } from "zod";
import { allOf, type Page, pageQuery, selectPage, sql } from "../../library.ts";
import type { BusinessRow } from "../import/rows.ts";
import { squash } from "../text.ts";
import {
  type Business,
  type Deal,
  type DealRecord,
  type StoredBusiness,
  type StoredDeal,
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

export async function listDeals(db: D1Database, query: z.output<typeof dealsQuery>): Promise<Page<DealView>> {
  const { search, profile_id } = query;
  const filter = allOf(
    search && sql`instr(lower(record ->> 'title'), lower(${search})) > 0 OR id = ${search}`,
    profile_id && sql`business_id = ${profile_id}`,
  );
  const page = await selectPage<StoredDeal>(db, sql`SELECT * FROM deals WHERE ${filter}`, query);
  return { ...page, items: page.items.map((row) => dealView(toDeal(row))) };
}
