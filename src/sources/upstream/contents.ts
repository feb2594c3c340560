import type { JsonObject } from "../../platform/json.ts";
import type { Context } from "../../tools/context.ts";
import type { PackContents } from "../../tools/pack.ts";
import type { Skipped } from "../../tools/pack-health.ts";
import type { Resource } from "../../tools/resource.ts";
import { scopeOfTool, type Tool } from "../../tools/tool.ts";
import { isAllowed } from "../selection.ts";
import { UpstreamClient } from "./client.ts";
import { type Inventory, LISTS, type ListKind } from "./inventory.ts";
import { publicNames } from "./names.ts";
import type { UpstreamOptions } from "./options.ts";
import { unlistedResource, upstreamPrompt, upstreamResource, upstreamTemplate } from "./resources-and-prompts.ts";
import { upstreamTool, widgetsOf } from "./tool.ts";

/** What the gateway makes of an inventory. */
export interface UpstreamContents {
  inventory: Inventory;
  contents: Required<PackContents>;
  /** The same, with the aliases that can be called but are not listed. */
  usable: PackContents;
  skipped: Skipped[];
  findResource(context: Context, uri: string): Resource | undefined;
}

export function contentsOf(options: UpstreamOptions, inventory: Inventory): UpstreamContents {
  const client = new UpstreamClient(options, inventory);
  const skipped: Skipped[] = [];
  // A stored inventory may be from before the allow-list was narrowed.
  const entriesOf = (kind: ListKind): JsonObject[] =>
    inventory.lists[kind].entries.filter((entry) => isAllowed(options, String(entry[LISTS[kind].id])));

  function offered<Item extends { name: string; uri?: string; uriTemplate?: string }>(
    kind: ListKind,
    adopt: (client: UpstreamClient, listed: JsonObject) => Item,
  ): Item[] {
    const { method, id } = LISTS[kind];
    const { shortfall } = inventory.lists[kind];
    if (shortfall) skipped.push({ name: method, reason: shortfall });
    const items = new Map<string | undefined, Item>();
    for (const listed of entriesOf(kind)) {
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

  function named<Item extends { name: string }>(
    kind: "tools" | "prompts",
    adopt: (client: UpstreamClient, listed: JsonObject, publicName: string) => Item,
  ): { items: Item[]; aliases: Item[] } {
    const names = publicNames(
      options,
      entriesOf(kind).map(({ name }) => String(name)),
    );
    const items = offered(kind, (_, listed) => adopt(client, listed, names.get(String(listed.name))?.name ?? ""));
    const aliasOf = new Map([...names.values()].map(({ name, alias }) => [name, alias]));
    const aliases = items.flatMap((item) => {
      const name = aliasOf.get(item.name);
      return name ? [{ ...item, name }] : [];
    });
    return { items, aliases };
  }

  const tools = named("tools", upstreamTool);
  const resources = offered("resources", upstreamResource);
  const resourceTemplates = offered("resourceTemplates", upstreamTemplate);
  const prompts = named("prompts", upstreamPrompt);
  client.uris.offer(resources, resourceTemplates);
  const contents = { tools: tools.items, resources, resourceTemplates, prompts: prompts.items };
  const usable = {
    ...contents,
    tools: [...tools.items, ...tools.aliases],

    // A result has the description that the server gives it, and never the listed one.
    prompts: [...prompts.items, ...prompts.aliases].map((prompt) => ({ ...prompt, description: undefined })),
  };
  const findResource = (context: Context, uri: string): Resource | undefined =>
    findUnlisted(client, tools.items, context, uri);
  return { inventory, contents, usable, skipped, findResource };
}

/** Undefined leaves the URI to the lists. */
function findUnlisted(
  client: UpstreamClient,
  tools: readonly Tool[],
  { key }: Context,
  uri: string,
): Resource | undefined {
  const { uris, options } = client;
  // Whoever may call a tool may read its widget.
  const showing = tools.filter((tool) => widgetsOf(tool.meta).includes(uri));
  const scopes = showing.map((tool) => scopeOfTool(options.name, tool));
  const scope = scopes.find((one) => key.hasScope(one));
  if (scope) return { ...unlistedResource(client, uri), scope };
  if (uris.isOffered(uri)) return undefined;
  const own = uris.toUpstream(uri);
  const isReadable = showing.length > 0 || uris.isOffered(uris.toPublic(own)) || uris.isAllowed(own);
  return isReadable ? unlistedResource(client, uri) : undefined;
}

export function reasonFor(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A declaration's own remedy is for someone who can edit the tool.
  return error.cause instanceof Error ? error.cause.message : error.message;
}
