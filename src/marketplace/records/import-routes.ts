import type { PageContext } from "../../library.ts";
import { readJson } from "../../library-lazy.ts";
import { businessBatch, dealBatch } from "../import-rows.ts";
import { importBusinesses } from "./import-businesses.ts";
import { importDeals } from "./import-deals.ts";

export async function postBusinesses(c: PageContext): Promise<Response> {
  return c.json(await importBusinesses(c.env.runtime, await readJson(c.req.raw, businessBatch)));
}

export async function postDeals(c: PageContext): Promise<Response> {
  return c.json(await importDeals(c.env.runtime, await readJson(c.req.raw, dealBatch)));
}
