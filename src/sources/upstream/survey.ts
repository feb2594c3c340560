// Asks an upstream what it offers. The gateway does that in a session of its own, so the answer suits every builder.
import { METHOD_NOT_FOUND } from "@modelcontextprotocol/server";
import { z } from "zod";
import { describeIssues } from "../../platform/errors.ts";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { PackContents } from "../../tools/pack.ts";
import type { Skipped } from "../health.ts";
import { isAllowed } from "../selection.ts";
import { BadReply, RpcFailure } from "./failure.ts";
import { Link, type Session } from "./link.ts";
import type { UpstreamOptions } from "./options.ts";
import { Peer } from "./peer.ts";
import { upstreamPrompt, upstreamResource, upstreamTemplate } from "./readables.ts";
import { upstreamTool } from "./tool.ts";

export interface Survey {
  contents: Required<PackContents>;
  skipped: Skipped[];
  revision: string;
  server?: string;
}

const MAX_PAGES = 20;
const MAX_ITEMS = 1000;

const LISTS = {
  tools: { method: "tools/list", capability: "tools", id: "name" },
  resources: { method: "resources/list", capability: "resources", id: "uri" },
  resourceTemplates: { method: "resources/templates/list", capability: "resources", id: "uriTemplate" },
  prompts: { method: "prompts/list", capability: "prompts", id: "name" },
} as const;
type Kind = keyof typeof LISTS;

export async function survey(options: UpstreamOptions, runtime: Runtime, signal: AbortSignal): Promise<Survey> {
  const link = new Link(options, runtime, signal);
  // Some servers list a tool that asks only to a client that can be asked.
  const { session, capabilities, server } = await link.greet(Boolean(options.mayAsk?.length));
  const peer = new Peer(options, session);
  const skipped: Skipped[] = [];

  async function offered<Item extends { name: string; uri?: string; uriTemplate?: string }>(
    kind: Kind,
    adopt: (peer: Peer, listed: JsonObject) => Item,
  ): Promise<Item[]> {
    const { capability, id } = LISTS[kind];
    if (!capabilities[capability]) return [];
    const items = new Map<string | undefined, Item>();
    for await (const listed of entries(link, session, kind, skipped)) {
      const name = String(listed[id]);
      if (!isAllowed(options, name)) continue;
      if (items.size === MAX_ITEMS) {
        skipped.push({ name: LISTS[kind].method, reason: `only the first ${MAX_ITEMS} are offered` });
        break;
      }
      // One bad entry costs only itself.
      try {
        const item = adopt(peer, listed);
        if (items.has(item[id])) throw new Error(`another is already offered as ${item[id]}`);
        items.set(item[id], item);
      } catch (error) {
        skipped.push({ name: name.slice(0, 200), reason: reasonFor(error).slice(0, 500) });
      }
    }
    return [...items.values()];
  }

  const [tools, resources, resourceTemplates, prompts] = await Promise.all([
    offered("tools", upstreamTool),
    offered("resources", upstreamResource),
    offered("resourceTemplates", upstreamTemplate),
    offered("prompts", upstreamPrompt),
  ]).finally(() => link.end(session));
  peer.offer(resources, resourceTemplates);
  return { contents: { tools, resources, resourceTemplates, prompts }, skipped, revision: session.revision, server };
}

async function* entries(link: Link, session: Session, kind: Kind, skipped: Skipped[]): AsyncGenerator<JsonObject> {
  const { method } = LISTS[kind];
  let cursor: unknown;
  for (let page = 0; page < MAX_PAGES; page += 1) {
    const result = await link.send(session, { method, params: { cursor } }).catch((error: unknown) => {
      if (!(error instanceof RpcFailure) || kind === "tools") throw error;
      if (error.code !== METHOD_NOT_FOUND) skipped.push({ name: method, reason: error.message });
      return undefined;
    });
    if (!result) return;
    const listed = result[kind] ?? [];
    if (!Array.isArray(listed)) throw new BadReply(`sent an invalid reply to ${method}`);
    yield* listed.filter(isJsonObject);
    if (!result.nextCursor) return;
    cursor = result.nextCursor;
  }
  skipped.push({ name: method, reason: `only the first ${MAX_PAGES} pages are read` });
}

function reasonFor(error: unknown): string {
  if (error instanceof z.ZodError) return describeIssues(error);
  if (!(error instanceof Error)) return String(error);
  // A declaration's own remedy is for someone who can edit the tool.
  return error.cause instanceof Error ? error.cause.message : error.message;
}
