import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { z } from "zod";
import { monthOf } from "../../../src/platform/time.ts";
import { advanceClock } from "../../support/clock.ts";
import { serving, tool } from "../../support/tools.ts";

const buy = tool("buy", {
  input: z.object({ name: z.string(), cents: z.int() }),
  handler: ({ name, cents }, { charge }) => charge({ amountCents: cents, subject: { id: `id-${name.length}`, name } }),
});

test("charges are filtered and totalled by builder, business and month, without the voided ones", async () => {
  const shop = await serving([buy]);
  const other = await shop.issueKey();
  const months = [monthOf()];
  await shop.use("buy", { name: "Ash", cents: 100 });
  await shop.call(other.key, "buy", { name: "Ash", cents: 20 });
  const disputed = (await shop.use("buy", { name: "Birch", cents: 5000 })).structuredContent;
  await shop.admin("POST", `charges/${disputed.id}/void`, { reason: "Closed" });
  advanceClock(31 * 86_400_000);
  months.push(monthOf());
  await shop.use("buy", { name: "Birch", cents: 3 });

  const amounts = async (query) =>
    (await shop.admin("GET", `charges?${query}`)).body.charges.map((charge) => charge.amount_cents);
  expect(await amounts(`email=${other.email}`)).toEqual([20]);
  expect(await amounts("business=birch")).toEqual([3, 5000]);
  expect(await amounts(`month=${months[0]}&email=${shop.email}`)).toEqual([5000, 100]);
  const totals = async (by) =>
    Object.fromEntries(
      (await shop.admin("GET", `charges/totals?by=${by}`)).body.totals.map((row) => [row.key, row.amount_cents]),
    );
  expect(await totals("builder")).toEqual({ [shop.email]: 103, [other.email]: 20 });
  expect(await totals("business")).toEqual({ "id-3": 120, "id-5": 3 });
  expect(await totals("month")).toEqual({ [months[0]]: 120, [months[1]]: 3 });
  expect((await shop.admin("GET", `audit?subject=${disputed.id}`)).body.audit).toMatchObject([
    { action: "charge.void" },
  ]);
  expect((await shop.admin("POST", "charges/chg_nope/void")).status).toBe(404);
});

test.for([
  ["=1+1", "'=1+1"],
  ["@SUM(A1)", "'@SUM(A1)"],
  ["-2+3", "'-2+3"],
  ["\t=1", "'\t=1"],
  ['Say "hi",\nthere', '"Say ""hi"",\nthere"'],
  ["a;=1", '"a;=1"'],
])("the CSV export keeps %j as text", async ([name, cell]) => {
  const shop = await serving([buy]);
  await shop.use("buy", { name, cents: 1 });
  const { text, headers } = await shop.admin("GET", `charges?format=csv&email=${shop.email}`);
  expect(headers.get("Content-Type")).toContain("text/csv");
  expect([`,${cell},`, `,"${cell}",`].some((form) => text.includes(form))).toBe(true);
});

test("the CSV export holds every charge, however many pages they fill", async () => {
  const shop = await serving([buy]);
  const { id } = (await shop.use("buy", { name: "Ash", cents: 1 })).structuredContent;
  await env.DB.prepare(
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 2499)
    INSERT INTO charges (id, builder_id, key_id, tool, amount_cents, details, month, created_at)
    SELECT id || i, builder_id, key_id, tool, 1, details, month, created_at FROM n, charges WHERE id = ?`,
  )
    .bind(id)
    .run();
  const lines = (await shop.admin("GET", `charges?format=csv&email=${shop.email}`)).text.trim().split("\r\n");
  expect([lines.length, new Set(lines).size]).toEqual([2501, 2501]);
});
