// Asks an upstream what it offers. The gateway does that in a session of its own, so the answer suits every builder.

import * as z from "zod";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { METHOD_NOT_FOUND } from "../../tools/protocol.ts";
import { isAllowed } from "../selection.ts";
import type { Connection } from "./connection.ts";
import type { Endpoint } from "./endpoint.ts";
import { BadReply, RpcFailure, whatHappened } from "./failure.ts";
import { handshake, resume } from "./handshake.ts";
import type { UpstreamOptions } from "./options.ts";
import { EVERY_KIND } from "./shapes.ts";
import type { Session } from "./transport.ts";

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
  /** Absent for Streamable HTTP. */
  transport: z.literal("sse").optional(),
  server: z.string().optional(),
  lists: z.object({ tools: list, resources: list, resourceTemplates: list, prompts: list }),
});
export type Inventory = z.output<typeof inventoryShape>;

/** Where the reading of a list has got to. */
interface Position {
  pages: number;
  cursor?: unknown;
}

/** An inventory so far, as plain data, so that a later request can go on with it. */
export interface Reading {
  inventory: Inventory;
  /** It stays open meanwhile, as a cursor may hold only within it. */
  session: Session;
  /** Empty once the inventory is whole. */
  unread: Partial<Record<ListKind, Position>>;
}

export interface Reader {
  options: UpstreamOptions;
  endpoint: Endpoint;
  signal: AbortSignal;
  timeoutMs: number;
  mayReadPage(): boolean;
  toolsOnly?: boolean;
}

const KINDS = Object.keys(LISTS) as ListKind[];

export function isWhole({ unread }: Reading): boolean {
  return Object.keys(unread).length === 0;
}

export async function takeInventory(reader: Reader, earlier?: Reading): Promise<Reading> {
  const { connection, reading } = await (earlier ? reopen(reader, earlier) : begin(reader));
  try {
    await Promise.all(KINDS.map((kind) => readList(reader, connection, reading, kind)));
  } catch (error) {
    connection.end();
    // The session or a cursor may not have lasted.
    if (earlier && !reader.signal.aborted) return takeInventory(reader);
    throw error;
  }
  if (isWhole(reading) || connection.transport.kind === "sse") connection.end();
  return reading;
}

type Opened = { connection: Connection; reading: Reading };

async function begin({ options, endpoint, signal, timeoutMs, toolsOnly }: Reader, from?: "sse"): Promise<Opened> {
  // Some servers list a tool that asks only to a client that can be asked.
  const offered = options.mayAsk?.length ? EVERY_KIND : {};
  const greeting = { signal, from, capabilities: offered, patienceMs: Math.ceil(timeoutMs / 2) };
  const { connection, capabilities, server } = await handshake(endpoint, greeting);
  const { session, transport } = connection;
  const isSse = transport.kind === "sse";
  const declared = KINDS.filter((kind) => capabilities[LISTS[kind].capability]);
  // A server that declares nothing at all is there for its tools.
  const kinds = declared.length > 0 && !toolsOnly ? declared : ["tools"];
  const inventory: Inventory = {
    ...{ revision: session.revision, isModern: session.isModern, server },
    hasSessions: isSse || session.id !== undefined,
    transport: isSse ? "sse" : undefined,
    lists: {
      tools: { entries: [] },
      resources: { entries: [] },
      resourceTemplates: { entries: [] },
      prompts: { entries: [] },
    },
  };
  return {
    connection,
    reading: { inventory, session, unread: Object.fromEntries(kinds.map((kind) => [kind, { pages: 0 }])) },
  };
}

async function reopen(reader: Reader, reading: Reading): Promise<Opened> {
  if (reading.inventory.transport === "sse") return { ...(await begin(reader, "sse")), reading };
  return { connection: resume(reader.endpoint, reading.session, reader.signal), reading };
}

async function readList(reader: Reader, connection: Connection, reading: Reading, kind: ListKind): Promise<void> {
  const { inventory, unread } = reading;
  const list = inventory.lists[kind];
  for (let position = unread[kind]; position; position = unread[kind]) {
    if (!reader.mayReadPage()) return;
    const { method } = LISTS[kind];
    const { cursor } = position;
    const next = await connection
      .send({ method, params: { cursor } })
      .then((page) => addPage(reader.options, list, kind, page, position))
      .catch((error: unknown) => {
        const isUnknownMethod = error instanceof RpcFailure && error.code === METHOD_NOT_FOUND;
        // Some servers mean "no more" by an empty cursor, and then refuse it.
        if (isUnknownMethod || (cursor === "" && error instanceof RpcFailure)) return undefined;
        // Trouble with another list does not cost the tools.
        if (kind === "tools") throw error;
        list.shortfall = error instanceof RpcFailure ? error.message : `the server ${whatHappened(error)}`;
        return undefined;
      });
    if (next) unread[kind] = next;
    else delete unread[kind];
  }
}

/** Returns where to go on, unless the list has ended. */
function addPage(
  options: UpstreamOptions,
  list: List,
  kind: ListKind,
  page: JsonObject,
  at: Position,
): Position | undefined {
  const { method, id } = LISTS[kind];
  const { [kind]: listed = [], nextCursor } = page;
  if (!Array.isArray(listed)) throw new BadReply(`sent an invalid reply to ${method}`);
  // Pages overlap when a list changes while it is read.
  const known = new Set(list.entries.map((entry) => entry[id]));
  const added = listed.filter(isJsonObject).filter((entry) => !known.has(entry[id]));
  const entries = list.entries.concat(added.filter((entry) => isAllowed(options, String(entry[id]))));
  list.entries = entries.slice(0, MAX_ENTRIES);
  if (entries.length > MAX_ENTRIES) list.shortfall = `only the first ${MAX_ENTRIES} are offered`;
  // An empty text is a cursor like any other. A server that means "no more" by it starts again from the first page.
  const hasStartedAgain =
    (at.cursor === "" || at.cursor === nextCursor) && (added.length < listed.length || added.length === 0);
  const isEndless = at.cursor === "" && nextCursor === "";
  if (nextCursor === undefined || hasStartedAgain || isEndless || list.shortfall) return undefined;
  if (at.pages + 1 < MAX_PAGES) return { pages: at.pages + 1, cursor: nextCursor };
  list.shortfall = `only the first ${MAX_PAGES} pages are read`;
  return undefined;
}
