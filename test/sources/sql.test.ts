import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { z } from "zod";
import { sqlTool } from "../../src/library.ts";
import { testGateway } from "../support/gateway.ts";

const declare = (sql, rest = {}) => sqlTool({ name: "query", description: "A query.", sql, ...rest });

async function serving(tools, options = {}) {
  const gateway = testGateway({ packs: [{ name: "shop", tools }], ...options });
  const { key } = await gateway.issueKey();
  return { gateway, key, call: (args, name = "query") => gateway.call(key, name, args) };
}

async function allPages(call, args = {}) {
  const pages = [];
  let cursor = null;
  do {
    const { structuredContent } = await call({ ...args, cursor });
    pages.push(structuredContent.rows);
    cursor = structuredContent.next_cursor;
  } while (cursor);
  return pages;
}

const COUNT_TO = "WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < :last) SELECT n";
const last = z.object({ last: z.int() });

beforeAll(() =>
  env.DB.exec("CREATE TABLE orders (id INTEGER PRIMARY KEY, owner TEXT, item TEXT UNIQUE CHECK (item <> ''))"),
);

describe("values", () => {
  test("are bound, whatever they hold", async () => {
    const { call } = await serving([declare("SELECT :text AS echo", { input: z.object({ text: z.string() }) })]);
    const texts = fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom("'; DROP TABLE orders; --", ":text", "?1"));
    await fc.assert(
      fc.asyncProperty(texts, async (text) => {
        expect((await call({ text })).structuredContent.rows).toEqual([{ echo: text }]);
      }),
      { seed: 5, numRuns: 40 },
    );
  });

  test("of each JSON type have a SQL form, and a BLOB comes back in base64", async () => {
    const input = z.object({ flag: z.boolean(), absent: z.string().optional(), list: z.array(z.int()) });
    const sql = "SELECT :flag AS flag, :absent AS absent, sum(value) AS total, x'6869' AS bytes FROM json_each(:list)";
    const { call } = await serving([declare(sql, { input })]);
    expect((await call({ flag: true, list: [1, 2, 4] })).structuredContent).toEqual({
      rows: [{ flag: 1, absent: null, total: 7, bytes: "aGk=" }],
    });
  });

  test("are not looked for in strings, quoted names or comments", async () => {
    const sql = `/* :a; */ SELECT 'it''s :b; ?' AS "c:d", :n + :n AS [e:f] -- DELETE :g\n;`;
    const { call } = await serving([declare(sql, { input: z.object({ n: z.int() }) })]);
    expect((await call({ n: 2 })).structuredContent.rows).toEqual([{ "c:d": "it's :b; ?", "e:f": 4 }]);
  });
});

describe("the builder's id", () => {
  const add = declare("INSERT INTO orders (owner, item) VALUES (:builder_id, :item) RETURNING owner", {
    name: "add",
    input: z.looseObject({ item: z.string() }),
    writes: true,
  });
  const mine = declare("SELECT item FROM orders WHERE owner = :builder_id", { input: z.looseObject({}) });

  test("keeps builders to their own rows, and no argument sets it", async () => {
    const { gateway, key, call } = await serving([add, mine]);
    const { owner } = (await call({ item: "kettle" }, "add")).structuredContent.rows[0];
    const other = await gateway.issueKey();
    await gateway.call(other.key, "add", { item: "teapot", builder_id: owner });

    expect((await call({})).structuredContent.rows).toEqual([{ item: "kettle" }]);
    const theirs = await gateway.call(other.key, "query", { builder_id: owner });
    expect(theirs.structuredContent.rows).toEqual([{ item: "teapot" }]);
    expect((await gateway.rpc(key, "tools/list")).text).not.toContain("builder_id");
  });

  test("a broken constraint is the caller's to fix", async () => {
    const { gateway, key, call } = await serving([add]);
    expect((await call({ item: "whisk" }, "add")).structuredContent.changes).toBe(1);
    const again = await gateway.send("POST", "/api/tools/add", { item: "whisk" }, { "X-API-Key": key });
    expect(again.status).toBe(409);
    expect(again.body.error).toContain("UNIQUE constraint failed: orders.item");
  });

  test("a read-only key cannot write", async () => {
    const { gateway } = await serving([add, mine]);
    const { key } = await gateway.issueKey({ scopes: ["shop:read"] });
    expect((await gateway.call(key, "add", { item: "ladle" })).content[0].text).toContain("shop:write");
  });
});

