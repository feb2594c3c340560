import * as z from "zod";
import { definePrompt, formatCents } from "../library.ts";
import { sectorList } from "./sectors/store.ts";
import { fold } from "./text.ts";

function startingWith(typed: string, options: readonly string[]): string[] {
  return options.filter((option) => ` ${fold(option)}`.includes(` ${fold(typed)}`)).sort();
}

export const findABusiness = definePrompt({
  name: "find_a_business",
  title: "Find a business",
  description: "Finds local businesses or deals for a need, and asks before paying for a match.",
  input: z.object({
    need: z.string().trim().min(1).max(500).describe("What you are looking for, such as a used pickup or a vet."),
    city: z.string().trim().max(200).optional().describe("Where."),
  }),
  complete: {
    need: async (typed, { runtime }) =>
      startingWith(
        typed,
        (await sectorList(runtime)).sectors.map(({ label }) => label),
      ),
    city: async (typed, { runtime }) => startingWith(typed, (await sectorList(runtime)).cities),
  },
  handler: ({ need, city }, { settings }) =>
    `Find me a local business for this: ${need}${city ? `, in ${city}` : ""}.\n\n` +
    "Use resolve_sector_id, then fetch_deals, and fetch_profiles if no deal fits. Show me the best few and how they differ. " +
    `A match costs ${formatCents(settings.LEAD_FEE_CENTS, settings.CURRENCY)}, so call match_buyer only once I have chosen one.`,
});
