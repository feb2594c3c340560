// Asks an upstream what it offers. The gateway does that in a session of its own, so the answer suits every builder.

import { METHOD_NOT_FOUND } from "@modelcontextprotocol/server";
import * as z from "zod";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { isAllowed } from "../selection.ts";
import type { Connection, Session } from "./connection.ts";
import { BadReply, RpcFailure } from "./failure.ts";
import type { UpstreamOptions } from "./options.ts";
import { EVERY_KIND } from "./questions.ts";

const MAX_PAGES = 20;
const MAX_ENTRIES = 1000;

export const LISTS = {
  tools: { method: "tools/list", capability: "tools", id: "name" },
  resources: { method: "resources/list", capability: "resources", id: "uri" },
  resourceTemplates: { method: "resources/templates/list", capability: "resources", id: "uriTemplate" },
  prompts: { method: "prompts/list", capability: "prompts", id: "name" },
} as const;
export type ListKind = keyof typeof LISTS;

const list = z.object({
  entries: z.array(z.custom<JsonObject>(isJsonObject)),
  /** Why there may be more. */
  shortfall: z.string().optional(),
});
type List = z.output<typeof list>;

/** Plain data, in the upstream's own words. */
export const inventoryShape = z.object({
  revision: z.string(),
  isModern: z.boolean(),
  hasSessions: z.boolean(),
  server: z.string().optional(),
  lists: z.object({ tools: list, resources: list, resourceTemplates: list, prompts: list }),
});
export type Inventory = z.output<typeof inventoryShape>;

export async function takeInventory(options: UpstreamOptions, connection: Connection): Promise<Inventory> {
  // Some servers list a tool that asks only to a client that can be asked.
  const { session, capabilities, server } = await connection.handshake(options.mayAsk?.length ? EVERY_KIND : {});
  const read = async (kind: ListKind): Promise<List> =>
    capabilities[LISTS[kind].capability] ? readList(options, connection, session, kind) : { entries: [] };
  const [tools, resources, resourceTemplates, prompts] = await Promise.all([
    read("tools"),
    read("resources"),
    read("resourceTemplates"),
    read("prompts"),
  ]).finally(() => connection.end(session));
  const { revision, isModern, id } = session;
  return {
    revision,
    isModern,
    hasSessions: id !== undefined,
    server,
    lists: { tools, resources, resourceTemplates, prompts },
  };
}

async function readList(
  options: UpstreamOptions,
  connection: Connection,
  session: Session,
  kind: ListKind,
): Promise<List> {
  const { method, id } = LISTS[kind];
  let entries: JsonObject[] = [];
  let cursor: unknown;
  for (let page = 0; page < MAX_PAGES; page += 1) {
    const result = await connection.send(session, { method, params: { cursor } }).catch((error: unknown) => {
      if (error instanceof RpcFailure && kind !== "tools") return error;
      throw error;
    });
    if (result instanceof RpcFailure) {
      return { entries, shortfall: result.code === METHOD_NOT_FOUND ? undefined : result.message };
    }
    const listed = result[kind] ?? [];
    if (!Array.isArray(listed)) throw new BadReply(`sent an invalid reply to ${method}`);
    entries = entries.concat(listed.filter(isJsonObject).filter((entry) => isAllowed(options, String(entry[id]))));
    if (entries.length > MAX_ENTRIES) {
      return { entries: entries.slice(0, MAX_ENTRIES), shortfall: `only the first ${MAX_ENTRIES} are offered` };
    }
    if (!result.nextCursor) return { entries };
    cursor = result.nextCursor;
  }
  return { entries, shortfall: `only the first ${MAX_PAGES} pages are read` };
}
