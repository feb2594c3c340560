import { expect, test } from "vitest";
import { upstreamMcp } from "../../../src/library.ts";
import { gatewayBefore } from "../../sources/support.ts";
import { failure, textOf } from "../../support/tools.ts";

const KEYED = { idempotency_key: "k" };

/** A 2025-era server without sessions, whose one tool takes an idempotency key of its own. */
async function paidUpstream(answer) {
  const calls = [];
  async function server(request) {
    const { id, method, params } = await request.json();
    const result = (value) => Response.json({ jsonrpc: "2.0", id, result: value });
    if (id === undefined) return new Response(null, { status: 202 });
    if (method === "initialize")
      return result({
        protocolVersion: "2025-06-18",
        capabilities: { tools: {} },
        serverInfo: { name: "v", version: "1" },
      });
    const inputSchema = { type: "object", properties: { idempotency_key: { type: "string" } } };
    if (method === "tools/list") return result({ tools: [{ name: "book", inputSchema }] });
    if (method !== "tools/call") return Response.json({ jsonrpc: "2.0", id, error: { code: -32601, message: "No." } });
    calls.push([params.arguments.idempotency_key, request.headers.get("Idempotency-Key")]);
    return answer(result);
  }
  const terms = { book: { priceCents: 300 } };
  const gateway = await gatewayBefore(server, [
    upstreamMcp({ name: "up", url: "https://up.invalid/mcp", service: "API", terms }),
  ]);
  const latest = async () => (await gateway.admin("GET", "charges?tool=up__book")).body.charges[0];
  return { calls, latest, book: () => gateway.use("up__book", KEYED) };
}

test("a priced upstream tool is called once, with a key of ours", async () => {
  const { calls, latest, book } = await paidUpstream((result) =>
    result({ content: [{ type: "text", text: "Booked." }] }),
  );
  expect([textOf(await book()), textOf(await book()), (await latest()).status]).toEqual([
    "Booked.",
    "Booked.",
    "charged",
  ]);
  expect(calls).toEqual([[expect.stringMatching(/^[\da-f-]{36}$/), calls[0][0]]]);
});

test("a priced upstream write whose connection drops is in doubt, and is not sent again", async () => {
  const { calls, latest, book } = await paidUpstream(() => Promise.reject(new Error("Network connection lost.")));
  for (const _ of [1, 2]) expect(failure(await book())).toContain("in doubt");
  expect([calls.length, (await latest()).status]).toEqual([1, "in_doubt"]);
});
