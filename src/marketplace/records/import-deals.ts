import { anyOf, canonicalJson, type Runtime, randomId, sql } from "../../library.ts";
import { businessIdentity, type DealRow, dealIdentity, type RowResult } from "../import-rows.ts";
import { cityKey } from "../listings/terms.ts";
import { loadSectorIndex } from "../sectors/store.ts";
import { squash } from "../text.ts";
import { byIdentity } from "./import-businesses.ts";
import { type Business, type Deal, normalDeal, selectBusinesses, selectDeals } from "./records.ts";
import { saveDeals } from "./save.ts";

export async function importDeals(runtime: Runtime, rows: readonly DealRow[], dryRun: boolean): Promise<RowResult[]> {
  const [sectors, owners] = await Promise.all([loadSectorIndex(runtime.db), findOwners(runtime.db, rows)]);
  const ownerIds = owners.flatMap((owner) => (typeof owner === "string" ? [] : owner.id));
  const storedDeals = await selectDeals(
    runtime.db,
    sql`business_id IN ${anyOf(ownerIds)} AND identity IN ${anyOf(rows.map(dealIdentity))}`,
  );
  const known = new Map(storedDeals.map((deal) => [deal.business_id + deal.identity, deal]));
  const seen = new Set<string>();
  const changed: { business: Business; deal: Deal }[] = [];

  const results = rows.map((row, index): RowResult => {
    const business = owners[index];
    if (typeof business !== "object") return { outcome: "skipped", reason: business };
    const { sector_id } = business.record;
    const identity = dealIdentity(row);
    if (seen.has(business.id + identity)) return { outcome: "skipped", reason: "duplicate of another row" };
    seen.add(business.id + identity);

    const stored = known.get(business.id + identity);
    const record = normalDeal(row);
    if (stored && canonicalJson(stored.record) === canonicalJson(record)) return { outcome: "unchanged", sector_id };
    const deal = {
      ...(stored ?? { id: randomId("deal"), business_id: business.id, identity, retired_at: null }),
      record,
    };
    changed.push({ business, deal });
    return { outcome: stored ? "updated" : "created", sector_id };
  });

  if (!dryRun)
    await saveDeals(runtime, sectors, changed, {
      actor: "admin",
      action: "import",
      subject: "deals",
      details: { changed: changed.length },
    });
  return results;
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
