import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { testGateway } from "../support/gateway.ts";
import { backUp, execute, query, restore } from "./support.ts";

const gateway = testGateway();

/** Backs the tables up, damages them, restores them, and expects each query to answer as it did before. */
async function expectRoundTrip(tables, queries, damage = tables.map((table) => `DELETE FROM "${table}"`)) {
  const read = () => Promise.all(queries.map((statement) => query(gateway, statement)));
  const before = await read();
  const backup = await backUp(gateway, tables);
  await execute(gateway, ...damage);
  expect(await read()).not.toEqual(before);
  await restore(gateway, backup);
  expect(await read()).toEqual(before);
  return backup;
}

describe("values", () => {
  it("come back with the same type and the same bytes", async () => {
    const literals = [
      ...["NULL", "''", "x''", "0", "1", "1.0", "'1'", "'i1'", "-1.5", "0.1", "1e308", "5e-324", "9e999", "-9e999"],
      ...["9007199254740993", "9223372036854775807", "-9223372036854775808", "x'00ff10'", "'[1,2]'", `'{"blob":""}'`],
      ...["'a' || char(0) || 'b'", "CAST(x'61ff62' AS TEXT)", "char(65533)", "char(65279) || 'é😀'", "'''); DROP--'"],
    ];
    await execute(gateway, "CREATE TABLE odd (v)", ...literals.map((literal) => `INSERT INTO odd VALUES (${literal})`));
    await expectRoundTrip(["odd"], ["SELECT rowid, typeof(v), hex(v), iif(typeof(v) = 'real', v, 0) FROM odd"]);
  });

  it("survive whatever they are", async () => {
    await execute(gateway, "CREATE TABLE anything (t TEXT, r REAL, i INTEGER, b BLOB) STRICT");
    const row = fc.tuple(
      fc.string({ unit: "binary" }),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }).map(String),
      fc.uint8Array(),
    );
    const insert = gateway.env.DB.prepare("INSERT INTO anything VALUES (?, ?, CAST(? AS INTEGER), ?)");
    const rows = await fc.sample(row, { seed: 6, numRuns: 400 });
    await gateway.env.DB.batch(rows.map((values) => insert.bind(...values)));
    await expectRoundTrip(["anything"], ["SELECT hex(t), r, CAST(i AS TEXT), hex(b) FROM anything"]);
  });

  it("may be as large as D1 allows, and then travel one to a page", async () => {
    await execute(
      gateway,
      "CREATE TABLE large (v)",
      "INSERT INTO large VALUES (randomblob(1990000))",
      "INSERT INTO large VALUES (CAST(zeroblob(1990000) AS TEXT))",
      "CREATE TABLE large_copy AS SELECT * FROM large",
    );
    const backup = await expectRoundTrip(["large"], ["SELECT count(*) FROM large JOIN large_copy USING (v)"]);
    expect(backup.pages.map(({ rows }) => rows.length)).toEqual([1, 1]);
    await execute(gateway, "DROP TABLE large", "DROP TABLE large_copy");
  });
});

const series = (count) =>
  `(WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < ${count}) SELECT n FROM s)`;

