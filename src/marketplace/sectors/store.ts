import { MemoryCache, type Runtime, type Sql, selectRow, sql } from "../../library.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { BUILT_IN_LABELS } from "./built-in/labels.ts";
import type { BuiltInSectors } from "./built-in/shared.ts";
import { BUILT_IN_VOCABULARY as builtIn } from "./built-in/vocabulary.ts";
import { defineSector, type SectorDefinition, type StoredSector } from "./definition.ts";
import type { KnownPlaces } from "./places.ts";
import { type Resolver, resolverFor } from "./resolver.ts";
import type { Sector } from "./sector.ts";
import { type TagChanges, Tagger } from "./tagger.ts";

export type SectorName = Pick<Sector, "id" | "label">;

/** What searches, matches and pages need. It holds no vocabulary. */
export interface SectorList {
  /** The stored sectors, oldest first, and then the other built-in ones. */
  sectors: SectorName[];
  byId: ReadonlyMap<string, SectorName>;
  /** The cities that have, or have had, listings. */
  cities: string[];
  tagger: Tagger;
}

export interface SectorIndex extends SectorList {
  resolver: Resolver;
  places: KnownPlaces;
}

export type SectorRow = StoredSector & { tags: TagChanges };

const POLICY = { seconds: 3600, tags: [LISTINGS_TAG] };
const cachedList = new MemoryCache<SectorList>(1);
const cachedIndex = new MemoryCache<SectorIndex>(1);
const builtInDefinitions = new Map<string, SectorDefinition>();

/** For tools: as of a few seconds ago at most. */
export function sectorList(runtime: Runtime): Promise<SectorList> {
  return cachedList.getOrLoad(runtime, "sectors", POLICY, () => loadSectorList(runtime.db));
}

/** If the index has to be read, so is whatever `alongside` reads, at the same time. */
export async function sectorIndex<Extra>(
  runtime: Runtime,
  alongside: () => Promise<Extra>,
): Promise<[SectorIndex, Extra | undefined]> {
  let extra: Extra | undefined;
  const index = await cachedIndex.getOrLoad(runtime, "sectors", POLICY, async () => {
    const [loaded, other] = await Promise.all([loadSectorIndex(runtime.db), alongside()]);
    extra = other;
    return loaded;
  });
  return [index, extra];
}

async function loadSectorList(db: D1Database): Promise<SectorList> {
  const { rows, cities } = await readRows<SectorName & { tags: TagChanges }>(db, sql``, sql`'[]'`);
  return listOf(rows, cities);
}

/**
 * A list of bare lower-case words comes joined by commas, and any other as its JSON. Parsing and joining thousands of
 * phrases would take a quarter of a first request's CPU time.
 */
const JOINED_LISTS = sql`(SELECT json_group_object(key, iif(replace(body, '","', 'x') GLOB '*[^a-z0-9 ]*',
    '["' || body || '"]', replace(body, '","', ',')))
  FROM (SELECT key, substr(value, 3, length(value) - 4) AS body FROM json_each(vocabulary) WHERE value != '[]'))`;

function readVocabulary<Row>(db: D1Database, vocabulary: Sql): ReturnType<typeof readRows<Row>> {
  return readRows<Row>(
    db,
    sql`, 'vocabulary', json(${vocabulary}), 'codes', json(codes), 'removed', json(removed)`,
    sql`(SELECT json_group_array(DISTINCT name) FROM areas)`,
  );
}

export async function loadSectorIndex(db: D1Database): Promise<SectorIndex & { definitions: SectorDefinition[] }> {
  const { rows, cities, areas } = await readVocabulary<StoredSector<string> & { tags: TagChanges }>(db, JOINED_LISTS);
  const list = listOf(rows, cities);
  const stored = new Map(rows.map((row) => [row.id, row]));
  const definitions = list.sectors.map((sector) => {
    const row = stored.get(sector.id);
    return row ? defineSector(sector, builtIn[sector.id], row) : unchanged(sector);
  });
  return { ...list, definitions, places: { cities, areas }, resolver: resolverFor(definitions) };
}

/** The rows as they are stored, for showing and changing them. */
export async function loadSectorRows(
  db: D1Database,
): Promise<SectorList & { rows: SectorRow[]; builtIn: BuiltInSectors }> {
  const { rows, cities } = await readVocabulary<SectorRow>(db, sql`vocabulary`);
  return { ...listOf(rows, cities), rows, builtIn };
}

function unchanged(sector: SectorName): SectorDefinition {
  const definition = builtInDefinitions.get(sector.id) ?? defineSector(sector, builtIn[sector.id], undefined);
  builtInDefinitions.set(sector.id, definition);
  return definition;
}

/** Rows were validated when they were written. Doing so again would be most of a first request's CPU time. */
async function readRows<Row>(
  db: D1Database,
  moreFields: Sql,
  areas: Sql,
): Promise<{ rows: Row[]; cities: string[]; areas: string[] }> {
  const row = await selectRow<{ sectors: string; cities: string; areas: string }>(
    db,
    sql`SELECT (SELECT json_group_array(name) FROM cities) AS cities, ${areas} AS areas,
      (SELECT json_group_array(json_object('id', id, 'label', label, 'tags', json(tags) ${moreFields}))
        FROM (SELECT * FROM sectors ORDER BY rowid)) AS sectors`,
  );
  return {
    rows: JSON.parse(row?.sectors ?? "[]"),
    cities: JSON.parse(row?.cities ?? "[]"),
    areas: JSON.parse(row?.areas ?? "[]"),
  };
}

function listOf(rows: readonly (SectorName & { tags: TagChanges })[], cities: string[]): SectorList {
  const byId = new Map(rows.map(({ id, label }) => [id, { id, label }]));
  for (const [id, label] of Object.entries(BUILT_IN_LABELS)) if (!byId.has(id)) byId.set(id, { id, label });
  const tagger = new Tagger(new Map(rows.map(({ id, tags }) => [id, tags])));
  return { sectors: [...byId.values()], byId, cities, tagger };
}
