import * as z from "zod";
import { defineTool } from "../../library.ts";
import { profileCard } from "../listings/cards.ts";
import { profilesWidget } from "../widget/widgets.ts";
import { fetchArguments } from "./fetch-arguments.ts";
import { FREE_TOOL, fetchPage, pageFields } from "./fetch-page.ts";

export const fetchProfiles = defineTool({
  ...FREE_TOOL,
  name: "fetch_profiles",
  title: "Find businesses",
  description:
    "Lists anonymous profiles of local businesses in one sector, whether or not they have a deal. Free. " +
    "Call resolve_sector_id first for the sector_id, query and attribute names. " +
    "A business's name and contact details stay hidden until match_buyer is called with its profile_id. " +
    "Choose by tags, area, distance_km and contact, the ways to reach the business that a match gives. " +
    "Gives 20 results by default and at most 100, in no ranked order unless sort is distance. " +
    "Narrow with query, location, attributes or near and radius_km, or go on with next_cursor.",
  input: fetchArguments,
  output: z.object({ profiles: z.array(profileCard), ...pageFields }),
  widget: profilesWidget,
  handler: (args, context) => fetchPage("profiles", args, context),
});
