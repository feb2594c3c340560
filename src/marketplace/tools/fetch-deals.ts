import * as z from "zod";
import { defineTool } from "../../library.ts";
import { dealCard } from "../listings/cards.ts";
import { dealsWidget } from "../widget/widgets.ts";
import { FREE_TOOL, fetchArguments, fetchPage, pageFields } from "./fetch-page.ts";

export const fetchDeals = defineTool({
  ...FREE_TOOL,
  name: "fetch_deals",
  title: "Find deals",
  description:
    "Lists current offers from local businesses in one sector. Free. Call resolve_sector_id first for the sector_id and the attribute names. " +
    "Who offers a deal stays hidden, shown as [hidden] in its text, until match_buyer is called with its deal_id. " +
    "Gives 20 results by default and at most 100, in no ranked order: narrow with location, attributes (price_cents takes min and max) and query, " +
    "or go on with next_cursor. If there are no deals, try fetch_profiles.",
  input: fetchArguments,
  output: z.object({ deals: z.array(dealCard), ...pageFields }),
  widget: dealsWidget,
  handler: (args, context) => fetchPage("deals", args, context),
});
