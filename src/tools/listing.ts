import type { Tool as ListedTool } from "@modelcontextprotocol/server";
import { formatCents } from "../platform/money.ts";
import type { Settings } from "../platform/settings.ts";
import { configured, type Tool } from "./tool.ts";
import { CURRENCY_META_KEY, PRICE_META_KEY } from "./widgets/protocol.ts";

const listings = new WeakMap<Tool, { settings: Settings; listed: ListedTool }>();

/** A tool as clients are shown it, worked out once. */
export function listedTool(tool: Tool, settings: Settings): ListedTool {
  const known = listings.get(tool);
  if (known?.settings === settings) return known.listed;
  const price = configured(tool.priceCents, settings);
  const quote = (price ?? 0) + (configured(tool.quotedCents, settings) ?? 0);
  const description = configured(tool.description, settings);
  const listed = {
    name: tool.name,
    title: tool.title,
    description: price
      ? `${description} Each successful call costs ${formatCents(price, settings.CURRENCY)}.`
      : description,
    inputSchema: tool.inputSchema as ListedTool["inputSchema"],
    outputSchema: tool.outputSchema,
    annotations: tool.annotations,
    icons: tool.icons,
    _meta: quote
      ? {
          ...tool.meta,
          [PRICE_META_KEY]: quote,
          ...(settings.CURRENCY !== "usd" && { [CURRENCY_META_KEY]: settings.CURRENCY }),
        }
      : tool.meta,
  };
  listings.set(tool, { settings, listed });
  return listed;
}
