import * as z from "zod";
import { defineTool } from "../../library.ts";
import { dealCard } from "../listings/cards.ts";
import { dealsWidget } from "../widget/widgets.ts";
import { fetchArguments } from "./fetch-arguments.ts";
import { FREE_TOOL, fetchPage, pageFields } from "./fetch-page.ts";

export const fetchDeals = defineTool({
  ...FREE_TOOL,
  name: "fetch_deals",
  title: "Find deals",
  description:
    "Lists current offers from local businesses in one sector. Free. Call resolve_sector_id first for the sector_id, query and attribute names. " +
    "Who offers a deal stays hidden, shown as [hidden] in its text, until match_buyer is called with its deal_id. " +
    "Cards have tags, an area and contact, the ways to reach the business that a match gives. " +
    "Gives 20 results by default and at most 100, in no ranked order unless sort is price_asc, price_desc or distance. " +
    "Narrow with query, location, attributes (price_cents takes min and max) or near and radius_km, or go on with next_cursor. " +
    "If there are no deals, try fetch_profiles.",
  input: fetchArguments,
  output: z.object({ deals: z.array(dealCard), ...pageFields }),
  widget: dealsWidget,
  handler: (args, context) => fetchPage("deals", args, context),
});
