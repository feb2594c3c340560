// Which tools an address offers: the catalog's own, or the three that search it.
import type { Tool as ListedTool } from "@modelcontextprotocol/server";
import { type JsonObject, stringifyJson } from "../../platform/json.ts";
import type { CatalogEntry } from "../../tools/catalog.ts";
import { listedTool } from "../../tools/listing.ts";
import { INVALID_PARAMS } from "../../tools/protocol.ts";
import { isSearchAddress } from "../../tools/search/address.ts";
import type { Exchange } from "./exchange.ts";
import { ProtocolError } from "./rpc-error.ts";

const SEARCH_INSTRUCTIONS =
  "This server's tools are not listed. Find them, and any that is named below, with search_tools. " +
  "Run them with call_read_tool or call_write_tool.";

const loadSearch = () => import("../../tools/search/search-tools.ts");

export function instructionsOf({ authed, catalog }: Exchange): string | undefined {
  const ofPacks = catalog.instructionsFor(authed);
  return isSearchAddress(authed.request.url) ? [SEARCH_INSTRUCTIONS, ofPacks ?? []].flat().join("\n\n") : ofPacks;
}

const listedTexts = new WeakMap<ListedTool, string>();

/** As a JSON array. Each tool is written once, as a list can run to megabytes. */
export async function listTools({ authed, catalog }: Exchange): Promise<string> {
  const tools = isSearchAddress(authed.request.url)
    ? await (await loadSearch()).listSearchTools(authed, catalog)
    : (await catalog.list(authed, "tools")).map(({ item }) => listedTool(item, authed.runtime.settings));
  for (const tool of tools) if (!listedTexts.has(tool)) listedTexts.set(tool, stringifyJson(tool));
  return `[${tools.map((tool) => listedTexts.get(tool)).join()}]`;
}

/** The tool that a call reaches, and the arguments that are meant for it. */
export async function resolveCall(
  { authed, catalog }: Exchange,
  name: string,
  given: JsonObject | undefined,
): Promise<{ entry: CatalogEntry<"tools">; given?: JsonObject }> {
  const bySearch =
    isSearchAddress(authed.request.url) && (await (await loadSearch()).resolveSearchCall(authed, catalog, name, given));
  if (bySearch) return bySearch;
  const entry = await catalog.find(authed, "tools", name);
  if (entry) return { entry, given };
  throw new ProtocolError(INVALID_PARAMS, `Unknown tool: ${name.slice(0, 100)}. tools/list shows this key's tools.`);
}
