import { countOf, type Showcase } from "../../library.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { type SectorSummary, summariseSectors } from "../listings/sectors-resource.ts";

function describeCounts({ profiles, deals }: SectorSummary): string {
  return `${countOf(profiles, "business", "businesses")} · ${countOf(deals, "deal")}`;
}

/** Only counts: nothing here comes from a business's record. */
export const sectorShowcase: Showcase = {
  title: "Sectors",
  tags: [LISTINGS_TAG],
  async load(runtime) {
    return (await summariseSectors(runtime)).map((sector) => {
      const live = sector.profiles + sector.deals > 0;
      return { name: sector.label, detail: live ? describeCounts(sector) : "Nothing is listed", live };
    });
  },
};
