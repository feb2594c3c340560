import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { sqlTool } from "../../src/library.ts";
import { readStatement } from "../../src/sources/sql/statement.ts";
import { failure, serving } from "../support/tools.ts";

const noise = fc.string({
  unit: fc.constantFrom(":a", "?", ";", "'", '"', "`", "[", "(", ")", "--", "/*", "\n", "é", " DELETE ", " RETURNING "),
  maxLength: 5,
});
const gap = fc.oneof(
  fc.constantFrom(" ", "\n", "\t"),
  noise.map((text) => `/* ${text.replaceAll("*", "")} */`),
  noise.map((text) => `--${text.replaceAll("\n", "")}\n`),
);
const quoted = (mark, text) => mark + text.replaceAll(mark, mark + mark) + mark;
const VALUES = { a: "first", b: "second", é_1: "third" };

test("SQLite reads the rewritten statement as it was meant, whatever its quotes and comments hold", () => {
  const expression = fc.oneof(
    fc.constantFrom(...Object.keys(VALUES)).map((name) => [`:${name}`, VALUES[name]]),
    noise.map((text) => [quoted("'", text), text]),
  );
  const alias = fc.constantFrom(
    (name) => quoted('"', name),
    (name) => quoted("`", name),
    (name) => `[${name}]`,
  );
  const columns = fc.array(fc.tuple(gap, expression, gap, alias, noise), { minLength: 1, maxLength: 4 });
  return fc.assert(
    fc.asyncProperty(gap, columns, fc.constantFrom("", ";", " ; -- end"), async (start, list, end) => {
      const written = list.map(
        ([before, [sql], after, quote, name], at) => `${before}${sql}${after}AS ${quote(at + name)}`,
      );
      const { text, parameters, verb } = readStatement(`${start}SELECT${written.join()}${end}`);
      const row = await env.DB.prepare(text)
        .bind(...parameters.map((name) => VALUES[name]))
        .first();
      expect([verb, row]).toEqual([
        "SELECT",
        Object.fromEntries(list.map(([, [, value], , , name], at) => [at + name, value])),
      ]);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("what is taken for a read changes no row", async () => {
  await env.DB.prepare("CREATE TABLE marks (n)").run();
  const piece = fc.constantFrom(
    "WITH t AS (SELECT 1)",
    "WITH replace AS (SELECT 1)",
    "SELECT 1",
    "INSERT INTO marks",
    "VALUES (1)",
    "REPLACE INTO marks",
    "RETURNING n",
    ";",
    "'",
    "(",
    ")",
  );
  const texts = await fc.sample(fc.array(fc.tuple(piece, gap), { minLength: 1, maxLength: 4 }), {
    seed: 1,
    numRuns: 2000,
  });
  let reads = 0;
  for (const pieces of texts) {
    let statement: ReturnType<typeof readStatement> | undefined;
    try {
      statement = readStatement(pieces.flat().join(""));
    } catch (error) {
      expect(error.message).toMatch(/its statement|one statement|each parameter/);
    }
    if (!["SELECT", "VALUES"].includes(statement?.verb)) continue;
    reads += await env.DB.prepare(statement.text)
      .all()
      .then(
        () => 1,
        () => 0,
      );
  }
  expect(reads).toBeGreaterThan(20);
  expect(await env.DB.prepare("SELECT count(*) FROM marks").raw()).toEqual([[0]]);
});

test("pages of any size give each row once, and a damaged cursor is refused", async () => {
  const input = z.object({ list: z.array(z.int()) });
  const gateway = await serving([
    sqlTool({ name: "each", description: "Rows.", input, sql: "SELECT value FROM json_each(:list)" }),
  ]);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.integer(), { maxLength: 7 }), fc.integer({ min: 1, max: 4 }), async (list, limit) => {
      const seen = [];
      let cursor: unknown;
      do {
        const page = (await gateway.use("each", { list, limit, cursor })).structuredContent;
        seen.push(...page.rows.map(({ value }) => value));
        cursor = page.next_cursor;
        if (cursor)
          expect(failure(await gateway.use("each", { list: [0, ...list], limit, cursor }))).toContain("cursor");
      } while (cursor);
      expect(seen).toEqual(list);
    }),
    { seed: 1, numRuns: 12 },
  );
});