describe("paging", () => {
  test.for([
    [9, [9]],
    [10, [10]],
    [11, [10, 1]],
    [35, [10, 10, 10, 5]],
  ])("gives each of %i rows once, in order", async ([count, sizes]) => {
    const { call } = await serving([declare(`${COUNT_TO} FROM c ORDER BY n DESC`, { input: last, maxRows: 10 })]);
    const pages = await allPages(call, { last: count });
    expect(pages.map((page) => page.length)).toEqual(sizes);
    expect(pages.flat().map(({ n }) => n)).toEqual(Array.from({ length: count }, (_, index) => count - index));
  });

  test("takes a smaller limit and refuses a larger one", async () => {
    const { call } = await serving([declare(`${COUNT_TO} FROM c`, { input: last })]);
    expect((await call({ last: 500 })).structuredContent.rows).toHaveLength(100);
    expect((await call({ last: 500, limit: "3" })).structuredContent.rows).toHaveLength(3);
    expect((await call({ last: 500, limit: 101 })).content[0].text).toMatch(/limit.*100/);
  });

  test("leaves a statement's own limit alone, and still caps it", async () => {
    const input = last.extend({ limit: z.int() });
    const { call } = await serving([declare(`${COUNT_TO} FROM c LIMIT :limit`, { input, maxRows: 4 })]);
    expect((await allPages(call, { last: 50, limit: 6 })).map((page) => page.length)).toEqual([4, 2]);
  });

  test("refuses a cursor from other arguments, or a made-up one", async () => {
    const { call } = await serving([declare(`${COUNT_TO} FROM c`, { input: last, maxRows: 2 })]);
    const { next_cursor } = (await call({ last: 5 })).structuredContent;
    for (const args of [
      { last: 6, cursor: next_cursor },
      { last: 5, cursor: "-1.x" },
      { last: 5, cursor: "next" },
    ]) {
      expect((await call(args)).content[0].text).toContain("not from this query");
    }
  });

  test("ends a page early when its rows are large, and gets past a row that is too large by itself", async () => {
    const sql = `${COUNT_TO}, hex(zeroblob(iif(n = 4, 250000, 10000))) AS filler FROM c`;
    const { call } = await serving([declare(sql, { input: last })]);
    const pages = await allPages(call, { last: 8 });
    expect(pages.map((page) => page.map(({ n }) => n))).toEqual([[1, 2, 3], [4], [5, 6, 7], [8]]);
    expect(pages[1][0].filler).toMatch(/truncated: the first \d+ of 500000 characters]$/);
  });

  test("caps what a write returns, and says that all of it was done", async () => {
    const sql = `INSERT INTO orders (item) ${COUNT_TO} FROM c RETURNING id`;
    const { call } = await serving([declare(sql, { input: last, writes: true, maxRows: 2 })]);
    const { changes, rows, truncated } = (await call({ last: 5 })).structuredContent;
    expect([changes, rows.length]).toEqual([5, 2]);
    expect(truncated).toContain("first 2 of 5");
  });
});

test("a declared row is listed as the output, and hides other columns", async () => {
  const row = z.object({ n: z.int() });
  const { gateway, key, call } = await serving([
    declare(`${COUNT_TO}, 'x' AS cost FROM c`, { input: last, row, maxRows: 1 }),
  ]);
  const [listed] = (await gateway.rpc(key, "tools/list")).body.result.tools;
  expect(listed.outputSchema.properties.rows.items.required).toEqual(["n"]);
  expect(await allPages(call, { last: 2 })).toEqual([[{ n: 1 }], [{ n: 2 }]]);
});

describe("a failure", () => {
  test("in the statement is not shown to the caller", async () => {
    const { call } = await serving([declare("SELECT secret_column FROM orders")]);
    expect((await call({})).content[0].text).toBe("This tool's statement failed. The gateway's log has the cause.");
  });

  test("caused by an argument says so", async () => {
    const { call } = await serving([declare("SELECT 'a' LIKE :like", { input: z.object({ like: z.string() }) })]);
    expect((await call({ like: "%".repeat(51) })).content[0].text).toContain("pattern too complex");
  });

  test("to find another database names its binding", async () => {
    const tools = [declare("SELECT 1 AS one", { database: "SHOP" })];
    expect((await (await serving(tools)).call({})).content[0].text).toContain("binding SHOP is missing");
    const { call } = await serving(tools, { env: { SHOP: env.DB } });
    expect((await call({})).structuredContent.rows).toEqual([{ one: 1 }]);
  });
});

test.for([
  ["DELETE FROM orders", {}, "writes: true"],
  ["/* SELECT */ with old as (select 1) update orders set item = 'x'", {}, "UPDATE changes rows"],
  ["SELECT replace(item, 'a', 'b') FROM orders", { writes: true }, "remove writes"],
  ["SELECT 1; DELETE FROM orders", {}, "more than one statement"],
  ["DROP TABLE orders", { writes: true }, "in a migration"],
  ["SELECT 1) UNION SELECT (2", {}, "parentheses"],
  ["SELECT 'open", {}, "not closed"],
  ["SELECT ?", {}, "as :name"],
  ["SELECT :item", {}, "nothing supplies :item"],
  ["SELECT 1", { input: last }, "ignores last"],
  ["SELECT :last", { input: last.shape }, "z.object"],
  ["SELECT :builder_id", { input: z.object({ builder_id: z.string() }) }, "the gateway supplies builder_id"],
  ["SELECT :builder_email", { cache: { seconds: 5, shared: true } }, "remove cache.shared"],
  ["SELECT 1", { maxRows: 0 }, "maxRows"],
  ["SELECT 1", { write: true }, "write"],
])("%s with %j fails at start-up", ([sql, rest, remedy]) => {
  expect(() => declare(sql, rest)).toThrow(new RegExp(`^Tool query: .*${remedy}`));
});
