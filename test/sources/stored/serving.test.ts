import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage } from "../../support/gateway.ts";
import { failure } from "../../support/tools.ts";
import { API, isolate, operation, outside, petsDocument, storedRows } from "./support.ts";

const READS = ["pets__getPet", "pets__listPets"];
const record = (id) => ({ id, name: id, method: "GET", path: `/${id}`, description: `About ${id}.`, parameters: [] });
const outline = (size) => ({ digest: "d", size, server: API, servers: [null], skipped: [] });

test("a source offers its read-only operations at /mcp, /mcp/<name> and over REST", async () => {
  outside();
  const gateway = await isolate();
  const added = await gateway.add();
  expect([added.status, added.body]).toMatchObject([201, { name: "pets", tools: 2, skipped: [], writes_left_out: 1 }]);
  expect(await gateway.names()).toEqual(READS);
  expect((await gateway.list("/mcp/pets")).map(({ name }) => name)).toEqual(READS);
  expect(await gateway.names("/mcp/shop")).toEqual([]);
  expect((await gateway.use("pets__getPet", { id: "7" })).structuredContent).toEqual({ url: `${API}/v1/pets/7` });
  const rest = await gateway.send("POST", "/api/tools/pets__getPet", { id: 8 }, { "X-API-Key": gateway.key });
  expect(rest.body).toEqual({ url: `${API}/v1/pets/8` });
  await expect(gateway.use("pets__addPet")).rejects.toThrow("Unknown tool");
});

test("writes are offered only when asked for, and only to a key with their scope", async () => {
  const seen = outside();
  const gateway = await isolate();
  await gateway.add({ writes: true });
  const reader = await gateway.issueKey({ scopes: ["pets:read"] });
  const stranger = await gateway.issueKey({ scopes: ["shop:read"] });
  expect(await gateway.names()).toEqual(["pets__addPet", ...READS]);
  expect(await gateway.names("/mcp", reader.key)).toEqual(READS);
  expect(await gateway.names("/mcp", stranger.key)).toEqual([]);
  expect(failure(await gateway.call(reader.key, "pets__addPet", {}))).toContain("pets:write");
  expect(seen).toEqual([]);
  await gateway.admin("PATCH", "sources/pets", { writes: false, allow: ["list*"] });
  expect(await gateway.names()).toEqual(["pets__listPets"]);
});

test("a call is charged its price if it succeeds, and is cached until the source changes", async () => {
  const seen = outside((request) => Response.json({}, { status: request.url.endsWith("/404") ? 404 : 200 }));
  const gateway = await isolate();
  await gateway.add({ price_cents: 3, prices: { "get*": 9, getPet: 5 }, cache_seconds: 60 });
  advanceClock(100);
  expect((await gateway.list("/mcp/pets"))[0].description).toContain("$0.05");
  await gateway.use("pets__listPets");
  await gateway.use("pets__listPets");
  await gateway.use("pets__getPet", { id: 1 });
  failure(await gateway.use("pets__getPet", { id: 404 }));
  const { charges } = (await gateway.admin("GET", `charges?email=${gateway.email}`)).body;
  expect(charges.map(({ amount_cents }) => amount_cents).sort()).toEqual([3, 3, 5]);
  expect(seen).toHaveLength(3);
  await gateway.admin("PATCH", "sources/pets", { base_url: `${API}/v2` });
  await gateway.use("pets__listPets");
  expect(seen.at(-1).url).toBe(`${API}/v2/pets`);
});

test("calls count towards the key's rate limit and its builder's usage", async () => {
  const seen = outside();
  const gateway = await isolate({ METER: env.METER });
  await gateway.add();
  const { key, email } = await gateway.issueKey({ rate_limit: { requests: 2, seconds: 3600 } });
  const statuses = [];
  for (let call = 0; call < 3; call += 1) {
    advanceClock(1000);
    statuses.push((await gateway.rpc(key, "tools/call", { name: "pets__listPets" })).status);
  }
  expect([statuses, seen.length]).toEqual([[200, 200, 429], 2]);
  const { usage } = (await gateway.admin("GET", `usage?email=${email}`)).body;
  expect(usage).toMatchObject([{ tool: "pets__listPets", calls: 2 }]);
});

test("a source of over 10,000 operations is refused, and so is the 101st source", async () => {
  const gateway = await isolate();
  const large = await gateway.admin("POST", "source-uploads", { add: { name: "big" }, api: outline(10_001) });
  expect([large.status, large.body.error]).toEqual([400, expect.stringContaining("limit of 10000 operations")]);
  for (let number = 0; number < 100; number += 1)
    expect((await gateway.add({ name: `api${number}` })).status).toBe(201);
  const extra = await gateway.add();
  expect([extra.status, extra.body.error]).toEqual([409, "A gateway is limited to 100 sources."]);
});

test("another isolate serves a source within five seconds, and stops as soon", async () => {
  outside();
  const [here, there] = [await isolate(), await isolate()];
  expect(await there.names()).toEqual([]);
  await here.add();
  advanceClock(5000);
  expect((await there.use("pets__listPets")).isError).toBeUndefined();
  await here.admin("DELETE", "sources/pets");
  expect(await here.names()).toEqual([]);
  advanceClock(5000);
  await expect(there.use("pets__listPets")).rejects.toThrow("Unknown tool");
  expect((await there.rpc(there.key, "tools/list", {}, {}, "/mcp/pets")).status).toBe(404);
  expect(await storedRows()).toEqual([]);
});

