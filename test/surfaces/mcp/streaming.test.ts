import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { MODERN } from "../../support/gateway.ts";
import { eventsIn, failure, READ_ONLY, serving, tool } from "../../support/tools.ts";

const STREAM = { Accept: "application/json, text/event-stream" };
const INITIALIZE = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "test", version: "1" } };
const META = "io.modelcontextprotocol/";

const chatty = tool("chatty", {
  async handler(_args, { progress, log }) {
    await progress(1, 2, "half way");
    await log("info", "detail");
    await log("error", "trouble");
    return "done";
  },
});
const summary = (reply) =>
  eventsIn(reply.text).map(({ params, result }) => params?.message ?? params?.data ?? result.content[0].text);

describe("notifications", () => {
  const params = { name: "chatty", _meta: { progressToken: "p" } };

  test("stream ahead of the result in both eras", async () => {
    const shop = await serving([chatty]);
    const legacy = await shop.rpc(shop.key, "tools/call", params, STREAM);
    expect(legacy.headers.get("Content-Type")).toContain("text/event-stream");
    expect(summary(legacy)).toEqual(["half way", "detail", "trouble", "done"]);
    const _meta = { ...params._meta, [`${META}logLevel`]: "warning" };
    const modern = await shop.modern(shop.key, "tools/call", { ...params, _meta }, STREAM);
    expect(summary(modern)).toEqual(["half way", "trouble", "done"]);
  });

  test("are dropped for a client that takes only JSON", async () => {
    const shop = await serving([chatty]);
    for (const send of [shop.rpc, shop.modern])
      expect((await send(shop.key, "tools/call", params)).body.result.content[0].text).toBe("done");
  });

  test("follow the level that a session set", async () => {
    const shop = await serving([chatty]);
    const id = (await shop.rpc(shop.key, "initialize", INITIALIZE)).headers.get("Mcp-Session-Id");
    const headers = { ...STREAM, "Mcp-Session-Id": id };
    await shop.rpc(shop.key, "logging/setLevel", { level: "error" }, headers);
    expect(summary(await shop.rpc(shop.key, "tools/call", { name: "chatty" }, headers))).toEqual(["trouble", "done"]);
  });
});

describe("cancelling", () => {
  async function waitingTool() {
    const [started, aborted] = [Promise.withResolvers(), Promise.withResolvers()];
    const handler = async (_args, { signal, progress }) => {
      signal.addEventListener("abort", () => aborted.resolve("aborted"));
      await progress(0);
      started.resolve();
      await aborted.promise;
      return "too late";
    };
    const shop = await serving([tool("wait", { ...READ_ONLY, handler, priceCents: 100 })]);
    const charges = async () => (await shop.admin("GET", `charges?email=${shop.email}`)).body.charges;
    return { shop, charges, started: started.promise, aborted: aborted.promise };
  }

  test("by notification aborts the handler, and nothing is charged", async () => {
    const { shop, charges, started, aborted } = await waitingTool();
    const id = (await shop.rpc(shop.key, "initialize", INITIALIZE)).headers.get("Mcp-Session-Id");
    const headers = { "Mcp-Session-Id": id, Authorization: `Bearer ${shop.key}` };
    const call = shop.rpc(shop.key, "tools/call", { name: "wait" }, headers);
    await started;
    const cancellation = { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } };
    await shop.send("POST", "/mcp", cancellation, headers);
    expect([await aborted, (await call).text, await charges()]).toEqual(["aborted", "", []]);
  });

  test("by closing a 2026 stream aborts the handler", async () => {
    const { shop, charges, aborted } = await waitingTool();
    const _meta = { [`${META}protocolVersion`]: MODERN, [`${META}clientCapabilities`]: {}, progressToken: 1 };
    const response = await shop.fetch("/mcp", {
      method: "POST",
      headers: {
        ...STREAM,
        Authorization: `Bearer ${shop.key}`,
        "Content-Type": "application/json",
        "MCP-Protocol-Version": MODERN,
        "Mcp-Method": "tools/call",
        "Mcp-Name": "wait",
      },
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "wait", _meta } }),
    });
    await response.body.cancel();
    expect(await aborted).toBe("aborted");
    await vi.waitFor(async () => expect(await charges()).toEqual([]), { timeout: 10_000 });
  });
});

describe("a tool's questions in the 2026 era", () => {
  const order = tool("order", {
    priceCents: 250,
    async handler(_args, { ask }) {
      const size = await ask("Which size?", z.object({ size: z.enum(["S", "L"]) }));
      if (size.action !== "accept") return size.action;
      const count = await ask("How many?", z.object({ count: z.int() }));
      return `${count.content.count} of ${size.content.size}`;
    },
  });
  const _meta = { [`${META}clientCapabilities`]: { elicitation: { form: {} } } };
  const begin = (shop) => shop.modern(shop.key, "tools/call", { name: "order", _meta });
  const answer = (shop, { body }, response, changes = {}, key = shop.key) =>
    shop.modern(key, "tools/call", {
      name: "order",
      _meta,
      requestState: body.result.requestState,
      inputResponses: { [Object.keys(body.result.inputRequests)[0]]: response },
      ...changes,
    });

  test("are asked one by one, and the call is charged once", async () => {
    const shop = await serving([order]);
    const first = await begin(shop);
    expect(first.body.result.resultType).toBe("input_required");
    expect(Object.values(first.body.result.inputRequests)[0].params.message).toBe("Which size?");
    const second = await answer(shop, first, { action: "accept", content: { size: "L" } });
    const done = await answer(shop, second, { action: "accept", content: { count: 3 } });
    expect(done.body.result.content[0].text).toBe("3 of L");
    expect((await shop.admin("GET", `charges?email=${shop.email}`)).body.charges).toHaveLength(1);
  });

  test("can be declined, and an answer is validated", async () => {
    const shop = await serving([order]);
    const first = await begin(shop);
    expect((await answer(shop, first, { action: "decline" })).body.result.content[0].text).toBe("decline");
    expect(failure((await answer(shop, first, { action: "accept", content: { size: "XXL" } })).body.result)).toContain(
      "size",
    );
  });

  test("carry a state that is good for one builder's one call", async () => {
    const shop = await serving([order]);
    const first = await begin(shop);
    const decline = { action: "decline" };
    for (const reply of [
      await answer(shop, first, decline, { requestState: `x${first.body.result.requestState}` }),
      await answer(shop, first, decline, { arguments: { other: 1 } }),
      await answer(shop, first, decline, {}, (await shop.issueKey()).key),
    ])
      expect(reply.body.error.message).toContain("requestState");
  });

  test("are refused plainly where the client cannot answer", async () => {
    const shop = await serving([order]);
    expect((await shop.modern(shop.key, "tools/call", { name: "order" })).body.error.code).toBe(-32021);
    expect(failure(await shop.use("order"))).toContain("question");
  });
});
