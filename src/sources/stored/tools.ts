// From a stored record to a tool, by the code that makes the tools of sources in TypeScript.
import { isJsonObject, parseExactJson } from "../../platform/json.ts";
import type { ToolContext } from "../../tools/context.ts";
import { requireCredential } from "../../tools/credential.ts";
import type { Tool } from "../../tools/tool.ts";
import { operationTool } from "../openapi/operation-tool.ts";
import type { OperationRecord } from "../openapi/record.ts";
import { Servers } from "../openapi/servers.ts";
import type { ToolOverrides } from "../selection.ts";
import { UpstreamClient } from "../upstream/client.ts";
import type { UpstreamOptions } from "../upstream/options.ts";
import { upstreamTool } from "../upstream/tool.ts";
import { type Access, needOf } from "./access.ts";
import { Selection } from "./selection.ts";
import type { Source } from "./source.ts";
import type { Facts, RecordRow } from "./store.ts";

export function cacheTagOf(name: string): string {
  return `source:${name}`;
}

export function upstreamOptionsOf({ name, settings }: Source, { url, headers }: Access): UpstreamOptions {
  return { name, url, headers, oauth: settings.oauth };
}

/** Throws an error whose message names the remedy, if neither the document nor `baseUrl` gives an address. */
export function serversOf({ api }: Pick<Facts, "api">, baseUrl: string | undefined): Servers {
  const operations = (api?.servers ?? []).map((server) => ({ server: server ?? undefined }) as OperationRecord);
  return new Servers({ server: api?.server, operations }, baseUrl, false);
}

/** The function that it returns throws an error that says why a record cannot be a tool. */
export function toolMaker(source: Source, facts: Facts, access: Access): (row: RecordRow) => Tool {
  const { name, settings } = source;
  const selection = new Selection(settings);
  const need = needOf(settings);
  const servers = facts.api && serversOf(facts, settings.url);

  function termsOf({ operation, read_only }: RecordRow): Record<string, ToolOverrides> {
    const [priceCents, seconds] = [selection.priceOf(operation), read_only ? settings.cache_seconds : 0];
    const cache = { seconds, tags: [cacheTagOf(name)] };
    // A write may change what the reads return.
    const invalidates = !read_only && settings.cache_seconds > 0 ? cache.tags : undefined;
    return { "*": { invalidates, ...(priceCents > 0 && { priceCents }), ...(seconds > 0 && { cache }) } };
  }

  function make(row: RecordRow): Tool {
    const terms = termsOf(row);
    if (servers) {
      const operation: OperationRecord = JSON.parse(row.record);
      const options = { headers: access.headers, followRedirects: settings.follow_redirects, terms };
      return operationTool(row.name, operation, servers.of(operation), options).tool;
    }
    const listed = parseExactJson(row.record);
    if (!facts.mcp || !isJsonObject(listed)) throw new Error("its record is damaged");
    return upstreamTool(
      new UpstreamClient({ ...upstreamOptionsOf(source, access), terms }, facts.mcp),
      listed,
      row.name,
    );
  }

  return (row) => {
    const tool = make(row);
    const run: Tool["run"] = async (args, context) => {
      const runtime = access.enter(context.runtime);
      const within: ToolContext = Object.create(context, { runtime: { value: runtime }, env: { value: runtime.env } });
      return tool.run(args, within);
    };
    requireCredential(run, need);
    return { ...tool, run };
  };
}
