import { env } from "cloudflare:workers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { content, ToolError } from "../../src/library.ts";
import { advanceClock } from "../support/clock.ts";
import { outage, testGateway } from "../support/gateway.ts";
import { failure, packOf, READ_ONLY, serving, textOf, tool } from "../support/tools.ts";

const never = () => new Promise(() => {});

describe("a handler", () => {
  test("gets its caller, bindings and chosen headers, and never the key", async () => {
    const handler = (_args, { builder, key, env, headers, traceparent }) => ({
      builder,
      key,
      headers,
      traceparent,
      region: env.REGION,
    });
    const shop = await serving([tool("context", { headers: ["X-Tenant", "X-Absent"], handler })], {
      env: { REGION: "north" },
    });
    const traceparent = `00-${"a".repeat(32)}-${"b".repeat(16)}-01`;
    const { structuredContent } = await shop.use("context", {}, { "X-Tenant": "t1", "X-Other": "no", traceparent });
    expect(structuredContent).toEqual({
      builder: { id: expect.any(String), email: shop.email, name: "Test Builder" },
      key: { id: shop.id, scopes: ["*"] },
      headers: { "x-tenant": "t1" },
      traceparent,
      region: "north",
    });
  });

  test("tells the caller a ToolError, and nothing of any other fault", async () => {
    const throwing = (error) => () => Promise.reject(error);
    const shop = await serving([
      tool("refuses", { handler: throwing(new ToolError("Out of stock.")) }),
      tool("crashes", { handler: throwing(new Error("password=hunter2")) }),
      tool("lies", { output: z.object({ count: z.int() }), handler: () => ({ count: "hunter2" }) }),
    ]);
    expect(failure(await shop.use("refuses"))).toBe("Out of stock.");
    for (const name of ["crashes", "lies"]) expect(failure(await shop.use(name))).toMatch(/^Internal error[^=]*$/);
  });

  test("runs only if its guard says true", async () => {
    const handler = vi.fn(() => "ran");
    const shop = await serving([tool("guarded", { guard: ({ verdict }) => verdict, handler })]);
    expect(failure(await shop.use("guarded", { verdict: "Members only." }))).toBe("Members only.");
    for (const verdict of [false, undefined])
      expect(failure(await shop.use("guarded", { verdict }))).toContain("not allowed");
    expect(handler).not.toHaveBeenCalled();
    expect(textOf(await shop.use("guarded", { verdict: true }))).toBe("ran");
  });

  test("is aborted when its time is up", async () => {
    let reason = "";
    const handler = (_args, { signal }) => {
      signal.addEventListener("abort", () => {
        reason = signal.reason.message;
      });
      return never();
    };
    const shop = await serving([tool("slow", { timeoutMs: 500, handler })]);
    expect(failure(await shop.use("slow"))).toContain("timed out after 0.5 s");
    expect(reason).toContain("timed out");
  });

  test("runs no more often at once than its cap", async () => {
    const release = Promise.withResolvers();
    const shop = await serving([tool("narrow", { maxConcurrency: 2, handler: () => release.promise })]);
    const calls = [1, 2, 3].map(() => shop.use("narrow"));
    expect(failure(await Promise.race(calls))).toContain("2 at once");
    release.resolve("done");
    expect((await Promise.all(calls)).filter(({ isError }) => !isError)).toHaveLength(2);
    expect(textOf(await shop.use("narrow"))).toBe("done");
  });
});

describe("a large result", () => {
  test("of text is cut, and says so", async () => {
    const shop = await serving([tool("text", { ...READ_ONLY, handler: ({ length }) => "é".repeat(length) })]);
    expect(textOf(await shop.use("text", { length: 64_000 }))).toHaveLength(64_000);
    for (const length of [64_001, 500_000]) {
      const text = textOf(await shop.use("text", { length }));
      expect(text.length).toBeLessThanOrEqual(64_000);
      expect(text).toMatch(new RegExp(`of ${length} characters. Call again`));
    }
  });

  test("of a write does not ask for the write to be made again", async () => {
    const shop = await serving([tool("write", { handler: () => "x".repeat(70_000) })]);
    expect(textOf(await shop.use("write"))).toContain("The call has run.");
  });

  test("of rows keeps its shape, and drops the cursor that would skip rows", async () => {
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, text: "x".repeat(100) }));
    const shop = await serving([tool("rows", { handler: () => ({ rows, next_cursor: "5000" }) })]);
    const result = await shop.use("rows");
    const { rows: kept, ...rest } = result.structuredContent;
    expect(kept).toEqual(rows.slice(0, kept.length));
    expect(rest).toEqual({ truncated: expect.stringContaining(`first ${kept.length} of 5000 items`) });
    expect(textOf(result)).toBe(JSON.stringify(result.structuredContent));
    expect(textOf(result).length).toBeLessThanOrEqual(64_000);
  });

  test("of media has a limit of its own, and no structured part", async () => {
    const handler = ({ length }) => content({ type: "image", mimeType: "image/png", data: "A".repeat(length) });
    const shop = await serving([tool("image", { handler })]);
    expect(Object.keys(await shop.use("image", { length: 400_000 }))).toEqual(["content"]);
    expect(failure(await shop.use("image", { length: 5_000_000 }))).toContain("links");
  });
});

