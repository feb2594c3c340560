import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { advanceClock } from "../support/clock.ts";
import { intercept, outage, testGateway } from "../support/gateway.ts";
import { packOf, READ_ONLY, textOf, tool } from "../support/tools.ts";

let tagCount = 0;

/** `read` gives the number of the handler's run that produced its result. */
async function cachedTool(cache = {}, definition = {}) {
  let runs = 0;
  const tags = [`tag-${++tagCount}`];
  const name = `read_${tagCount}`;
  const handler = () => String(++runs);
  const packs = [
    packOf([
      tool(name, { ...READ_ONLY, cache: { seconds: 60, tags, ...cache }, handler, ...definition }),
      tool("write", { invalidates: tags }),
    ]),
  ];
  const isolate = (bindings) => testGateway({ packs, env: { RESULT_CACHE: env.SESSION_STORE, ...bindings } });
  const home = isolate();
  const issued = await home.issueKey();
  const read = async ({ args = {}, on = home, key = issued.key, headers } = {}) => {
    advanceClock(1);
    return textOf(await on.call(key, name, args, headers));
  };
  return { ...issued, home, isolate, read, write: () => home.call(issued.key, "write") };
}

test("equal arguments in any order share a result until it expires", async () => {
  const { read } = await cachedTool();
  expect(await read({ args: { a: 1, b: { c: 2, d: 3 } } })).toBe("1");
  expect(await read({ args: { b: { d: 3, c: 2 }, a: 1 } })).toBe("1");
  expect(await read({ args: { a: "1", b: { c: 2, d: 3 } } })).toBe("2");
  advanceClock(60_000);
  expect(await read({ args: { a: 1, b: { c: 2, d: 3 } } })).toBe("3");
});

test.for([
  [undefined, "2"],
  [true, "1"],
])("with shared: %s another builder gets run %s", async ([shared, run]) => {
  const { read, home } = await cachedTool({ shared });
  await read();
  expect(await read({ key: (await home.issueKey()).key })).toBe(run);
});

test("a hit still needs the scope and the guard, follows the chosen headers, and pays the price", async () => {
  let open = true;
  const { read, home, email } = await cachedTool(
    { shared: true },
    { guard: () => open, headers: ["X-Tenant"], priceCents: 5 },
  );
  expect([await read(), await read(), await read({ headers: { "X-Tenant": "b" } })]).toEqual(["1", "1", "2"]);
  expect((await home.admin("GET", `builders/${email}`)).body.spent_cents).toBe(15);
  expect(await read({ key: (await home.issueKey({ scopes: ["other:read"] })).key })).toContain("shop:read");
  open = false;
  expect(await read()).toContain("not allowed");
});

test("a failure is not kept", async () => {
  let failures = 1;
  const { read } = await cachedTool({}, { handler: () => (failures-- > 0 ? outage() : "recovered") });
  expect([await read(), await read()]).toEqual([expect.stringContaining("Internal error"), "recovered"]);
});

test("a write invalidates its own isolate at once, and any other within five seconds", async () => {
  const { read, write, isolate } = await cachedTool();
  const on = isolate();
  expect([await read(), await read({ on })]).toEqual(["1", "2"]);
  await write();
  expect(await read()).toBe("3");
  advanceClock(5000);
  expect(await read({ on })).toBe("4");
});

test("a result is not served once D1 cannot vouch for it", async () => {
  const { read, isolate } = await cachedTool();
  const failing = () => ({ bind: () => ({ all: outage }) });
  const on = isolate({ DB: intercept(env.DB, { prepare: failing }) });
  await read({ on });
  advanceClock(5000);
  expect(await read({ on })).toBe("2");
});

test("KV shares a result between isolates until its tag is invalidated, and its outage costs only the hit", async () => {
  const { read, write, isolate } = await cachedTool({ kv: true });
  expect([await read(), await read({ on: isolate() })]).toEqual(["1", "1"]);
  await write();
  advanceClock(5000);
  expect(await read({ on: isolate() })).toBe("2");
  expect(
    await read({ on: isolate({ RESULT_CACHE: intercept(env.SESSION_STORE, { get: outage, put: outage }) }) }),
  ).toBe("3");
});

test.for([{}, { shared: true }])("keys with different scopes share no entry of a cache like %j", async (policy) => {
  const handler = (_args, { key }) => (key.hasScope("seats:staff") ? "every seat" : "public seats");
  const { read, home, email } = await cachedTool(policy, { handler });
  const narrow = await home.issueKey({ email, scopes: ["shop:read"] });
  expect([await read(), await read({ key: narrow.key })]).toEqual(["every seat", "public seats"]);
});
