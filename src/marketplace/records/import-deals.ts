import { anyOf, canonicalJson, type Runtime, randomId, selectRows, sql } from "../../library.ts";
import {
  businessIdentity,
  type DealBatch,
  type DealRow,
  dealIdentity,
  type ImportReply,
  type RowResult,
} from "../import-rows.ts";
import { cityKey } from "../listings/terms.ts";
import { loadSectorIndex } from "../sectors/store.ts";
import { squash } from "../text.ts";
import { byIdentity } from "./import-businesses.ts";
import { assign, dealFit } from "./import-matching.ts";
import {
  type Business,
  type Deal,
  type DealRecord,
  normalDeal,
  type StoredDeal,
  selectBusinesses,
  toDeal,
} from "./records.ts";
import { saveDeals } from "./save.ts";

interface Incoming {
  business: Business;
  record: DealRecord;
  identity: string;
  /** The identity that it would have with no id. */
  titled: string;
}

export async function importDeals(runtime: Runtime, { rows, taken, dry_run }: DealBatch): Promise<ImportReply> {
  const [sectors, owners] = await Promise.all([loadSectorIndex(runtime.db), findOwners(runtime.db, rows)]);
  const seen = new Set<string>();
  const incoming = rows.map((row, index): Incoming | string => {
    const business = owners[index] ?? "";
    if (typeof business === "string") return business;
    const [record, identity] = [normalDeal(row), dealIdentity(row)];
    const key = business.id + identity + (row.id ? "" : canonicalJson({ ...record, title: "" }));
    if (seen.has(key)) return "duplicate of another row";
    seen.add(key);
    return { business, record, identity, titled: dealIdentity({ title: row.title }) };
  });
  const { matches, inUse } = await findStored(
    runtime.db,
    incoming.filter((item) => typeof item !== "string"),
    taken,
  );
  const changed: { business: Business; deal: Deal }[] = [];
  const ids: ImportReply["ids"] = rows.map(() => null);

  const results = incoming.map((item, index): RowResult => {
    if (typeof item === "string") return { outcome: "skipped", reason: item };
    const { business, record } = item;
    const { sector_id } = business.record;
    const stored = matches.get(item);
    const id = stored?.id ?? randomId("deal");
    ids[index] = id;
    if (stored && canonicalJson(stored.record) === canonicalJson(record)) return { outcome: "unchanged", sector_id };

    // A further deal of one title has its own id after the title, so that they all sort together.
    const fresh = !record.id && inUse.has(business.id + item.identity) ? `${item.identity} ${id}` : item.identity;
    const identity = stored && !record.id ? stored.identity : fresh;
    inUse.add(business.id + identity);
    changed.push({
      business,
      deal: { id, business_id: business.id, identity, record, retired_at: stored?.retired_at ?? null },
    });
    return { outcome: stored ? "updated" : "created", sector_id };
  });

  if (!dry_run)
    await saveDeals(runtime, sectors, changed, {
      actor: "admin",
      action: "import",
      subject: "deals",
      details: { changed: changed.length },
    });
  return { results, ids, retired: 0 };
}

/** The stored deal of each row that has one, and the identities that the rows' businesses already use. */
async function findStored(
  db: D1Database,
  incoming: Incoming[],
  taken: string[],
): Promise<{ matches: Map<Incoming, Deal>; inUse: Set<string> }> {
  // From, and up to but not including. A space sorts just before "!".
  const ranges = incoming.flatMap(({ business, identity, titled }) => [
    JSON.stringify([business.id, titled, `${titled}!`]),
    ...(identity === titled ? [] : [JSON.stringify([business.id, identity, `${identity} `])]),
  ]);
  const found = await selectRows<StoredDeal & { wanted: string }>(
    db,
    sql`SELECT r.value ->> 1 AS wanted, d.* FROM json_each(${`[${[...new Set(ranges)].join()}]`}) r
      CROSS JOIN deals d ON d.business_id = r.value ->> 0 AND d.identity >= r.value ->> 1 AND d.identity < r.value ->> 2`,
  );
  const groups = Map.groupBy(found, ({ business_id, wanted }) => business_id + wanted);
  const deals = new Map([...groups].map(([key, group]) => [key, group.map(toDeal)]));
  const under = ({ business }: Incoming, identity: string): Deal[] => deals.get(business.id + identity) ?? [];

  const byId = incoming.flatMap((item) =>
    (item.record.id ? under(item, item.identity) : []).map((deal) => [item, deal] as const),
  );
  const identified = new Map(byId);
  const byTitle = assign(
    incoming.filter((item) => !identified.has(item)),
    (item) => under(item, item.titled),
    (item, deal) => dealFit(item.record, deal.record),
    new Set(taken),
  );
  const inUse = new Set(found.map(({ business_id, identity }) => business_id + identity));
  return { matches: new Map([...identified, ...byTitle]), inUse };
}

/** For each row, its business or the reason why it has none. */
async function findOwners(db: D1Database, rows: readonly DealRow[]): Promise<(Business | string)[]> {
  const references = [...new Set(rows.map(({ business }) => business))];
  const identityOf = (id: string): string => businessIdentity({ id, name: "", city: "" });
  const [byOwnId, found] = await Promise.all([
    byIdentity(db, references.map(identityOf)),
    selectBusinesses(
      db,
      sql`id IN ${anyOf(references)} OR name_key IN ${anyOf(references.map(squash).filter(Boolean))}`,
    ),
  ]);
  const byProfileId = new Map(found.map((business) => [business.id, business]));
  const byName = Map.groupBy(found, ({ record }) => squash(record.name));

  return rows.map(({ business: reference, city }) => {
    const exact = byProfileId.get(reference) ?? byOwnId.get(identityOf(reference));
    if (exact) return exact;
    const named = byName.get(squash(reference)) ?? [];
    if (named.length === 0) return "no business has this name or id; import the businesses first";
    const [only, ...others] = narrowed(named, [
      ({ record }) => city !== undefined && cityKey(record.city) === cityKey(city),
      ({ retired_at }) => !retired_at,
    ]);
    return only && others.length === 0
      ? only
      : "several businesses have this name; give the business's id or profile_id, or add a city column";
  });
}

/** Applies each test in turn, passing over one that would leave nothing. */
function narrowed(businesses: Business[], tests: ((business: Business) => boolean)[]): Business[] {
  return tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), businesses);
}
