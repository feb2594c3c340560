// Changing or retiring one business or deal. A retired one keeps its record and its charges, and stays retired when
// its file is imported again.
import * as z from "zod";
import { HttpError, type Runtime, selectRow, sql } from "../../library.ts";
import { validated } from "../../library-lazy.ts";
import { businessIdentity, businessRow, dealRow } from "../import-rows.ts";
import { attributeName } from "../listings/terms.ts";
import { loadSectorIndex } from "../sectors/store.ts";
import {
  type Business,
  type Deal,
  normalBusiness,
  normalDeal,
  selectBusinesses,
  selectDeals,
  withRecord,
} from "./records.ts";
import { saveBusinesses, saveDeals } from "./save.ts";

/** Any of the record's fields. Null removes a field, and `attributes` are changed one by one. */
export const recordChanges = z.looseObject({
  retired: z.boolean().optional(),
  attributes: z.record(z.string(), z.unknown()).optional(),
});
type RecordChanges = z.output<typeof recordChanges>;

const dealRecord = dealRow.omit({ business: true, city: true });

export async function findBusiness(db: D1Database, id: string): Promise<Business> {
  const [business] = await selectBusinesses(db, sql`id = ${id}`);
  if (!business) throw new HttpError(404, "No business has that profile_id. `businesses list --search NAME` finds it.");
  return business;
}

export async function findDeal(db: D1Database, id: string): Promise<Deal> {
  const [deal] = await selectDeals(db, sql`id = ${id}`);
  if (!deal) throw new HttpError(404, "No deal has that deal_id. `deals list` shows them.");
  return deal;
}

export async function editBusiness(
  runtime: Runtime,
  actor: string,
  id: string,
  changes: RecordChanges,
): Promise<Business> {
  const [stored, sectors] = await Promise.all([findBusiness(runtime.db, id), loadSectorIndex(runtime.db)]);
  const record = normalBusiness(validated(merged(stored.record, changes), businessRow));
  if (!sectors.byId.has(record.sector_id))
    throw new HttpError(400, `sector_id must be one of: ${[...sectors.byId.keys()].join(", ")}.`);
  const twin = await selectRow<{ business_id: string }>(
    runtime.db,
    sql`SELECT business_id FROM business_identities WHERE identity = ${businessIdentity(record)} AND business_id != ${id}`,
  );
  if (twin)
    throw new HttpError(
      409,
      `${twin.business_id} already has that id, or that name, address and city. Retire one of the two.`,
    );
  const business = { ...withRecord(stored, record), retired_at: retiredAt(stored, changes) };
  await saveBusinesses(runtime, sectors, [business], {
    actor,
    action: actionOf("business", changes),
    subject: id,
    details: { fields: Object.keys(changes) },
  });
  return business;
}

export async function editDeal(runtime: Runtime, actor: string, id: string, changes: RecordChanges): Promise<Deal> {
  const stored = await findDeal(runtime.db, id);
  const [business, sectors] = await Promise.all([
    findBusiness(runtime.db, stored.business_id),
    loadSectorIndex(runtime.db),
  ]);
  const record = normalDeal(validated(merged(stored.record, changes), dealRecord));
  const deal = { ...stored, record, retired_at: retiredAt(stored, changes) };
  await saveDeals(runtime, sectors, [{ business, deal }], {
    actor,
    action: actionOf("deal", changes),
    subject: id,
    details: { fields: Object.keys(changes) },
  });
  return deal;
}

function merged(
  record: { attributes: object },
  { retired: _retired, attributes = {}, ...fields }: RecordChanges,
): unknown {
  const withoutNulls = (object: object): object =>
    Object.fromEntries(Object.entries(object).filter(([, value]) => value !== null));
  const renamed = Object.fromEntries(Object.entries(attributes).map(([name, value]) => [attributeName(name), value]));
  return withoutNulls({ ...record, ...fields, attributes: withoutNulls({ ...record.attributes, ...renamed }) });
}

function retiredAt({ retired_at }: Business | Deal, { retired }: RecordChanges): string | null {
  if (retired === undefined) return retired_at;
  return retired ? (retired_at ?? new Date().toISOString()) : null;
}

function actionOf(kind: string, { retired }: RecordChanges): string {
  return `${kind}.${retired ? "retire" : "update"}`;
}
