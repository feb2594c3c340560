import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { hasScope } from "../../builders/keys/scopes.ts";
import type { JsonObject } from "../../platform/json.ts";
import type { Catalog } from "../catalog.ts";
import { listedTool } from "../listing.ts";
import type { ToolSummary } from "../pack.ts";
import { MAX_RESULT_CHARACTERS } from "../result.ts";
import { isWrite } from "../tool.ts";
import { rankTools } from "./rank.ts";

/** Leaves space for the note. */
const MAX_TOOLS_CHARACTERS = MAX_RESULT_CHARACTERS - 2000;

/** The result of `search_tools`. Only the schemas of the tools that it returns are loaded. */
export async function findTools(
  authed: AuthenticatedRequest,
  catalog: Catalog,
  query: string,
  limit: number,
): Promise<JsonObject> {
  const granted = ({ scope }: { scope: string }): boolean => hasScope(authed.caller.scopes, scope);
  const ranked = rankTools(await catalog.summaries(authed), query, granted);

  async function describe({ name, scope, priceCents }: ToolSummary): Promise<JsonObject[]> {
    const entry = await catalog.find(authed, "tools", name);
    // The name may have gone since, or belong to a tool in code that hides this one.
    if (entry?.scope !== scope) return [];
    const { description, inputSchema } = listedTool(entry.item, authed.runtime.settings);
    const price = priceCents > 0 && { price_cents: priceCents };
    return [{ name, description, input_schema: inputSchema, read_only: !isWrite(entry.item), ...price }];
  }

  const found = (await Promise.all(ranked.slice(0, limit).map(describe))).flat();
  if (found.length === 0) return { tools: [], note: "No tool that this key may call matches. Try other words." };
  // A schema that was cut would mislead, so whole tools are left out instead.
  const tools: JsonObject[] = [];
  const leftOut: unknown[] = [];
  let size = 0;
  for (const tool of found) {
    const { length } = JSON.stringify(tool);
    if (tools.length > 0 && size + length > MAX_TOOLS_CHARACTERS) {
      leftOut.push(tool.name);
    } else {
      tools.push(tool);
      size += length;
    }
  }
  if (leftOut.length === 0) return { tools };
  return { tools, note: `These match too, but did not fit. Search for one by name: ${leftOut.join(", ")}.` };
}
