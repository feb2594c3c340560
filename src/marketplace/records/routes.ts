import * as z from "zod";
import type { PageContext } from "../../library.ts";
import { readJson, readQuery } from "../../library-lazy.ts";
import { businessesQuery, businessView, dealsQuery, dealView, listBusinesses, listDeals } from "./browse.ts";
import { editBusiness, editDeal, findBusiness, findDeal, recordChanges } from "./edit.ts";
import { listingsDue, MAX_REPUBLISHED, republishBatch } from "./republish.ts";

const republishing = z.strictObject({
  cursor: z.string().max(100).default(""),
  limit: z.int().min(1).max(MAX_REPUBLISHED).default(MAX_REPUBLISHED),
});

export async function getRepublish(c: PageContext): Promise<Response> {
  return c.json({ due: await listingsDue(c.env.runtime) });
}

export async function postRepublish(c: PageContext): Promise<Response> {
  const { cursor, limit } = await readJson(c.req.raw, republishing);
  return c.json(await republishBatch(c.env.runtime, cursor, limit));
}

export async function getBusinesses(c: PageContext): Promise<Response> {
  const { items, next_cursor } = await listBusinesses(c.env.runtime.db, readQuery(c.req.raw, businessesQuery));
  return c.json({ businesses: items, next_cursor });
}

export async function getBusiness(c: PageContext, id: string): Promise<Response> {
  return c.json(businessView(await findBusiness(c.env.runtime.db, id)));
}

export async function patchBusiness(c: PageContext, id: string): Promise<Response> {
  const changes = await readJson(c.req.raw, recordChanges);
  return c.json(businessView(await editBusiness(c.env.runtime, "admin", id, changes)));
}

export async function getDeals(c: PageContext): Promise<Response> {
  const { items, next_cursor } = await listDeals(c.env.runtime.db, readQuery(c.req.raw, dealsQuery));
  return c.json({ deals: items, next_cursor });
}

export async function getDeal(c: PageContext, id: string): Promise<Response> {
  return c.json(dealView(await findDeal(c.env.runtime.db, id)));
}

export async function patchDeal(c: PageContext, id: string): Promise<Response> {
  const changes = await readJson(c.req.raw, recordChanges);
  return c.json(dealView(await editDeal(c.env.runtime, "admin", id, changes)));
}
