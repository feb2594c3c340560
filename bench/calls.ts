// The requests that clients of each era send, and what their replies must hold.
import assert from "node:assert/strict";
import { z } from "zod";
import { type Call, type CheckedCall, type Reply, send } from "./load.ts";

const LEGACY = "2025-11-25";
const MODERN = "2026-07-28";

export type Client = (method: string, params: { name?: string; arguments?: object }) => Call;

function message(worker: string, key: string, method: string, params: object, headers: Record<string, string>): Call {
  return {
    worker,
    path: "/mcp",
    headers: { Authorization: `Bearer ${key}`, Accept: "application/json, text/event-stream", ...headers },
    body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
  };
}

export function modernClient(worker: string, key: string): Client {
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": MODERN,
    "io.modelcontextprotocol/clientCapabilities": {},
    "io.modelcontextprotocol/clientInfo": { name: "bench", version: "1.0.0" },
  };
  return (method, params) =>
    message(
      worker,
      key,
      method,
      { ...params, _meta },
      {
        "MCP-Protocol-Version": MODERN,
        "Mcp-Method": method,
        ...(params.name && { "Mcp-Name": params.name }),
      },
    );
}

export function legacyClient(worker: string, key: string, sessionId?: string): Client {
  const headers = { "MCP-Protocol-Version": LEGACY, ...(sessionId && { "Mcp-Session-Id": sessionId }) };
  return (method, params) => message(worker, key, method, params, headers);
}

export function initializeCall(worker: string, key: string): Call {
  const params = { protocolVersion: LEGACY, capabilities: {}, clientInfo: { name: "bench", version: "1.0.0" } };
  return message(worker, key, "initialize", params, {});
}

export function sessionIdIn({ headers }: Reply): string {
  return z.string().parse(headers["mcp-session-id"]);
}

export async function sessionClient(url: URL, worker: string, key: string): Promise<Client> {
  return legacyClient(worker, key, sessionIdIn(await send(url, initializeCall(worker, key))));
}

export function floorCall(search: object): Call {
  return { worker: "floor", path: "/deals", headers: {}, body: JSON.stringify(search) };
}

export function dealsCall(client: Client, search: object): Call {
  return client("tools/call", { name: "fetch_deals", arguments: search });
}

/** The floor's body, or a tool's structured result whether it came as JSON or as an event. */
export function resultOf({ status, text }: Reply): unknown {
  assert.equal(status, 200, text);
  const body = JSON.parse(/^data: (.*)$/m.exec(text)?.[1] ?? text);
  return body.result?.structuredContent ?? body.result ?? body;
}

const page = z.object({ deals: z.array(z.unknown()).length(20) });

export function dealsIn(reply: Reply): unknown[] {
  return page.parse(resultOf(reply)).deals;
}

/** The first reply is checked in full, and each later one must be the same text, which spares the load's own CPU. */
export function checked(call: Call, checkInFull: (reply: Reply) => void): CheckedCall {
  let known: string | undefined;
  return {
    ...call,
    check(reply) {
      if (reply.status === 200 && reply.text === known) return;
      checkInFull(reply);
      known = reply.text;
    },
  };
}

export function givingDeals(call: Call, expected: unknown[]): CheckedCall {
  return checked(call, (reply) => assert.deepEqual(dealsIn(reply), expected));
}
