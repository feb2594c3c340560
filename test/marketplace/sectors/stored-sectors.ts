import { env } from "cloudflare:workers";
import { describeSector } from "../../../src/marketplace/sectors/changes.ts";
import { loadSectorIndex, loadSectorRows } from "../../../src/marketplace/sectors/store.ts";

export const AUTO = "/retail/auto";
export const VET = "/services/veterinary";
export const GROOMING = "/services/grooming";
export const HOME = "/services/home";
export const RESTAURANT = "/food/restaurant";
export const PHYSIO = "/health/physiotherapy";

export const NO_PLACES = { cities: [], areas: [] };

/** The sectors of a new gateway, as the admin API gives them, and its resolver. */
export async function newGatewaySectors() {
  const { sectors, builtIn, rows } = await loadSectorRows(env.DB);
  const { resolver } = await loadSectorIndex(env.DB);
  const rowOf = (id: string) => rows.find((row) => row.id === id);
  return { resolver, sectors: sectors.map((name) => describeSector(name, builtIn[name.id], rowOf(name.id))) };
}
