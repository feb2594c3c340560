import type { Settings } from "../platform/settings.ts";
import type { Pack, ToolSummary } from "./pack.ts";
import { configured, isWrite, scopeOfTool, type Tool } from "./tool.ts";

const known = new WeakMap<readonly Tool[], { pack: Pack; settings: Settings; summaries: readonly ToolSummary[] }>();

/** The same array each time for the same tools. */
export function summariesOf(pack: Pack, tools: readonly Tool[], settings: Settings): readonly ToolSummary[] {
  const earlier = known.get(tools);
  if (earlier?.settings === settings && earlier.pack === pack) return earlier.summaries;
  const summaries = tools.map((tool) => ({
    name: tool.name,
    title: tool.title,
    description: configured(tool.description, settings),
    readOnly: !isWrite(tool),
    scope: scopeOfTool(pack.name, tool),
    priceCents: (configured(tool.priceCents, settings) ?? 0) + (configured(tool.quotedCents, settings) ?? 0),
  }));
  known.set(tools, { pack, settings, summaries });
  return summaries;
}
