// One revision of a source, as the catalog uses it. It loads nothing until it is asked.
import { logEvent } from "../../platform/log.ts";
import { formatCents } from "../../platform/money.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Settings } from "../../platform/settings.ts";
import type { ToolSummary } from "../../tools/pack.ts";
import type { StoredPack } from "../../tools/stored-pack.ts";
import type { Tool } from "../../tools/tool.ts";
import { needOf, openAccess } from "./access.ts";
import { Selection } from "./selection.ts";
import type { Source } from "./source.ts";
import { type Facts, type RecordRow, recordRows, toolRows } from "./store.ts";
import { toolMaker } from "./tools.ts";

interface LiveSource extends Source {
  snapshot_id: string;
  facts: Facts;
  /** The one whose call the source was read for. */
  tool: RecordRow | null;
}

export function storedPack(source: LiveSource, { CURRENCY }: Settings): StoredPack {
  const { name, settings, snapshot_id, facts, tool: first } = source;
  const selection = new Selection(settings);
  const tools = new Map<string, Tool>();
  let maker: ((row: RecordRow) => Tool) | undefined;
  let summaries: readonly ToolSummary[] | undefined;
  let listed: readonly Tool[] | undefined;

  async function load(runtime: Runtime, names: readonly string[]): Promise<void> {
    const missing = names.filter((one) => !tools.has(one));
    if (missing.length === 0) return;
    const isAtHand = first && missing.length === 1 && missing[0] === first.name;
    const [rows, make] = await Promise.all([
      isAtHand ? [first] : recordRows(runtime.db, snapshot_id, missing),
      maker ?? openAccess(runtime, source).then((access) => toolMaker(source, facts, access)),
    ]);
    maker = make;
    for (const row of rows.filter((one) => selection.offers(one) && !tools.has(one.name))) {
      try {
        tools.set(row.name, make(row));
      } catch (error) {
        // It was a tool when it was stored, under another address or other headers.
        logEvent("source_tool_skipped", { tool: row.name, reason: error instanceof Error ? error.message : "" });
      }
    }
  }

  async function summarize({ db }: Runtime): Promise<readonly ToolSummary[]> {
    if (summaries) return summaries;
    const offered = (await toolRows(db, snapshot_id)).filter((row) => !row.problem && selection.offers(row));
    summaries ??= offered.map((row) => ({
      name: row.name,
      title: row.title ?? undefined,
      description: row.description,
      readOnly: Boolean(row.read_only),
      scope: `${name}:${row.read_only ? "read" : "write"}`,
      priceCents: selection.priceOf(row.operation),
    }));
    return summaries;
  }

  const dearest = Math.max(settings.price_cents, ...Object.values(settings.prices));
  return {
    name,
    description: `The tools of ${name}${dearest > 0 ? `, at up to ${formatCents(dearest, CURRENCY)} a call` : ""}.`,
    scopes: settings.writes ? [`${name}:read`, `${name}:write`] : [`${name}:read`],
    credential: needOf(settings),
    summaries: summarize,
    async find(runtime, toolName) {
      if (!tools.has(toolName)) await load(runtime, [toolName]);
      return tools.get(toolName);
    },
    async list(runtime) {
      if (listed) return listed;
      const names = (await summarize(runtime)).map((summary) => summary.name);
      const before = tools.size;
      await load(runtime, names);
      // The source was removed meanwhile, and those that had been called are not a list.
      if (tools.size === before && before < names.length && (await toolRows(runtime.db, snapshot_id)).length === 0)
        return [];
      listed = names.flatMap((one) => tools.get(one) ?? []);
      return listed;
    },
  };
}
