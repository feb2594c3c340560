// A ledger that 0.1.0 wrote, with what that release's admin API said of it.
import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { advanceClock } from "../support/clock.ts";
import { testGateway } from "../support/gateway.ts";
import { packOf, textOf, tool } from "../support/tools.ts";
import { migrations as released } from "./fixtures/0.1.0.json";
import frozen from "./fixtures/0.1.0-ledger.json";

test("it opens whole with the same totals, and its idempotency keys are not charged again", async () => {
  const DB = env.EMPTY_DB;
  await applyD1Migrations(
    DB,
    env.TEST_MIGRATIONS.filter(({ name }) => name in released),
  );
  const insert = (table, row) =>
    DB.prepare(`INSERT INTO ${table} (${Object.keys(row)}) VALUES (${Object.keys(row).fill("?")})`).bind(
      ...Object.values(row),
    );
  await DB.batch(Object.entries(frozen.rows).flatMap(([table, rows]) => rows.map((row) => insert(table, row))));
  for (const [name, value] of Object.entries(frozen.kv)) await env.API_KEYS.put(name, value);
  await applyD1Migrations(DB, env.TEST_MIGRATIONS);
  advanceClock(Date.parse(frozen.frozen_at) + 60_000 - Date.now());

  const report = tool("report", { priceCents: 250, handler: () => "A report." });
  const gateway = testGateway({ packs: [packOf([report])], env: { DB } });
  await gateway.cron();
  for (const [path, expected] of Object.entries(frozen.replies)) {
    const { body, text } = await gateway.admin("GET", path);
    if (body) expect(body).toMatchObject(expected);
    else expect(text).toBe(expected);
  }

  expect(textOf(await gateway.call(frozen.key, "report", { page: 1, idempotency_key: "k" }))).toBe("A report.");
  const totals = "charges/totals?by=builder";
  expect((await gateway.admin("GET", totals)).body).toMatchObject(frozen.replies[totals]);
});
