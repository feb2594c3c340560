// From a stored record to a tool, by the code that makes the tools of sources in TypeScript. An isolate loads that
// code for one kind of source at a time.
import { isJsonObject, parseExactJson } from "../../platform/json.ts";
import { requireCredential } from "../../tools/credential.ts";
import { repriceable, type Tool } from "../../tools/tool.ts";
import type { OperationRecord } from "../openapi/record.ts";
import { Servers } from "../openapi/servers.ts";
import type { ToolOverrides } from "../selection.ts";
import type { Upstream } from "../upstream/options.ts";
import { type Access, needOf } from "./access.ts";
import { Selection } from "./selection.ts";
import type { Source } from "./source.ts";
import type { Facts, RecordRow } from "./store.ts";

type Terms = Record<string, ToolOverrides>;
type Maker = (row: RecordRow, terms: Terms) => Tool;

export function cacheTagOf(name: string): string {
  return `source:${name}`;
}

export function upstreamOf({ name, settings }: Source, access: Access): Upstream {
  return { name, oauth: settings.oauth, ...access };
}

/** Throws an error whose message names the remedy, if neither the document nor `baseUrl` gives an address. */
export function serversOf({ api }: Pick<Facts, "api">, baseUrl: string | undefined): Servers {
  const operations = (api?.servers ?? []).map((server) => ({ server: server ?? undefined }) as OperationRecord);
  return new Servers({ server: api?.server, operations }, baseUrl, false);
}

/** The function that it gives throws an error that says why a record cannot be a tool. */
export async function toolMaker(source: Source, facts: Facts, access: Access): Promise<(row: RecordRow) => Tool> {
  const { name, settings } = source;
  const selection = new Selection(settings);
  const make = await (facts.api ? operationMaker : upstreamMaker)(source, facts, access);

  function termsOf({ operation, read_only }: RecordRow): Terms {
    const [priceCents, seconds] = [selection.priceOf(operation), read_only ? settings.cache_seconds : 0];
    const cache = { seconds, tags: [cacheTagOf(name)] };
    // A write may change what the reads return.
    const invalidates = !read_only && settings.cache_seconds > 0 ? cache.tags : undefined;
    return { "*": { invalidates, ...(priceCents > 0 && { priceCents }), ...(seconds > 0 && { cache }) } };
  }

  return (row) => repriceable(make(row, termsOf(row)));
}

async function operationMaker({ settings }: Source, facts: Facts, { headers, withSecrets }: Access): Promise<Maker> {
  const { operationTool } = await import("../openapi/operation-tool.ts");
  const servers = serversOf(facts, settings.url);
  const need = needOf(settings);
  return (row, terms) => {
    const operation: OperationRecord = JSON.parse(row.record);
    const options = { headers, followRedirects: settings.follow_redirects, terms };
    const { tool } = operationTool(row.name, operation, servers.of(operation), options);
    // The context is this call's own, and nothing reads its `env` after the handler.
    const run: Tool["run"] = async (args, context) =>
      tool.run(args, Object.defineProperty(context, "env", { value: withSecrets(context.env) }));
    requireCredential(run, need);
    return { ...tool, run };
  };
}

async function upstreamMaker(source: Source, { mcp }: Facts, access: Access): Promise<Maker> {
  const [{ UpstreamClient }, { upstreamTool }] = await Promise.all([
    import("../upstream/client.ts"),
    import("../upstream/tool.ts"),
  ]);
  return (row, terms) => {
    const listed = parseExactJson(row.record);
    if (!mcp || !isJsonObject(listed)) throw new Error("its record is damaged");
    return upstreamTool(new UpstreamClient({ ...upstreamOf(source, access), terms }, mcp), listed, row.name);
  };
}
