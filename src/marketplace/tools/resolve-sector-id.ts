import * as z from "zod";
import { defineTool, type Runtime } from "../../library.ts";
import { type KnownCounts, overviewOf } from "../listings/overview.ts";
import { findPlace } from "../listings/places.ts";
import { summariseSectors } from "../listings/sectors-resource.ts";
import { survey } from "../listings/survey.ts";
import { EVERY_LISTING } from "../listings/terms.ts";
import type { Resolution } from "../sectors/intent.ts";
import { type SectorName, sectorIndex } from "../sectors/store.ts";
import { FREE_TOOL } from "./fetch-page.ts";

const MAX_GUESSES = 5;
const MAX_OFFERED = 10;

/** The best guesses and then the fullest sectors, with their labels. The other sectors with listings follow as bare ids. */
async function choices(
  runtime: Runtime,
  guesses: readonly SectorName[],
  all: readonly SectorName[],
  known: KnownCounts | undefined,
): Promise<{ sectors: { sector_id: string; label: string }[]; other_sector_ids?: string[] }> {
  const summaries = known
    ? all.map(({ id }) => ({ sector_id: id, deals: 0, profiles: 0, ...known.countsOf(id, [EVERY_LISTING]) }))
    : await summariseSectors(runtime);
  const listed = summaries
    .filter(({ deals, profiles }) => deals + profiles > 0)
    .sort((a, b) => b.deals + b.profiles - a.deals - a.profiles);
  const ids = [
    ...new Set([
      ...guesses.slice(0, MAX_GUESSES).map(({ id }) => id),
      ...listed.map(({ sector_id }) => sector_id),
      ...all.slice(0, MAX_OFFERED).map(({ id }) => id),
    ]),
  ];
  const labels = new Map(all.map(({ id, label }) => [id, label]));
  const others = ids.slice(MAX_OFFERED).filter((id) => listed.some(({ sector_id }) => sector_id === id));
  return {
    sectors: ids.slice(0, MAX_OFFERED).map((id) => ({ sector_id: id, label: labels.get(id) ?? id })),
    other_sector_ids: others.length > 0 ? others : undefined,
  };
}

/** "Downtown Guelph" is Guelph when only another city has an area called Downtown. */
async function locationOf(runtime: Runtime, { location, city }: Resolution): Promise<string | undefined> {
  if (location === undefined || city === undefined) return location;
  return (await findPlace(runtime, location)).areas.length > 0 ? location : city;
}

export const resolveSectorId = defineTool({
  ...FREE_TOOL,
  name: "resolve_sector_id",
  title: "Find the sector",
  description:
    'Start here. Turns what the user wants, such as "auto dealer Calgary" or "my dog is limping", into the sector_id for fetch_deals and fetch_profiles. Free. ' +
    "Pass on the location and query that it gives. Also says how many deals and profiles there are, and the attribute names to filter by. " +
    "If sector_id is null there was no clear match: pick from sectors or other_sector_ids if one fits, and otherwise tell the user that it is not covered.",
  input: z.strictObject({
    intent: z
      .string()
      .trim()
      .min(1)
      .max(500)
      .describe("What the user wants in their own words, with their city or area if known; or a sector id."),
  }),
  output: z.object({
    sector_id: z.string().nullable().describe("Null when there is no clear match."),
    label: z.string().optional(),
    location: z.string().optional().describe("The city or area named in the intent. Pass it on as location."),
    query: z.string().optional().describe("The cuisine, make, trade or speciality asked for. Pass it on as query."),
    cities: z.array(z.string()).optional().describe("Where the sector has listings, when it has none at location."),
    deals: z.int().optional().describe("Live deals in the sector, within location if there is one."),
    profiles: z.int().optional().describe("Businesses in the sector, within location if there is one."),
    attributes: z.array(z.string()).optional().describe("The names that the attributes filter takes."),
    sectors: z
      .array(z.object({ sector_id: z.string(), label: z.string() }))
      .optional()
      .describe("The likeliest sectors, when there is no clear match."),
    other_sector_ids: z.array(z.string()).optional().describe("The other sectors that have listings."),
  }),
  async handler({ intent }, context) {
    const [{ resolver, tagger, places, sectors }, known] = await sectorIndex(context.runtime, () =>
      survey(context.db, intent),
    );
    const resolution = resolver.resolve(intent, places);
    const { sector, guesses, request } = resolution;
    const location = await locationOf(context.runtime, resolution);
    if (!sector) return { sector_id: null, location, ...(await choices(context.runtime, guesses, sectors, known)) };
    const query = tagger.queryFor(sector.id, request);
    const { validUntil, ...overview } = await overviewOf(context.runtime, sector.id, location, known);
    if (validUntil) context.cacheUntil(validUntil);
    return { sector_id: sector.id, label: sector.label, location, query, ...overview };
  },
});
