import * as z from "zod";
import { defineTool } from "../../library.ts";
import { profileCard } from "../listings/cards.ts";
import { profilesWidget } from "../widget/widgets.ts";
import { FREE_TOOL, fetchArguments, fetchPage, pageFields } from "./fetch-page.ts";

export const fetchProfiles = defineTool({
  ...FREE_TOOL,
  name: "fetch_profiles",
  title: "Find businesses",
  description:
    "Lists anonymous profiles of local businesses in one sector, whether or not they have a deal. Free. " +
    "Call resolve_sector_id first for the sector_id and the attribute names. " +
    "A business's name and contact details stay hidden until match_buyer is called with its profile_id. " +
    "Gives 20 results by default and at most 100, in no ranked order: narrow with location, attributes and query, or go on with next_cursor.",
  input: fetchArguments,
  output: z.object({ profiles: z.array(profileCard), ...pageFields }),
  widget: profilesWidget,
  handler: (args, context) => fetchPage("profiles", args, context),
});
