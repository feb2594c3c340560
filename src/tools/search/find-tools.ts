import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { hasScope } from "../../builders/keys/scopes.ts";
import type { JsonObject } from "../../platform/json.ts";
import { logFault } from "../../platform/log.ts";
import type { Catalog } from "../catalog.ts";
import { listedTool } from "../listing.ts";
import type { ToolSummary } from "../pack.ts";
import { MAX_RESULT_CHARACTERS } from "../result.ts";
import { isWrite } from "../tool.ts";
import { rankTools } from "./rank.ts";

/** Leaves space for the note. */
const MAX_TOOLS_CHARACTERS = MAX_RESULT_CHARACTERS - 3000;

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

  // One source's trouble must not hide the others' tools.
  const failed: string[] = [];
  const described = ranked.slice(0, limit).map((summary) =>
    describe(summary).catch((error: unknown) => {
      logFault("tool_load_failed", error, { tool: summary.name });
      failed.push(summary.name);
      return [];
    }),
  );
  const { tools, leftOut } = fitting((await Promise.all(described)).flat());
  const note = [
    failed.length > 0 && `These match, but cannot be loaded now: ${failed.join(", ")}.`,
    leftOut.length > 0 && `These match too, but did not fit. Search for one by name: ${leftOut.join(", ")}.`,
    tools.length + failed.length === 0 && "No tool that this key may call matches. Try other words.",
  ]
    .filter(Boolean)
    .join(" ");
  return note ? { tools, note } : { tools };
}

/** A schema that was cut would mislead, so whole tools are left out instead. */
function fitting(found: readonly JsonObject[]): { tools: JsonObject[]; leftOut: unknown[] } {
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
  return { tools, leftOut };
}