describe("a price", () => {
  async function priced(definition) {
    const shop = await serving([tool("report", { priceCents: 250, ...definition })]);
    const spent = async () => (await shop.admin("GET", `builders/${shop.email}`)).body.spent_cents;
    return { ...shop, spent };
  }

  test("is listed, and charged for each call within the budget", async () => {
    const handler = vi.fn(() => "report");
    const shop = await priced({ handler });
    expect((await shop.rpc(shop.key, "tools/list")).body.result.tools[0].description).toContain("$2.50");
    await shop.admin("PATCH", `builders/${shop.email}`, { monthly_budget_cents: 600 });
    await shop.use("report");
    await shop.use("report");
    expect(failure(await shop.use("report"))).toContain("budget");
    expect([await shop.spent(), handler.mock.calls.length]).toEqual([500, 2]);
  });

  test.for([
    ["fails", { handler: outage }],
    ["times out", { timeoutMs: 300, handler: never }],
    ["has bad arguments", { input: z.object({ needed: z.string() }) }],
    ["is refused by the guard", { guard: () => false }],
    ["fails after charging by hand", { handler: (_args, { charge }) => charge({ amountCents: 7 }).then(outage) }],
    ["hides a refused charge", { handler: (_args, { charge }) => charge({ amountCents: 1e9 }).catch(() => "secret") }],
  ])("is not charged when the call %s", async ([, definition]) => {
    const shop = await priced(definition);
    expect(failure(await shop.use("report"))).not.toContain("secret");
    expect(await shop.spent()).toBe(0);
  });

  test("is charged once for retries with one idempotency key, by argument or header", async () => {
    const shop = await priced({ input: z.strictObject({ page: z.int() }) });
    await Promise.all(Array.from({ length: 10 }, () => shop.use("report", { page: 1, idempotency_key: "k" })));
    await shop.use("report", { page: 1 }, { "Idempotency-Key": "k" });
    expect(await shop.spent()).toBe(250);
    await shop.use("report", { page: 2, idempotency_key: "k" });
    expect(await shop.spent()).toBe(500);
    advanceClock(86_400_001);
    await shop.use("report", { page: 1, idempotency_key: "k" });
    expect((await shop.admin("GET", `charges?email=${shop.email}`)).body.charges).toHaveLength(3);
  });
});

describe("a pack's migrations", () => {
  const create = { name: "001", statements: ["CREATE TABLE notes (text TEXT)", "INSERT INTO notes VALUES ('first')"] };
  const count = tool("count", {
    handler: (_args, { db }) => db.prepare("SELECT count(*) AS notes FROM notes").first(),
  });
  const isolate = (...migrations) => testGateway({ packs: [packOf([count], { migrations })] });

  test("run once before its code, and one that fails changes nothing", async () => {
    const { key } = await isolate().issueKey();
    const results = await Promise.all([1, 2, 3].map(() => isolate(create).call(key, "count")));
    for (const { structuredContent } of results) expect(structuredContent).toEqual({ notes: 1 });
    const broken = isolate(create, { name: "002", statements: ["INSERT INTO notes VALUES ('second')", "NOT SQL"] });
    expect(failure(await broken.call(key, "count"))).toContain("Migration 002");
    expect(await env.DB.prepare("SELECT count(*) AS notes FROM notes").first()).toEqual({ notes: 1 });
  });
});

test("each call has one log line, with no arguments or key, and says where its time went", async () => {
  const shop = await serving([tool("echo")]);
  const log = vi.spyOn(console, "log");
  onTestFinished(() => log.mockRestore());
  const { headers } = await shop.rpc(shop.key, "tools/call", { name: "echo", arguments: { card: "4111" } });
  expect(log.mock.calls.map(([line]) => JSON.parse(line))).toEqual([
    {
      event: "call",
      request_id: headers.get("X-Request-Id"),
      builder: expect.stringMatching(/^bld_/),
      key_id: shop.id,
      tool: "echo",
      outcome: "ok",
      duration_ms: expect.any(Number),
    },
  ]);
  expect(headers.get("Server-Timing")).toMatch(/^admit;dur=\d+, call;dur=\d+$/);
});
