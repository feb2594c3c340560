import * as z from "zod";
import { describeIssues } from "../../platform/errors.ts";
import type { JsonObject } from "../../platform/json.ts";
import type { PackContents } from "../../tools/pack.ts";
import type { Skipped } from "../../tools/pack-health.ts";
import { isAllowed } from "../selection.ts";
import { type Inventory, LISTS, type ListKind } from "./inventory.ts";
import type { UpstreamOptions } from "./options.ts";
import { UpstreamClient } from "./peer.ts";
import { upstreamPrompt, upstreamResource, upstreamTemplate } from "./resources-and-prompts.ts";
import { upstreamTool } from "./tool.ts";

/** What the gateway makes of an inventory. */
export interface UpstreamContents {
  inventory: Inventory;
  contents: Required<PackContents>;
  skipped: Skipped[];
}

export function contentsOf(options: UpstreamOptions, inventory: Inventory): UpstreamContents {
  const { revision, isModern, hasSessions, lists } = inventory;
  const client = new UpstreamClient(options, hasSessions ? undefined : { revision, isModern });
  const skipped: Skipped[] = [];

  function offered<Item extends { name: string; uri?: string; uriTemplate?: string }>(
    kind: ListKind,
    adopt: (client: UpstreamClient, listed: JsonObject) => Item,
  ): Item[] {
    const { method, id } = LISTS[kind];
    const { entries, shortfall } = lists[kind];
    if (shortfall) skipped.push({ name: method, reason: shortfall });
    const items = new Map<string | undefined, Item>();
    // A stored inventory may be from before the allow-list was narrowed.
    for (const listed of entries.filter((entry) => isAllowed(options, String(entry[id])))) {
      // One bad entry costs only itself.
      try {
        const item = adopt(client, listed);
        if (items.has(item[id])) throw new Error(`another is already offered as ${item[id]}`);
        items.set(item[id], item);
      } catch (error) {
        skipped.push({ name: String(listed[id]).slice(0, 200), reason: reasonFor(error).slice(0, 500) });
      }
    }
    return [...items.values()];
  }

  const contents = {
    tools: offered("tools", upstreamTool),
    resources: offered("resources", upstreamResource),
    resourceTemplates: offered("resourceTemplates", upstreamTemplate),
    prompts: offered("prompts", upstreamPrompt),
  };
  client.offer(contents.resources, contents.resourceTemplates);
  return { inventory, contents, skipped };
}

function reasonFor(error: unknown): string {
  if (error instanceof z.ZodError) return describeIssues(error);
  if (!(error instanceof Error)) return String(error);
  // A declaration's own remedy is for someone who can edit the tool.
  return error.cause instanceof Error ? error.cause.message : error.message;
}
