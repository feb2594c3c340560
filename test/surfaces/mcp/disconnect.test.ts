import { describe, expect, test, vi } from "vitest";
import { MODERN } from "../../support/gateway.ts";
import { READ_ONLY, serving, tool } from "../../support/tools.ts";

const INITIALIZE = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "test", version: "1" } };
const META = "io.modelcontextprotocol/";

/** Starts a priced read and drops its connection. `finish` lets the handler go on, and tells whether it was aborted. */
async function dropped({ streams = false, modern = false }) {
  const [started, proceed, ended] = [Promise.withResolvers(), Promise.withResolvers(), Promise.withResolvers()];
  async function handler(_args, { signal, progress }) {
    if (streams) await progress(0);
    started.resolve();
    await proceed.promise;
    await progress(1);
    ended.resolve(signal.aborted ? "aborted" : "ran to its end");
    return "Done.";
  }
  const shop = await serving([tool("slow", { ...READ_ONLY, priceCents: 100, handler })], { settle: false });
  const headers = {
    Authorization: `Bearer ${shop.key}`,
    "Content-Type": "application/json",
    Accept: "application/json, text/event-stream",
    "Mcp-Session-Id": (await shop.rpc(shop.key, "initialize", INITIALIZE)).headers.get("Mcp-Session-Id"),
    ...(modern && { "MCP-Protocol-Version": MODERN, "Mcp-Method": "tools/call", "Mcp-Name": "slow" }),
  };
  const envelope = modern && { [`${META}protocolVersion`]: MODERN, [`${META}clientCapabilities`]: {} };
  const params = { name: "slow", _meta: { progressToken: 1, ...envelope } };
  const body = JSON.stringify({ jsonrpc: "2.0", id: 7, method: "tools/call", params });
  const connection = new AbortController();
  const reply = shop.fetch("/mcp", { method: "POST", headers, body, signal: connection.signal });
  await started.promise;
  if (streams) await (await reply).body.cancel();
  else connection.abort();
  return {
    cancel: () =>
      shop.send(
        "POST",
        "/mcp",
        { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 7 } },
        headers,
      ),
    finish() {
      proceed.resolve();
      return ended.promise;
    },
    /** Known once the call has been recorded. */
    async owed(log) {
      await vi.waitFor(() => expect(JSON.stringify(log.mock.calls)).toContain("slow"), { timeout: 10_000 });
      return (await shop.admin("GET", `charges?email=${shop.email}`)).body.charges.filter(
        ({ status }) => status === "charged",
      );
    },
  };
}

describe.for([{}, { streams: true }])("a 2025 call whose connection drops (%j)", (options) => {
  test("runs to its end, and a read that nobody received is free", async () => {
    const log = vi.spyOn(console, "log");
    log.mockClear();
    const call = await dropped(options);
    expect([await call.finish(), await call.owed(log)]).toEqual(["ran to its end", []]);
  });

  test("can still be cancelled by notification", async () => {
    const call = await dropped(options);
    await call.cancel();
    expect(await call.finish()).toBe("aborted");
  });
});

test.for([false, true])("a 2026 call whose connection drops is cancelled (streams: %s)", async (streams) => {
  expect(await (await dropped({ modern: true, streams })).finish()).toBe("aborted");
});
