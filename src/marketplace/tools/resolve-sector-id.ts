import * as z from "zod";
import { defineTool } from "../../library.ts";
import { overviewOf } from "../listings/overview.ts";
import { sectorIndex } from "../sectors/store.ts";
import { FREE_TOOL } from "./fetch-page.ts";

export const resolveSectorId = defineTool({
  ...FREE_TOOL,
  name: "resolve_sector_id",
  title: "Find the sector",
  description:
    'Start here. Turns what the user wants, such as "auto dealer Calgary" or "my dog is limping", into the sector_id for fetch_deals and fetch_profiles. Free. ' +
    "Also gives the city if one was named, how many deals and profiles there are, and the attribute names to filter by. " +
    "If sector_id is null there was no clear match: pick from sectors if one fits, and otherwise tell the user that it is not covered.",
  input: z.strictObject({
    intent: z
      .string()
      .trim()
      .min(1)
      .max(500)
      .describe("What the user wants in their own words, with their city if known; or a sector id."),
  }),
  output: z.object({
    sector_id: z.string().nullable().describe("Null when there is no clear match."),
    label: z.string().optional(),
    location: z.string().optional().describe("The city named in the intent. Pass it on as location."),
    deals: z.int().optional().describe("Live deals in the sector, within location if there is one."),
    profiles: z.int().optional().describe("Businesses in the sector, within location if there is one."),
    attributes: z.array(z.string()).optional().describe("The names that the attributes filter takes."),
    sectors: z
      .array(z.object({ sector_id: z.string(), label: z.string() }))
      .optional()
      .describe("Every sector, when there is no clear match."),
  }),
  async handler({ intent }, context) {
    const { resolver, cities } = await sectorIndex(context.runtime);
    const { sector, ranked, location } = resolver.resolve(intent, cities);
    if (!sector)
      return { sector_id: null, location, sectors: ranked.map(({ id, label }) => ({ sector_id: id, label })) };
    const { validUntil, ...overview } = await overviewOf(context.db, sector.id, location);
    if (validUntil) context.cacheUntil(validUntil);
    return { sector_id: sector.id, label: sector.label, location, ...overview };
  },
});
