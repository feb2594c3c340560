import { z } from "zod";
import { fillListings } from "../../test/support/generated-listings.ts";
import type { Stage } from "../stage.ts";
import { CITIES, LISTINGS, SECTOR } from "./measure.ts";

/** Gives the stage's `gateway` listings to search, a business to match, and a key whose budget no run can spend. */
export async function stockMarketplace(stage: Stage, email: string): Promise<{ key: string; profileId: string }> {
  await stage.migrate("gateway");
  await fillListings(await stage.miniflare.getD1Database("DB", "gateway"), 0, LISTINGS, CITIES);
  const rows = [{ name: "Sample Motors", sector_id: SECTOR, city: "City 1", phone: "403-555-0142" }];
  await stage.admin("gateway", "POST", "import/businesses", z.unknown(), { rows });
  const listed = z.object({ businesses: z.tuple([z.object({ profile_id: z.string() })]) });
  const [{ profile_id }] = (await stage.admin("gateway", "GET", "businesses", listed)).businesses;
  const key = await stage.issueKey("gateway", email);
  await stage.admin("gateway", "PATCH", `builders/${email}`, z.unknown(), { monthly_budget_cents: 1e12 });
  return { key, profileId: profile_id };
}
