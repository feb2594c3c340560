// Businesses and deals as the private tables hold them.

import { givenTime, type Sql, selectRows, sql } from "../../library.ts";
import { flaggedClosed } from "../closed.ts";
import { type ContactKind, usableContact } from "../contacts.ts";
import type { BusinessRow, DealRow } from "../import-rows.ts";
import { CONTACT_KINDS } from "../listings/cards.ts";
import { type Attributes, attributeName, attributeValue } from "../listings/terms.ts";

export type DealRecord = Omit<DealRow, "business" | "city">;

export interface Business {
  id: string;
  record: BusinessRow;
  former_names: string[];
  retired_at: string | null;
}

export interface Deal {
  id: string;
  business_id: string;
  identity: string;
  record: DealRecord;
  retired_at: string | null;
}

export type StoredBusiness = Omit<Business, "record" | "former_names"> & { record: string; former_names: string };
export type StoredDeal = Omit<Deal, "record"> & { record: string };

export function toBusiness({ id, record, former_names, retired_at }: StoredBusiness): Business {
  return { id, record: JSON.parse(record), former_names: JSON.parse(former_names), retired_at };
}

export function toDeal({ id, business_id, identity, record, retired_at }: StoredDeal): Deal {
  return { id, business_id, identity, record: JSON.parse(record), retired_at };
}

export async function selectBusinesses(db: D1Database, where: Sql): Promise<Business[]> {
  return (await selectRows<StoredBusiness>(db, sql`SELECT * FROM businesses WHERE ${where}`)).map(toBusiness);
}

export async function selectDeals(db: D1Database, where: Sql): Promise<Deal[]> {
  return (await selectRows<StoredDeal>(db, sql`SELECT * FROM deals WHERE ${where}`)).map(toDeal);
}

export function normalBusiness(row: BusinessRow): BusinessRow {
  return { ...row, attributes: normalAttributes(row.attributes) };
}

export function normalDeal({ business: _business, city: _city, ...row }: DealRecord & Partial<DealRow>): DealRecord {
  return {
    ...row,
    attributes: normalAttributes(row.attributes),
    expires_at: row.expires_at && givenTime(Date.parse(row.expires_at)),
  };
}

function normalAttributes(attributes: Attributes): Attributes {
  return Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [attributeName(name), attributeValue(value)]),
  );
}

/** The business with a new record, remembering the names that it no longer has. */
export function withRecord(business: Business, record: BusinessRow): Business {
  const current = [record.name, ...record.other_names];
  const earlier = [...business.former_names, business.record.name, ...business.record.other_names];
  return { ...business, record, former_names: [...new Set(earlier.filter((name) => !current.includes(name)))] };
}

/** The ways to reach it that a match gives. A stored "not available" is none. */
export function contactKinds(record: BusinessRow): ContactKind[] {
  return CONTACT_KINDS.filter((kind) => usableContact(kind, record[kind]) !== undefined);
}

/** The importer of 0.1.0 stored some businesses that their file marks as closed. */
export function isClosed(record: BusinessRow): boolean {
  return !record.include_closed && flaggedClosed(record.private);
}
