// Calls for the upstream's orders, through a gateway or directly, and what their replies must hold.
import assert from "node:assert/strict";
import { z } from "zod";
import { type Client, checked, initializeCall, legacyClient, modernClient, sessionIdIn } from "../calls.ts";
import { type Call, type CheckedCall, cycle, type Reply, send } from "../load.ts";
import type { Server, Stage } from "../stage.ts";
import { documentOf, ordersOf, TOKEN, toolResultOf } from "./orders.ts";

export type Era = "2025" | "2026";
export type Kind = Era | "api";

const ACCOUNTS = 200;

/** Through the admin API, with the upstream's token among its secrets. */
export async function addSource(
  stage: Stage,
  worker: string,
  { url }: Server,
  { name, kind, tools }: { name: string; kind: Kind; tools: number },
): Promise<void> {
  const where = kind === "api" ? { document: documentOf(tools, `${url}api`) } : { mcp: `${url}${kind}/${tools}` };
  const source = { name, headers: { Authorization: `Bearer ${TOKEN}` }, ...where };
  await stage.admin(worker, "POST", "sources", z.object({ tools: z.literal(tools) }), source);
}

function assertOrders({ status, text }: Reply, account: number, kind: Kind): void {
  assert.equal(status, 200, text);
  const { result } = JSON.parse(/^data: (.+)$/m.exec(text)?.[1] ?? text);
  assert.deepEqual(result?.structuredContent, ordersOf(account), text);
  if (kind !== "api") assert.deepEqual(result.content, toolResultOf(account).content);
}

export function ordersCall(client: Client, name: string, account: number, kind: Kind): CheckedCall {
  const call = client("tools/call", { name, arguments: { account } });
  // Requests that are under way in one session need different ids.
  const body = JSON.stringify({ ...JSON.parse(call.body), id: account + 1 });
  return checked({ ...call, body }, (reply) => assertOrders(reply, account, kind));
}

/** Goes round the accounts, and round the tools that are named. */
export function ordersCalls(client: Client, names: readonly string[], kind: Kind): () => CheckedCall {
  const nextName = cycle(names);
  return cycle(Array.from({ length: ACCOUNTS }, (_, account) => ordersCall(client, nextName(), account, kind)));
}

/** A client of that era, with a session if it needs one. `adapt` changes each of its requests. */
export async function clientOf(
  era: Era,
  url: URL,
  [worker, key]: [worker: string, key: string],
  adapt = (call: Call): Call => call,
): Promise<Client> {
  const client =
    era === "2026"
      ? modernClient(worker, key)
      : legacyClient(worker, key, sessionIdIn(await send(url, adapt(initializeCall(worker, key)))));
  return (method, params) => adapt(client(method, params));
}
