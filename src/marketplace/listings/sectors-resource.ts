import { defineResource, selectRows, sql } from "../../library.ts";
import { liveCount } from "./overview.ts";
import { EVERY_LISTING } from "./terms.ts";

export interface SectorSummary {
  sector_id: string;
  label: string;
  deals: number;
  profiles: number;
}

export function summariseSectors(db: D1Database): Promise<SectorSummary[]> {
  return selectRows<SectorSummary>(
    db,
    sql`SELECT s.id AS sector_id, s.label, ${liveCount(sql`'deals:' || s.id`, EVERY_LISTING)} AS deals,
      ${liveCount(sql`'profiles:' || s.id`, EVERY_LISTING)} AS profiles FROM sectors s ORDER BY s.rowid`,
  );
}

export const sectorsResource = defineResource({
  uri: "marketplace://sectors",
  name: "sectors",
  title: "Marketplace sectors",
  description: "Every sector, with its number of live deals and profiles.",
  mimeType: "application/json",
  read: async ({ db }) => ({ sectors: await summariseSectors(db) }),
});
