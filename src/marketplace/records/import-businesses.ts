import { anyOf, canonicalJson, type Runtime, randomId, selectRows, sql } from "../../library.ts";
import {
  type BusinessBatch,
  type BusinessRow,
  businessIdentity,
  type ImportReply,
  type RowResult,
} from "../import-rows.ts";
import { loadSectorIndex } from "../sectors/store.ts";
import { squash } from "../text.ts";
import { sameBusiness, twinNameKeys } from "../twins.ts";
import { assign, businessFit } from "./import-matching.ts";
import {
  type Business,
  normalBusiness,
  type StoredBusiness,
  selectBusinesses,
  toBusiness,
  withRecord,
} from "./records.ts";
import { saveBusinesses } from "./save.ts";

/** A national chain has thousands of namesakes. Those in the rows' own cities are compared first. */
const MAX_NAMESAKES = 1000;
/** A private column with the time at which an import retired the business, as opposed to the operator. */
const RETIRED_BY_IMPORT = "retired_by_import";

export async function importBusinesses(runtime: Runtime, batch: BusinessBatch): Promise<ImportReply> {
  const [sectors, matches] = await Promise.all([loadSectorIndex(runtime.db), findStored(runtime.db, batch)]);
  const seen = new Set(batch.taken);
  const changed: Business[] = [];
  const ids: ImportReply["ids"] = batch.rows.map(() => null);

  const results = batch.rows.map((row, index): RowResult => {
    const { sector_id } = row;
    if (!sectors.byId.has(sector_id)) return { outcome: "skipped", reason: "unknown sector" };
    const identity = businessIdentity(row);
    const stored = matches.get(row);
    if (seen.has(identity) || (stored && seen.has(stored.id))) {
      return { outcome: "skipped", reason: "duplicate of another row" };
    }
    const record = normalBusiness(row);
    const business = stored
      ? updated(stored, record)
      : { id: randomId("prf"), record, former_names: [], retired_at: null };
    seen.add(identity).add(business.id);
    ids[index] = business.id;

    if (stored && canonicalJson(stored.record) === canonicalJson(business.record))
      return { outcome: "unchanged", sector_id };
    changed.push(business);
    return { outcome: stored ? "updated" : "created", sector_id };
  });

  const retired = batch.closed.flatMap((row) => {
    const stored = matches.get(row);
    // One that the operator has restored stays listed.
    if (!stored || seen.has(stored.id) || stored.retired_at || RETIRED_BY_IMPORT in stored.record.private) return [];
    seen.add(stored.id);
    return [retire(stored)];
  });

  if (!batch.dry_run) {
    await saveBusinesses(runtime, sectors, [...changed, ...retired], {
      actor: "admin",
      action: "import",
      subject: "businesses",
      details: { changed: changed.length, retired: retired.length || undefined },
    });
  }
  return { results, ids, retired: retired.length };
}

/** A file that lacks the id or the lead address does not take them away. One that an import retired has reopened. */
function updated(stored: Business, record: BusinessRow): Business {
  const { id = stored.record.id, lead_email = stored.record.lead_email } = record;
  const hasReopened = stored.retired_at === stored.record.private[RETIRED_BY_IMPORT];
  const business = withRecord(stored, { ...record, ...(id && { id }), ...(lead_email && { lead_email }) });
  return hasReopened ? { ...business, retired_at: null } : business;
}

function retire(stored: Business): Business {
  const now = new Date().toISOString();
  const record = { ...stored.record, private: { ...stored.record.private, [RETIRED_BY_IMPORT]: now } };
  return { ...stored, record, retired_at: now };
}

async function findStored(db: D1Database, { rows, closed, taken }: BusinessBatch): Promise<Map<BusinessRow, Business>> {
  const identities = new Map([...rows, ...closed].map((row) => [row, businessIdentity(row)]));
  const known = await byIdentity(db, [...identities.values()]);
  const exact = [...identities].flatMap(([row, identity]) => {
    const business = known.get(identity);
    return business ? [[row, business] as const] : [];
  });
  const unknown = [...identities].filter(([, identity]) => !known.has(identity)).map(([row]) => row);
  if (unknown.length === 0) return new Map(exact);

  // An earlier import may have taken any of these for the name.
  const misread = ({ other_names, category }: BusinessRow): string[] => other_names.concat(category ?? []).map(squash);
  const keys = new Map(unknown.map((row) => [row, [...twinNameKeys(row.name), ...misread(row)]]));
  const namesakes = await selectBusinesses(
    db,
    sql`name_key IN ${anyOf([...keys.values()].flat())}
      ORDER BY record ->> 'city' COLLATE NOCASE IN ${anyOf(unknown.map(({ city }) => city))} DESC, seq LIMIT ${MAX_NAMESAKES}`,
  );
  const byName = Map.groupBy(namesakes, ({ record }) => squash(record.name));
  const isClosed = new Set(closed);
  const alike = assign(
    unknown,
    (row) => keys.get(row)?.flatMap((key) => byName.get(key) ?? []) ?? [],
    // A likeness is enough to update a business, but not to retire it.
    (row, { record }) => (isClosed.has(row) && !sameBusiness(row, record) ? 0 : businessFit(row, record)),
    new Set([...taken, ...exact.map(([, { id }]) => id)]),
  );
  return new Map([...exact, ...alike]);
}

export async function byIdentity(db: D1Database, identities: readonly string[]): Promise<Map<string, Business>> {
  const rows = await selectRows<StoredBusiness & { identity: string }>(
    db,
    sql`SELECT i.identity, b.* FROM business_identities i JOIN businesses b ON b.id = i.business_id WHERE i.identity IN ${anyOf(identities)}`,
  );
  return new Map(rows.map((row) => [row.identity, toBusiness(row)]));
}
