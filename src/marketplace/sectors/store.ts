import { MemoryCache, type Runtime, selectRow, sql } from "../../library.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { createResolver, type Resolver } from "./resolver.ts";
import { type Sector, sectorSchema } from "./sector.ts";
import { Tagger } from "./tagger.ts";

export interface SectorList {
  sectors: Pick<Sector, "id" | "label">[];
  byId: ReadonlyMap<string, Pick<Sector, "id" | "label">>;
  cities: string[];
  tagger: Tagger;
}

export const sectorList: (runtime: Runtime) => Promise<SectorList> = sectorIndex;
export const loadSectorList: (db: D1Database) => Promise<SectorList> = loadSectorIndex;

export interface SectorIndex extends SectorList {
  sectors: Sector[];
  byId: ReadonlyMap<string, Sector>;
  resolver: Resolver;
  /** The cities that have, or have had, listings. */
  cities: string[];
}

const cached = new MemoryCache<SectorIndex>(1);

/** For tools: as of a few seconds ago at most. */
export function sectorIndex(runtime: Runtime): Promise<SectorIndex> {
  return cached.getOrLoad(runtime, "sectors", { seconds: 3600, tags: [LISTINGS_TAG] }, () =>
    loadSectorIndex(runtime.db),
  );
}

export async function loadSectorIndex(db: D1Database): Promise<SectorIndex> {
  const row = await selectRow<{ sectors: string; cities: string }>(
    db,
    sql`SELECT (SELECT json_group_array(name) FROM cities) AS cities,
      (SELECT json_group_array(json_object('id', id, 'label', label, 'vocabulary', json(vocabulary)))
        FROM (SELECT * FROM sectors ORDER BY rowid)) AS sectors`,
  );
  const sectors = sectorSchema.array().parse(JSON.parse(row?.sectors ?? "[]"));
  const byId = new Map(sectors.map((sector) => [sector.id, sector]));
  return {
    sectors,
    byId,
    resolver: createResolver(sectors),
    tagger: new Tagger(),
    cities: JSON.parse(row?.cities ?? "[]"),
  };
}
