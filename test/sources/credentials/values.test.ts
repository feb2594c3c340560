import { beforeEach, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { httpTool, openApiTools } from "../../../src/library.ts";
import { backUp, execute, query, restore } from "../../operations/support.ts";
import { ADMIN_SECRET, ORIGIN, testGateway } from "../../support/gateway.ts";
import { failure, packOf, textOf } from "../../support/tools.ts";
import { gatewayBefore } from "../support.ts";
import { before, declare, server, text } from "../upstream/support.ts";

beforeEach(() => execute(testGateway(), "DELETE FROM credentials").then(() => undefined));

const [ADA, BOB] = ["ada-token/0123456789", "bob-token/9876543210"];
const headers = { Authorization: "Bearer {credential}" };
const api = (rest) =>
  httpTool({ name: "me", description: "Me.", url: "https://api.example/me", service: "API", headers, ...rest });
const whoIs = (request) => request.headers.get("Authorization")?.slice(7, 10);
const whoAmI = (request) => Response.json({ who: whoIs(request) });

/** With two builders who have set nothing. */
async function withBuilders(gateway, source = "shop") {
  const builder = async () => {
    const { key, email } = await gateway.issueKey();
    const path = `builders/${email}/credentials`;
    return {
      key,
      email,
      set: (value) => gateway.admin("PUT", `${path}/${source}`, { value }),
      remove: () => gateway.admin("DELETE", `${path}/${source}`),
      list: async (via = gateway) => (await via.admin("GET", path)).body.credentials,
      call: (name = "me", args = {}) => gateway.call(key, name, args),
    };
  };
  return { ...gateway, ada: await builder(), bob: await builder() };
}

const serving = async (handler, tools = [api()], options = {}) =>
  withBuilders(await gatewayBefore(handler, [packOf(tools)], options));
const another = ({ env }, tools = [api()], settings = {}) =>
  testGateway({ packs: [packOf(tools)], env: { ...env, ...settings } });

describe("{credential} in an HTTP tool", () => {
  test("is each builder's own, and a change holds at once in another isolate", async () => {
    const gateway = await serving(whoAmI);
    const { ada, bob, seen } = gateway;
    const other = another(gateway);
    expect((await ada.set(` ${ADA}\n`)).body).toMatchObject({ source: "shop", status: "set", set_by: "operator" });
    await bob.set(BOB);
    await Promise.all([other.call(ada.key, "me"), other.call(bob.key, "me")]);
    expect(seen.map(({ headers }) => headers.authorization).toSorted()).toEqual([`Bearer ${ADA}`, `Bearer ${BOB}`]);
    expect((await ada.remove()).status).toBe(200);
    expect(failure(await other.call(ada.key, "me"))).toContain("/account");
    expect(await ada.list()).toEqual([{ source: "shop", kind: "value", status: "unset" }]);
    expect((await ada.remove()).status).toBe(404);
  });

  test("is asked for before anything is sent or reserved, and the operator's does not stand in", async () => {
    const { ada, bob, seen, ...gateway } = await serving(whoAmI, [api({ priceCents: 5 })]);
    await bob.set(BOB);
    await gateway.admin("PUT", "credentials/shop", { value: "operator-token" });
    // A reservation would be refused for this instead.
    await gateway.admin("PATCH", `builders/${ada.email}`, { monthly_budget_cents: 0 });
    expect(failure(await ada.call())).toBe(
      `shop needs your own credential. Open ${ORIGIN}/account to set it, then call again.`,
    );
    expect(seen).toEqual([]);
    expect(await query(gateway, "SELECT id FROM charges")).toEqual([]);
  });

  test("a cached result serves no other builder, and outlives neither a change nor a removal", async () => {
    const { ada, bob, seen } = await serving(whoAmI, [api({ cache: { seconds: 600 } })]);
    const who = async (builder) => (await builder.call()).structuredContent.who;
    await ada.set(ADA);
    await bob.set(BOB);
    expect([await who(ada), await who(bob), await who(ada), seen.length]).toEqual(["ada", "bob", "ada", 2]);
    await ada.set("new-token-0123");
    expect(await who(ada)).toBe("new");
    await ada.remove();
    expect(failure(await ada.call())).toContain("/account");
  });

  test("is in no result, error, listing, log, table or backup", async () => {
    const logs = ["log", "warn", "error", "info"].map((level) => vi.spyOn(console, level));
    const echo = (request, count) =>
      Response.json({ got: request.headers.get("Authorization") }, { status: [200, 422, 401][count - 1] });
    const gateway = await serving(echo);
    const { ada } = gateway;
    const shown = [await ada.set(ADA), await ada.set(`${ADA}\nX-Other: 1`), await ada.list()];
    const results = [await ada.call(), await ada.call(), await ada.call()];
    expect(results.map(textOf)).toEqual([
      '{"got":"Bearer [secret]"}',
      expect.stringContaining("Bearer [secret]"),
      `The API answered HTTP 401. Open ${ORIGIN}/account to replace your credential.`,
    ]);
    const backup = await backUp(gateway);
    const [[sealed]] = await query(gateway, "SELECT sealed FROM credentials");
    const stored = await query(gateway, "SELECT * FROM credentials");
    expect(JSON.stringify([shown, backup, stored, logs.map((log) => log.mock.calls)])).not.toContain("ada-token");
    expect(JSON.stringify(backup)).toContain("credential.set");
    expect(JSON.stringify(backup)).not.toContain(sealed);
    for (const log of logs) log.mockRestore();
  });

  test("a restore neither brings back a removed one nor undoes a newer one", async () => {
    const gateway = await serving(whoAmI);
    const { ada, bob } = gateway;
    await ada.set(ADA);
    await bob.set(BOB);
    const backup = await backUp(gateway);
    await ada.remove();
    await bob.set("new-token-0123");
    await restore(gateway, backup);
    expect(failure(await ada.call())).toContain("/account");
    expect((await bob.call()).structuredContent).toEqual({ who: "new" });
  });

  test("does not follow its source to another origin, nor open in another builder's row", async () => {
    const gateway = await serving(whoAmI);
    const { ada, bob, seen } = gateway;
    await ada.set(ADA);
    const moved = another(gateway, [api({ url: "https://elsewhere.example/me" })]);
    expect(failure(await moved.call(ada.key, "me"))).toContain("/account");
    expect(await ada.list(moved)).toMatchObject([{ status: "stale" }]);
    await bob.set(BOB);
    await execute(gateway, "UPDATE credentials SET sealed = (SELECT sealed FROM credentials ORDER BY rowid LIMIT 1)");
    expect(failure(await bob.call())).toContain("/account");
    expect(seen).toEqual([]);
  });

  test("is sealed anew by the cron after a change of ADMIN_SECRET, and doctor says until when", async () => {
    const gateway = await serving(whoAmI);
    const { ada } = gateway;
    await ada.set(ADA);
    const next = "another-admin-secret-0123456789abcdef";
    const both = another(gateway, [api()], { ADMIN_SECRET: next, ADMIN_SECRET_PREVIOUS: ADMIN_SECRET });
    const after = another(gateway, [api()], { ADMIN_SECRET: next });
    const report = async (via) =>
      (await via.send("GET", "/admin/api/doctor", undefined, { Authorization: `Bearer ${next}` })).text;
    expect(await report(after)).toContain("sealed 1 credential for sources, which cannot be opened");
    expect(await report(both)).toContain("1 credential that the cron has yet to seal anew");
    expect((await both.call(ada.key, "me")).structuredContent).toEqual({ who: "ada" });
    await both.cron();
    expect(await report(both)).toContain("ADMIN_SECRET_PREVIOUS can go");
    expect((await after.call(ada.key, "me")).structuredContent).toEqual({ who: "ada" });
  });

  test("bad input is refused by its cause, and what was set stays", async () => {
    const { ada, admin } = await serving(whoAmI);
    await ada.set(ADA);
    for (const value of ["", "  ", "a\r\nb", "é", "x".repeat(8193), 7, undefined]) {
      expect((await ada.set(value)).body.error, String(value)).toMatch(/^value: /);
    }
    const put = (path) => admin("PUT", `builders/${path}`, { value: BOB });
    expect((await put("nobody@example.com/credentials/shop")).status).toBe(404);
    expect((await put(`${ada.email}/credentials/assets`)).body.error).toContain("These do: shop.");
    expect((await admin("POST", "credentials/shop/sign-in")).status).toBe(409);
    expect((await ada.call()).structuredContent).toEqual({ who: "ada" });
  });

  test.for([
    [{ url: "https://api.example/me?key={credential}" }, /to a header/],
    [{ cache: { seconds: 5, shared: true } }, /remove cache.shared/],
    [{ input: z.object({ credential: z.string() }) }, /remove it from input/],
  ])("a declaration that would misuse it fails at start-up: %#", ([options, message]) => {
    expect(() => api(options)).toThrow(message);
  });

  test("a tool with an argument of that name still gets the argument", async () => {
    const input = z.object({ credential: z.string() });
    const { ada, seen } = await serving(whoAmI, [api({ input, headers: { "X-Badge": "{credential}" } })]);
    await ada.call("me", { credential: "gold" });
    expect(seen[0].headers["x-badge"]).toBe("gold");
  });
});

test("an OpenAPI document's own {credential} parameter never gets the builder's", async () => {
  const parameters = [{ name: "credential", in: "path", required: true, schema: { type: "string" } }];
  const document = {
    openapi: "3.1.0",
    servers: [{ url: "https://api.example" }],
    paths: { "/badges/{credential}": { get: { operationId: "badge", parameters } } },
  };
  const { ada, seen } = await serving(whoAmI, openApiTools({ document, headers, service: "API" }));
  expect(failure(await ada.call("badge", { credential: "gold" }))).toContain("/account");
  await ada.set(ADA);
  await ada.call("badge", { credential: "gold" });
  expect(seen).toMatchObject([{ url: "https://api.example/badges/gold", headers: { authorization: `Bearer ${ADA}` } }]);
  expect(() => openApiTools({ document, query: { key: "{credential}" } })).toThrow(/move \{credential\} to headers/);
});

describe("{credential} for an upstream that answers only with a token", () => {
  /** Each token has a server of its own, so a session opened with another is unknown to it. */
  async function upstream() {
    const servers = new Map();
    const handler = (request) => {
      const who = whoIs(request);
      if (!who || who === "bad") return new Response(null, { status: 401 });
      if (!servers.has(who)) {
        const methods = {
          "tools/call": (_params, session) => ({ content: [text(`${who} ${session}`)] }),
          "resources/list": () => ({ resources: [{ uri: `note://${who}`, name: who }] }),
          "resources/read": () => ({ contents: [{ text: request.headers.get("Authorization") }] }),
        };
        servers.set(who, server(methods));
      }
      return servers.get(who)(request);
    };
    const gateway = await withBuilders(await before(handler, { headers }), "up");
    const names = async ({ key }, kind) =>
      (await gateway.rpc(key, `${kind}/list`, {}, {}, "/mcp/up")).body.result[kind].map(({ name }) => name);
    return { ...gateway, names };
  }

  test("each builder has their own lists and session, and a new credential starts afresh", async () => {
    const { ada, bob, names, seen, rpc } = await upstream();
    await ada.set(ADA);
    const first = textOf(await ada.call("up__go"));
    expect(textOf(await ada.call("up__go"))).toBe(first);
    expect(await names(ada, "resources")).toEqual(["ada"]);
    const read = (builder) => rpc(builder.key, "resources/read", { uri: "up+note://ada" });
    expect((await read(ada)).body.result.contents[0].text).toBe("Bearer [secret]");

    expect(await names(bob, "tools")).toEqual([]);
    expect(failure(await bob.call("up__go"))).toContain(`${ORIGIN}/account`);
    expect((await read(bob)).body.error.message).toContain("/account");
    await bob.set(BOB);
    expect(textOf(await bob.call("up__go"))).toMatch(/^bob /);
    expect(await names(bob, "resources")).toEqual(["bob"]);

    await ada.set("new-token-0123");
    expect(textOf(await ada.call("up__go"))).toMatch(/^new /);
    const inFirstSession = seen.filter(({ headers }) => headers["mcp-session-id"] === first.split(" ")[1]);
    expect(new Set(inFirstSession.map(({ headers }) => headers.authorization))).toEqual(new Set([`Bearer ${ADA}`]));
  });

  test("the operator's credential lists its tools for those who have none, but not its resources", async () => {
    const { ada, names, admin, health } = await upstream();
    expect(health.error).toContain("PUT /admin/api/credentials/up");
    await admin("PUT", "credentials/up", { value: "operator-token" });
    expect((await admin("GET", "upstreams")).body.upstreams).toMatchObject([{ status: "ok", tools: 1 }]);
    expect([await names(ada, "tools"), await names(ada, "resources")]).toEqual([["up__go"], []]);
    expect(failure(await ada.call("up__go"))).toContain("/account");
  });

  test("one that the server refuses is the builder's to replace", async () => {
    const { ada } = await upstream();
    await ada.set("bad-token-0123");
    expect(failure(await ada.call("up__go"))).toContain(`Open ${ORIGIN}/account to replace your credential`);
  });

  test.for([
    [{ headers, terms: { "*": { cache: { seconds: 5, shared: true } } } }, /remove cache.shared/],
    [{ oauth: "builder", terms: { "*": { cache: { seconds: 5, shared: true } } } }, /remove cache.shared/],
    [{ oauth: "shared", headers }, /oauth supplies the Authorization header/],
    [{ url: "https://up.example/{credential}" }, /nothing supplies/],
  ])("a declaration that would misuse it fails at start-up: %#", ([options, message]) => {
    expect(() => declare(options)).toThrow(message);
  });
});
