import { env } from "cloudflare:workers";
import { beforeAll, describe, expect, test } from "vitest";
import { z } from "zod";
import { sqlTool } from "../../src/library.ts";
import { intercept } from "../support/gateway.ts";
import { failure, serving, textOf } from "../support/tools.ts";

const [ID, NEXT_ID, LOWEST] = ["7205759403792793601", "7205759403792793602", "-9223372036854775808"];

async function run(sql, args = {}, rest = {}, options = {}) {
  const writes = !/^SELECT/.test(sql);
  const gateway = await serving([sqlTool({ name: "query", description: "A query.", sql, writes, ...rest })], options);
  return gateway.call(gateway.key, "query", args);
}
const rowsOf = async (...given) => (await run(...given)).structuredContent.rows;
const crates = async () => (await env.DB.prepare("SELECT count(*) AS n FROM crates").first()).n;

beforeAll(() =>
  env.DB.batch(
    [
      "CREATE TABLE crates (n INTEGER PRIMARY KEY, id INTEGER, parent INTEGER, mass REAL, zip TEXT)",
      `INSERT INTO crates VALUES (1, ${ID}, ${NEXT_ID}, 7.3e22, '60614'), (2, ${LOWEST}, 5, 1.5, '060614')`,
    ].map((statement) => env.DB.prepare(statement)),
  ),
);

describe("a 64-bit integer in a row", () => {
  test("is read as its digits, and other values stay as they are", async () => {
    expect(
      await rowsOf('SELECT id, parent AS "a ""b", mass, x\'6869\' AS bytes FROM crates WHERE n < 3 ORDER BY n DESC'),
    ).toEqual([
      { id: LOWEST, 'a "b': 5, mass: 1.5, bytes: "aGk=" },
      { id: ID, 'a "b': NEXT_ID, mass: 7.3e22, bytes: "aGk=" },
    ]);
  });

  test.for([
    ["id, parent, mass", { id: ID, parent: NEXT_ID, mass: 7.3e22 }],
    ["*", { n: 1, id: ID, parent: NEXT_ID, mass: 7.3e22, zip: "60614" }],
    ['crates.ID, [parent] up, max(id, parent) + 1 AS "Top"', { id: ID, up: NEXT_ID, Top: "7205759403792793603" }],
    ["parent, id - 1", { parent: NEXT_ID, "id - 1": "7205759403792793600" }],
    ["n + 1 next", { next: 2 }],
  ])("is given by RETURNING %s", async ([columns, row]) => {
    const { structuredContent } = await run(`UPDATE OR ABORT crates SET n = n WHERE n = 1 RETURNING ${columns}`);
    expect(structuredContent).toEqual({ changes: 1, rows: [row] });
  });

  test("is given by an insert and by a delete", async () => {
    const row = { n: 9, id: ID, parent: null, mass: null, zip: null };
    expect(await rowsOf(`INSERT INTO "crates"(n, id) VALUES (9, ${ID}) RETURNING *`)).toEqual([row]);
    expect(await rowsOf("DELETE FROM main.crates WHERE n = 9 RETURNING *")).toEqual([row]);
  });

  test.for([
    [z.int64(), ID],
    [z.number().nullable(), ID],
    [z.string(), `"${ID}"`],
  ])("takes the form that the tool's row declares (%#)", async ([id, json]) => {
    const result = await run("SELECT id FROM crates WHERE n = 1", {}, { row: z.object({ id }) });
    expect(textOf(result)).toBe(`{"rows":[{"id":${json}}]}`);
  });

  test("that the row cannot hold is an error that names the column", async () => {
    const result = await run("SELECT id FROM crates", {}, { row: z.object({ id: z.int() }) });
    expect(failure(result)).toContain("CAST(id AS TEXT)");
  });
});

describe("a write whose rows cannot be returned", () => {
  test.for([
    [`random() | ${ID} AS ticket`, undefined, "CAST(ticket AS TEXT)"],
    ["id", z.object({ id: z.int() }), "CAST(id AS TEXT)"],
    ["zip", z.object({ zip: z.string() }), "cannot be returned"],
  ])("says that it was made, and is in doubt if paid: %s", async ([columns, row, cause]) => {
    const before = await crates();
    const result = await run(`INSERT INTO crates (id) VALUES (${ID}) RETURNING ${columns}`, {}, { row, priceCents: 5 });
    for (const part of ["The change was made", cause, "in doubt"]) expect(failure(result)).toContain(part);
    expect(await crates()).toBe(before + 1);
  });

  test("for want of a connection says that it may have been", async () => {
    const lost = () => Promise.reject(new Error("D1_ERROR: Network connection lost."));
    const OTHER = intercept(env.DB, { prepare: () => ({ bind: () => ({ all: lost }) }) });
    const result = await run("DELETE FROM crates", {}, { database: "OTHER" }, { env: { OTHER } });
    expect(failure(result)).toContain("may have been made");
  });
});

describe("an argument", () => {
  test("that is an integer behaves as its literal would", async () => {
    const input = z.object({ zip: z.int() });
    expect(await rowsOf("SELECT n FROM crates WHERE zip = :zip", { zip: 60614 }, { input })).toEqual([{ n: 1 }]);
    const insert = "INSERT INTO crates (zip) VALUES (:zip) RETURNING zip, :zip / 2";
    expect(await rowsOf(insert, { zip: 30301 }, { input })).toEqual([{ zip: "30301", "?1 / 2": 15150 }]);
  });

  test.for([
    [z.number(), 7, "real"],
    [z.number().int().nullish(), 7, "integer"],
    [z.literal([5, 7]), 7, "integer"],
    [z.boolean(), true, "integer"],
    [z.unknown(), 7.5, "real"],
    [z.number(), JSON.rawJSON(`1${"0".repeat(30)}`), "real"],
  ])("has its field's type (%#)", async ([value, given, type]) => {
    const input = z.object({ value });
    expect(await rowsOf("SELECT typeof(:value) AS type", { value: given }, { input })).toEqual([{ type }]);
  });

  test.for([z.int64(), z.number(), z.string()])("finds its own 64-bit id, alone or in a list (%#)", async (id) => {
    const input = z.object({ id, ids: z.array(id) });
    const sql = "SELECT n FROM crates WHERE parent = :id AND id IN (SELECT value FROM json_each(:ids))";
    const find = (one) => rowsOf(sql, { id: JSON.rawJSON(one), ids: [JSON.rawJSON(ID)] }, { input });
    expect([await find(NEXT_ID), await find(ID)]).toEqual([[{ n: 1 }], []]);
  });

  test("beyond 64 bits is refused", async () => {
    const result = await run("SELECT :id", { id: JSON.rawJSON(`${ID}1`) }, { input: z.object({ id: z.number() }) });
    expect(failure(result)).toContain("would be rounded");
  });
});
