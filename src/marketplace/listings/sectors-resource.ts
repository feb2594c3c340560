import { defineResource, type Runtime, selectRows, sql } from "../../library.ts";
import { sectorList } from "../sectors/store.ts";
import { liveCount } from "./overview.ts";
import { EVERY_LISTING } from "./terms.ts";

export interface SectorSummary {
  sector_id: string;
  label: string;
  deals: number;
  profiles: number;
}

/** The sectors that have listings, or all of them while none has. */
export async function summariseSectors(runtime: Runtime): Promise<SectorSummary[]> {
  const { sectors } = await sectorList(runtime);
  const all = await selectRows<SectorSummary>(
    runtime.db,
    sql`SELECT s.value ->> 0 AS sector_id, s.value ->> 1 AS label,
      ${liveCount(sql`'deals:' || (s.value ->> 0)`, [EVERY_LISTING])} AS deals,
      ${liveCount(sql`'profiles:' || (s.value ->> 0)`, [EVERY_LISTING])} AS profiles
      FROM json_each(${JSON.stringify(sectors.map(({ id, label }) => [id, label]))}) s`,
  );
  const listed = all.filter(({ deals, profiles }) => deals + profiles > 0);
  return listed.length > 0 ? listed : all;
}

export const sectorsResource = defineResource({
  uri: "marketplace://sectors",
  name: "sectors",
  title: "Marketplace sectors",
  description: "The sectors that have listings, each with its number of live deals and profiles.",
  mimeType: "application/json",
  read: async ({ runtime }) => ({ sectors: await summariseSectors(runtime) }),
});
