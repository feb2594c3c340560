import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { toPhraseList } from "../../../src/marketplace/sectors/phrases.ts";
import { createResolver } from "../../../src/marketplace/sectors/resolver.ts";
import { loadSectorIndex } from "../../../src/marketplace/sectors/store.ts";
import { testGateway } from "../../support/gateway.ts";
import { HOME, PHYSIO, RESTAURANT, VET } from "./stored-sectors.ts";

async function operate(gateway) {
  const { key } = await gateway.issueKey();
  const resolution = async (intent) => (await gateway.call(key, "resolve_sector_id", { intent })).structuredContent;
  return {
    resolution,
    resolve: async (intent) => (await resolution(intent)).sector_id,
    change: (id, body) => gateway.admin("PUT", `sectors${id}`, body),
    sectors: async () => (await gateway.admin("GET", "sectors")).body.sectors,
  };
}

const { resolution, resolve, change, sectors } = await operate(testGateway());

test("a new sector and new vocabulary are resolved at once", async () => {
  const id = "/services/sails";
  expect(await resolve("I need a rigger")).toBeNull();
  expect((await change(id, { add: { terms: ["rigger"] } })).body.error).toContain("label");
  expect((await change(id, { label: "Sail Loft", add: { terms: ["sailmaker", "rigger"] } })).status).toBe(201);
  expect(await resolve("I need a rigger")).toBe(id);
  await change(id, { remove: { terms: ["rigger"] } });
  expect([await resolve("I need a rigger"), await resolve("sailmakers")]).toEqual([null, id]);
});

test("a built-in sector takes and loses phrases, and only the difference is stored", async () => {
  const id = "/services/legal";
  await change(id, { add: { terms: ["Avocat"] }, remove: { terms: ["Notary", "law firm"] } });
  const answers = await Promise.all(["un avocat", "a notary", "law firm", "law office"].map(resolve));
  expect(answers).toEqual([id, null, null, id]);
  const stored = await env.DB.prepare("SELECT vocabulary ->> 'terms' FROM sectors WHERE id = ?").bind(id).raw();
  expect(stored).toEqual([['["Avocat"]']]);
  await change(id, { add: { terms: ["notary"] } });
  expect([await resolve("a notary"), await resolve("un avocat")]).toEqual([id, id]);
});

test("codes can be moved from one sector to another", async () => {
  await change("/food/bakery", { add: { codes: ["amenity=cafe"] }, remove: { codes: ["shop=chocolate"] } });
  const { classify } = createResolver(await sectors());
  expect([classify({ codes: ["amenity=cafe"] }), classify({ codes: ["shop=chocolate"] })]).toEqual([
    "/food/bakery",
    null,
  ]);
});

test("tags can be added and taken away", async () => {
  const { body } = await change(RESTAURANT, { tags: { swiss: ["Fondue", "raclette"], ramen: null } });
  expect([body.tags.swiss, body.tags.ramen]).toEqual([["fondue", "raclette"], undefined]);
  expect([(await resolution("fondue")).query, (await resolution("ramen")).query]).toEqual(["swiss", "japanese"]);
});

test.for([
  [{ add: { term: ["x"] } }, "term"],
  [{ add: { codes: ["bakery"] } }, "NAICS"],
  [{ tags: { "<b>": [] } }, "tags"],
  [{ add: { hints: Array.from({ length: 2001 }, (_, index) => `phrase ${index}`) } }, "2,000"],
])("a bad change is refused with its cause (%#)", async ([body, cause]) => {
  expect(await change("/health/dental", body)).toMatchObject({ status: 400, text: expect.stringContaining(cause) });
});

test("a gateway of 0.1.0 gains the new sectors, and keeps its own and its edits", async () => {
  const db = env.EMPTY_DB;
  await applyD1Migrations(db, env.TEST_MIGRATIONS.slice(0, 6));
  await db.batch(
    [
      `INSERT INTO sectors VALUES ('/health/dental', 'Tooth Care', '{"terms":["zahnarzt"]}')`,
      `INSERT INTO sectors VALUES ('/pro/law', 'Law Practice', '{"terms":["lawyer"],"categories":["offices of lawyers"]}')`,
      `UPDATE sectors SET label = 'Rehab', vocabulary = json_insert(vocabulary, '$.terms[#]', 'osteopath',
        '$.categories[#]', 'offices of chiropractors') WHERE id = '${PHYSIO}'`,
      `UPDATE sectors SET vocabulary = replace(vocabulary, '"dvm",', '') WHERE id = '${VET}'`,
    ].map((statement) => db.prepare(statement)),
  );
  await applyD1Migrations(db, env.TEST_MIGRATIONS);
  const upgraded = await operate(testGateway({ env: { DB: db } }));

  const expected = {
    "a haircut": "/services/hair",
    zahnarzt: "/health/dental",
    "my tooth is killing me": "/health/dental",
    "I need a lawyer": "/pro/law",
    "a good osteopath": PHYSIO,
    dvm: null,
    "a roofer": HOME,
  };
  for (const [intent, id] of Object.entries(expected)) expect(await upgraded.resolve(intent), intent).toBe(id);
  const listed = await upgraded.sectors();
  expect(listed.map(({ label }) => label)).toEqual(expect.arrayContaining(["Tooth Care", "Law Practice", "Rehab"]));
  const { classify } = createResolver(listed);
  expect(classify({ codes: ["541110"], category: "Offices of Lawyers" })).toBe("/pro/law");
  expect(classify({ codes: ["621310"], category: "Offices of Chiropractors" })).toBe(PHYSIO);
});

test("with no clear match the reply is short, and leads with its guesses", async () => {
  const reply = await resolution("dentist or optician");
  expect(reply.sector_id).toBeNull();
  expect(
    reply.sectors
      .slice(0, 2)
      .map(({ sector_id }) => sector_id)
      .sort(),
  ).toEqual(["/health/dental", "/health/optometry"]);
  expect(reply.sectors).toHaveLength(10);
});

test.for([
  [["plain words", "two"]],
  [["a, b", 'say "x","y"', "Café  Bar"]],
  [[",", "b"]],
  [["salt and pepper", "x  y"]],
])("the stored phrases %j are read as they would be one by one", async ([terms]) => {
  await env.DB.prepare("INSERT OR REPLACE INTO sectors (id, label, vocabulary) VALUES ('/odd', 'Odd', ?)")
    .bind(JSON.stringify({ terms, hints: [] }, null, 1))
    .run();
  const { lists } = (await loadSectorIndex(env.DB)).definitions.find(({ id }) => id === "/odd");
  expect([lists.terms, lists.hints]).toEqual([`odd,${toPhraseList(terms)}`, ""]);
});
