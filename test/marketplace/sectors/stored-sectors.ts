import { env } from "cloudflare:workers";
import { type Sector, sectorSchema } from "../../../src/marketplace/sectors/sector.ts";

export const AUTO = "/retail/auto";
export const VET = "/services/veterinary";
export const GROOMING = "/services/grooming";
export const HOME = "/services/home";
export const RESTAURANT = "/food/restaurant";
export const PHYSIO = "/health/physiotherapy";

/** The sectors as the migrations leave them. */
export async function storedSectors(): Promise<Sector[]> {
  const { results } = await env.DB.prepare("SELECT id, label, vocabulary FROM sectors ORDER BY id").all<{
    id: string;
    label: string;
    vocabulary: string;
  }>();
  return results.map((row) => sectorSchema.parse({ ...row, vocabulary: JSON.parse(row.vocabulary) }));
}
