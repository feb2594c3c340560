// Brings stored listings up to the current edition, a batch at a time. Each listing says which edition it is of, so an
// interrupted run loses nothing and the next one passes over what is done.
import { anyOf, countOf, type Finding, type Runtime, selectRow, selectRows, sql } from "../../library.ts";
import { type DefinedSectors, editionOf } from "../listings/edition.ts";
import { EVERY_LISTING, editionTerm, partitionOf } from "../listings/terms.ts";
import { loadSectorIndex } from "../sectors/store.ts";
import { businessesById } from "./browse.ts";
import type { Subject } from "./publish.ts";
import { selectDeals } from "./records.ts";
import { republishSubjects } from "./save.ts";

export const MAX_REPUBLISHED = 200;
/** Bounds a request that finds little to do. */
const MAX_EXAMINED = 5000;

export interface RepublishStep {
  republished: number;
  /** The listings that are still of another edition. */
  due: number;
  next_cursor?: string;
}

async function countDue({ db, settings }: Runtime, sectors: DefinedSectors): Promise<number> {
  const partitions = sectors.sectors.flatMap(({ id }) => [partitionOf("profiles", id), partitionOf("deals", id)]);
  const row = await selectRow<{ due: number | null }>(
    db,
    sql`SELECT sum(iif(c.term = ${EVERY_LISTING}, c.listings, -c.listings)) AS due FROM json_each(${JSON.stringify(partitions)}) p
      CROSS JOIN term_counts c ON c.shelf = p.value AND c.term IN (${EVERY_LISTING}, ${editionTerm(editionOf(settings, sectors))})`,
  );
  return row?.due ?? 0;
}

export async function listingsDue(runtime: Runtime): Promise<number> {
  return countDue(runtime, await loadSectorIndex(runtime.db));
}

export async function republishBatch(runtime: Runtime, afterId: string, limit: number): Promise<RepublishStep> {
  const { db, settings } = runtime;
  const sectors = await loadSectorIndex(db);
  const window = sql`(SELECT id, edition FROM listings WHERE id > ${afterId} ORDER BY id LIMIT ${MAX_EXAMINED})`;
  const stale = await selectRows<{ id: string }>(
    db,
    sql`SELECT id FROM ${window} WHERE edition IS NOT ${editionOf(settings, sectors)} ORDER BY id LIMIT ${limit}`,
  );
  const ids = stale.map(({ id }) => id);
  const last =
    ids.length === limit
      ? stale.at(-1)
      : await selectRow<{ id: string | null }>(db, sql`SELECT max(id) AS id FROM ${window}`);
  const subjects = await subjectsOf(db, ids);
  await republishSubjects(runtime, sectors, subjects);
  const due = await countDue(runtime, sectors);
  return { republished: subjects.length, due, next_cursor: (due > 0 && last?.id) || undefined };
}

async function subjectsOf(db: D1Database, ids: readonly string[]): Promise<Subject[]> {
  const deals = await selectDeals(db, sql`id IN ${anyOf(ids)}`);
  const businesses = await businessesById(db, [...ids, ...deals.map(({ business_id }) => business_id)]);
  const subjects = [
    ...ids.map((id) => ({ business: businesses.get(id), deal: undefined })),
    ...deals.map((deal) => ({ business: businesses.get(deal.business_id), deal })),
  ];
  return subjects.flatMap(({ business, deal }) => (business ? { business, deal } : []));
}

export async function checkListings(runtime: Runtime): Promise<Finding[]> {
  const due = await listingsDue(runtime);
  if (due === 0) return [{ name: "Listings", status: "ok", detail: "All have the current tags, masking and cells." }];
  return [
    {
      name: "Listings",
      status: "warning",
      detail: `${countOf(due, "listing")} ${due === 1 ? "is" : "are"} from before an upgrade, or a change to the sectors, their tags or LOCATION_PRECISION_KM.`,
      remedy: "Run `edgewicket republish`.",
    },
  ];
}