test("an upload is seen by no caller until it is whole, and leaves nothing if it fails or is abandoned", async () => {
  const gateway = await isolate();
  const begin = async () => {
    const { id } = (await gateway.admin("POST", "source-uploads", { add: { name: "big" }, api: outline(2) })).body;
    await gateway.admin("POST", `source-uploads/${id}/operations`, { operations: [record("a")] });
    return `source-uploads/${id}`;
  };
  const partial = await begin();
  expect(await gateway.names()).toEqual([]);
  expect((await gateway.admin("POST", `${partial}/finish`)).status).toBe(409);
  expect(await storedRows()).toEqual([]);

  await begin();
  advanceClock(61 * 60_000);
  await gateway.cron();
  expect(await storedRows()).toEqual([]);

  const [first, second] = [await begin(), await begin()];
  for (const path of [first, first, second])
    await gateway.admin("POST", `${path}/operations`, { operations: [record("b")] });
  expect((await gateway.admin("POST", `${first}/finish`)).body.tools).toBe(2);
  expect((await gateway.admin("POST", `${second}/finish`)).status).toBe(409);
  await gateway.admin("DELETE", first);
  expect(await gateway.names()).toEqual(["big__a", "big__b"]);
  expect(await storedRows()).toHaveLength(4);
});

test("beside 5,000 stored tools, a declared tool asks D1 nothing and a stored one loads only itself", async () => {
  outside();
  await (await isolate()).add();
  await env.DB.prepare(
    `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5000)
    INSERT INTO source_tools SELECT snapshot_id, name || i, operation || i, 1, NULL, digest, title, description, record
    FROM source_tools, n WHERE operation = 'listPets'`,
  ).run();
  let rowsRead = 0;
  const counting = (statement) =>
    intercept(statement, {
      bind: (real, ...values) => counting(real(...values)),
      async all(real) {
        const result = await real();
        rowsRead += result.meta.rows_read;
        return result;
      },
    });
  const gateway = await isolate();
  gateway.queries.length = 0;
  await gateway.use("local");
  expect(gateway.queries.filter((text) => /source/.test(text))).toEqual([]);

  const cold = await isolate({
    DB: intercept(env.DB, { prepare: (real, text) => (/source/.test(text) ? counting(real(text)) : real(text)) }),
  });
  expect((await cold.use("pets__listPets4000")).structuredContent).toEqual({ url: `${API}/v1/pets` });
  expect(rowsRead).toBeGreaterThan(0);
  expect(rowsRead).toBeLessThan(10);
});

test("when sources cannot be read, the packs in code are still listed", async () => {
  const prepare = (real, text) => (/FROM sources/.test(text) ? { bind: () => ({ all: outage }) } : real(text));
  const gateway = await isolate({ DB: intercept(env.DB, { prepare }) });
  expect((await gateway.list()).map(({ name }) => name)).toContain("local");
});

test("a dry run lists the tools and stores nothing", async () => {
  const { body } = await (await isolate()).add({ dry_run: true });
  expect(body.operations.map(({ name }) => name)).toEqual(READS);
  expect(await storedRows()).toEqual([]);
});

test("ids that become the same name each get their own, and Swagger 2 in YAML is read", async () => {
  const gateway = await isolate();
  await gateway.add({
    document: petsDocument({}, { paths: { "/a": { get: operation("x.y") }, "/b": { get: operation("x/y") } } }),
  });
  const document = "swagger: '2.0'\nhost: api.example\npaths:\n  /a:\n    get: {operationId: old}\n";
  await gateway.add({ name: "yaml", document });
  expect(await gateway.names()).toEqual(["pets__x__y", "pets__x__y_2", "yaml__old"]);
});

test.for([
  [{ name: "shop" }, 409, "own code uses the name"],
  [{ name: "server-card" }, 409, "own code uses the name"],
  [{ name: "a__b" }, 400, "name"],
  [{ allow: ["listPet"] }, 400, "No operation matches listPet"],
  [{ prices: { "nope*": 1 } }, 400, "No operation matches nope*"],
  [{ price_cents: -1 }, 400, "price_cents"],
  [{ document: "<html>" }, 400, "Cannot read the document"],
  [{ document: petsDocument({}, { servers: [] }) }, 400, "--base-url"],
  [{ document: petsDocument({}, { paths: {} }) }, 400, "nothing that can be a tool"],
  [{ document: " ".repeat(4 * 1024 * 1024) }, 413, "4 MiB"],
  [{ base_url: "{env.ADMIN_SECRET}" }, 400, "https://"],
  [{ headers: { "X-Key": "{env.ADMIN_SECRET}" } }, 400, "only placeholders"],
  [{ headers: { Authorization: "Bearer " } }, 400, "no token"],
  [{ headers: { Authorization: "{builder_id}" } }, 400, "holds none"],
  [{ headers: { Cookie: "a=" } }, 400, "holds none"],
  [{ follow_redirects: ["https://a.example/path"] }, 400, "origin"],
  [{ oauth: "shared" }, 400, "for MCP servers"],
])("bad input %# is refused, and nothing is stored", async ([given, status, message]) => {
  const reply = await (await isolate()).add(given);
  expect([reply.status, reply.body.error]).toEqual([status, expect.stringContaining(message)]);
  expect(await storedRows()).toEqual([]);
});