describe("tables", () => {
  it("may have any name, generated columns and a column named rowid", async () => {
    const name = `a ""b""; ?`;
    await execute(
      gateway,
      `CREATE TABLE "${name}" ("select" TEXT, rowid TEXT, "1" INT, twice AS ("1" * 2) STORED)`,
      `INSERT INTO "${name}" (_rowid_, "select", rowid, "1") VALUES (7, 'x', 'same', 2), (-9, 'y', 'same', 3)`,
    );
    await expectRoundTrip(['a "b"; ?'], [`SELECT _rowid_, * FROM "${name}"`], [`DELETE FROM "${name}"`]);
  });

  it("may have 100 columns", async () => {
    const columns = Array.from({ length: 100 }, (_, index) => `c${index}`);
    await execute(
      gateway,
      `CREATE TABLE wide (${columns})`,
      `INSERT INTO wide SELECT ${columns.map(() => "'v' || n")} FROM ${series(150)}`,
    );
    await expectRoundTrip(["wide"], ["SELECT * FROM wide"]);
  });

  it.each([999, 1000, 1001, 2500])("are paged by a compound key, with %i rows", async (count) => {
    await execute(
      gateway,
      "DROP TABLE IF EXISTS pairs",
      "CREATE TABLE pairs (b BLOB, a TEXT COLLATE NOCASE, PRIMARY KEY (a, b)) WITHOUT ROWID",
      `INSERT INTO pairs SELECT CAST(n AS BLOB), substr('aAbBc', n % 5 + 1, 1) FROM ${series(count)}`,
    );
    const backup = await expectRoundTrip(["pairs"], ["SELECT a, hex(b) FROM pairs"]);
    expect(backup.plan.tables[0].rows).toBe(count);
    expect(backup.pages).toHaveLength(Math.ceil(count / 1000));
  });

  it("may refer to themselves and each other across pages", async () => {
    await execute(
      gateway,
      "CREATE TABLE hens (id INTEGER PRIMARY KEY, next REFERENCES hens, egg REFERENCES Eggs ON DELETE CASCADE)",
      "CREATE TABLE eggs (id INTEGER PRIMARY KEY, hen REFERENCES hens ON DELETE RESTRICT)",
      "PRAGMA defer_foreign_keys = ON",
      `INSERT INTO hens SELECT n, 1201 - n, 1 FROM ${series(1200)}`,
      "INSERT INTO eggs VALUES (1, 1200)",
    );
    await expectRoundTrip(["hens", "eggs"], ["SELECT * FROM hens", "SELECT * FROM eggs"], ["UPDATE hens SET next = 1"]);
  });

  it("keep their AUTOINCREMENT counters", async () => {
    await execute(
      gateway,
      "CREATE TABLE tickets (id INTEGER PRIMARY KEY AUTOINCREMENT)",
      "INSERT INTO tickets VALUES (1), (50)",
      "DELETE FROM tickets WHERE id = 50",
    );
    await expectRoundTrip(["tickets", "sqlite_sequence"], ["SELECT * FROM sqlite_sequence ORDER BY name"]);
  });

  it("may be full-text indexes, which `d1 export` refuses", async () => {
    await execute(
      gateway,
      "CREATE VIRTUAL TABLE notes USING fts5(content)",
      "INSERT INTO notes (rowid, content) VALUES (5, 'heron'), (8, 'otter')",
      "CREATE TABLE posts (body TEXT)",
      "INSERT INTO posts (rowid, body) VALUES (3, 'heron')",
      "CREATE VIRTUAL TABLE post_index USING fts5(body, content='posts')",
      "INSERT INTO post_index (post_index) VALUES ('rebuild')",
      "CREATE VIRTUAL TABLE bare USING fts5(body, content='')",
    );
    const { manifest } = await expectRoundTrip(
      ["notes", "posts"],
      ["SELECT rowid FROM notes('otter')", "SELECT rowid FROM post_index('heron')"],
      ["DELETE FROM notes", "DELETE FROM posts", "INSERT INTO post_index (post_index) VALUES ('delete-all')"],
    );
    expect(manifest.unreadable).toEqual(["bare"]);
    expect(manifest.tables.filter(({ name }) => /^(notes_|post_index|bare|_cf|d1_)/.test(name))).toEqual([]);
  });

  it("too long for one transaction move in steps, with their triggers silent", async () => {
    await execute(
      gateway,
      "CREATE TABLE long (n INTEGER, side TEXT, PRIMARY KEY (side, n)) WITHOUT ROWID",
      `INSERT INTO long SELECT n, 'kept' FROM ${series(50_001)}`,
      "CREATE TABLE fired (n)",
      "CREATE TRIGGER long_added AFTER INSERT ON long WHEN NEW.side = 'kept' BEGIN INSERT INTO fired VALUES (1); END",
    );
    await expectRoundTrip(
      ["long"],
      ["SELECT side, count(*), sum(n) FROM long GROUP BY side", "SELECT * FROM fired"],
      ["UPDATE long SET side = 'changed'"],
    );
    await execute(gateway, "INSERT INTO long VALUES (0, 'kept')");
    expect(await query(gateway, "SELECT * FROM fired")).toEqual([[1]]);
  });
});

it("reads a row before the row that it refers to", async () => {
  const names = (await gateway.admin("GET", "backup")).body.tables.map(({ name }) => name);
  expect(names.indexOf("charges")).toBeLessThan(names.indexOf("builders"));
  expect(names.indexOf("deals")).toBeLessThan(names.indexOf("businesses"));
});

it("refuses a table that is not the gateway's, a cursor of another shape, and a builder's key", async () => {
  for (const table of ["sqlite_master", "_cf_METADATA", "builders; --"]) {
    expect((await gateway.admin("POST", "backup/rows", { table })).status).toBe(404);
  }
  const cursor = { after: [1, 2], rows: 5 };
  expect((await gateway.admin("POST", "backup/rows", { table: "builders", cursor })).status).toBe(400);
  const { key } = await gateway.issueKey();
  expect((await gateway.send("GET", "/admin/api/backup", undefined, { Authorization: `Bearer ${key}` })).status).toBe(
    401,
  );
});
