import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { failure } from "../../support/tools.ts";
import { body, documentOf, object, parameter, serve, serveOne, text, texts } from "./support.ts";

const VALUES = ["oak", ["oak", "elm"], { aisle: "c", shelf: 9 }];
const get = (parameters, rest = {}) => serveOne({ parameters }, { method: "get", ...rest });

describe("a text, a list and an object", () => {
  test.for([
    ["path", "simple", false, ["oak", "oak,elm", "aisle,c,shelf,9"]],
    ["path", "simple", true, ["oak", "oak,elm", "aisle=c,shelf=9"]],
    ["path", "label", false, [".oak", ".oak,elm", ".aisle,c,shelf,9"]],
    ["path", "label", true, [".oak", ".oak.elm", ".aisle=c.shelf=9"]],
    ["path", "matrix", false, [";m=oak", ";m=oak,elm", ";m=aisle,c,shelf,9"]],
    ["path", "matrix", true, [";m=oak", ";m=oak;m=elm", ";aisle=c;shelf=9"]],
    ["query", "form", false, ["m=oak", "m=oak,elm", "m=aisle,c,shelf,9"]],
    ["query", "form", true, ["m=oak", "m=oak&m=elm", "aisle=c&shelf=9"]],
    ["query", "spaceDelimited", false, ["m=oak", "m=oak%20elm", "m=aisle%20c%20shelf%209"]],
    ["query", "pipeDelimited", false, ["m=oak", "m=oak%7Celm", "m=aisle%7Cc%7Cshelf%7C9"]],
    ["query", "deepObject", true, ["m=oak", "m%5B0%5D=oak&m%5B1%5D=elm", "m%5Baisle%5D=c&m%5Bshelf%5D=9"]],
    ["header", "simple", false, ["oak", "oak,elm", "aisle,c,shelf,9"]],
    ["header", "simple", true, ["oak", "oak,elm", "aisle=c,shelf=9"]],
    ["cookie", "form", false, ["m=oak", "m=oak,elm", "m=aisle,c,shelf,9"]],
    ["cookie", "form", true, ["m=oak", "m=oak; m=elm", "aisle=c; shelf=9"]],
  ])("in a %s, in the %s style, exploded: %s", async ([place, style, explode, expected]) => {
    const { sent } = await get([parameter("m", place, {}, { style, explode })], {
      path: place === "path" ? "/{m}" : "/",
    });
    const written = [];
    for (const m of VALUES) {
      const { url, headers } = await sent({ m });
      written.push({ header: headers.m, cookie: headers.cookie }[place] ?? url.replace(/.*\/v1\/\??/, ""));
    }
    expect(written).toEqual(expected);
  });
});

test("lists at any depth of a deepObject keep their brackets", async () => {
  const deep = { style: "deepObject" };
  const { sent } = await get([parameter("where", "query", {}, deep), parameter("ids[]", "query", texts, deep)]);
  const { url } = await sent({ where: { sizes: ["s"], any: [{ tags: ["a"] }] }, ids: ["1", "2"] });
  expect(decodeURIComponent(new URL(url).search)).toBe("?where[sizes][0]=s&where[any][0][tags][0]=a&ids[]=1&ids[]=2");
});

test("any items of a list can be told from its separators", async () => {
  const { sent } = await get([parameter("p", "path", texts), parameter("q", "query", texts, { explode: false })], {
    path: "/{p}",
  });
  const item = fc.string({ unit: fc.constantFrom(..."a,;=&+ %é#?/"), minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(fc.array(item, { minLength: 1, maxLength: 3 }), async (list) => {
      const [, ...written] = /\/v1\/([^/?]+)\?q=([^&]+)$/.exec((await sent({ p: list, q: list })).url);
      expect(written.map((joined) => joined.split(",").map(decodeURIComponent))).toEqual([list, list]);
    }),
    { seed: 15, numRuns: 30 },
  );
});

test.for([
  ["query", "pipeDelimited", ["a|b"], 'cannot hold "|"'],
  ["header", "simple", ["a,b"], 'cannot hold ","'],
  ["path", "label", ".", 'cannot hold "."'],
  ["path", "matrix", [], "cannot be empty"],
  ["cookie", "form", { "a=b; c": "d" }, "cannot be a cookie's name"],
])("what a %s cannot carry in the %s style is refused", async ([place, style, m, cause]) => {
  const { call, seen } = await get([parameter("m", place, {}, { style })], { path: place === "path" ? "/{m}" : "/" });
  expect(failure(await call({ m }))).toContain(cause);
  expect(seen).toEqual([]);
});

test("allowReserved leaves what a query can hold", async () => {
  const { sent } = await get([parameter("to", "query", text, { allowReserved: true })]);
  expect(new URL((await sent({ to: "a/b:c%2F&d=#" })).url).search).toBe("?to=a/b:c%2F%26d=%23");
});

test("a parameter with JSON content is sent as JSON", async () => {
  const json = (name, place, schema) => ({ name, in: place, content: { "application/json": { schema } } });
  const { sent } = await get([json("X-Ids", "header", { type: "array" }), json("wood", "query", text)]);
  const { url, headers } = await sent({ "X-Ids": [1, "é"], wood: "oak" });
  expect([headers["x-ids"], new URL(url).searchParams.get("wood")]).toEqual(['[1,"\\u00e9"]', '"oak"']);
});

describe("a cookie", () => {
  const cookies = [parameter("site", "cookie", text, { required: true }), parameter("sid", "cookie")];

  test("is required, and joins the operator's", async () => {
    const { sent, schema } = await get(cookies, {
      options: { headers: { Cookie: "sid={env.SID}" } },
      env: { SID: "1" },
    });
    expect([Object.keys(schema.properties), schema.required]).toEqual([["site"], ["site"]]);
    expect((await sent({ site: "a; sid=2" })).headers.cookie).toBe("sid=1; site=a%3B%20sid%3D2");
  });

  test("may be in the operator's secret, which no argument overrides", async () => {
    const { sent, call } = await get(cookies, {
      options: { headers: { Cookie: "{env.JAR}" } },
      env: { JAR: "site=x" },
    });
    expect((await sent({})).headers.cookie).toBe("site=x");
    expect(failure(await call({ site: "y" }))).toContain("The gateway sets the cookie site");
  });

  test("takes no name from a field of the body", async () => {
    const { sent } = await serveOne({ parameters: cookies, requestBody: body(object({ site: text })) });
    expect(await sent({ site: "a", cookie_site: "b" })).toMatchObject({
      body: '{"site":"a"}',
      headers: { cookie: "site=b" },
    });
  });
});

test.for([
  [{ requestBody: body(object({ q: text })) }, "it needs a body, which Workers cannot send with GET"],
  [{ parameters: [parameter("X-Api-Key", "header", text, { required: true })] }, "it needs the X-Api-Key header"],
  [{ parameters: [parameter("m", "header", text, { style: "matrix" })] }, "m has the matrix style"],
])("an operation whose input cannot be sent is skipped with the reason: %#", async ([operation, reason]) => {
  await expect(serveOne(operation, { method: "get", options: { service: undefined } })).rejects.toThrow(
    `it is skipped, as ${reason}`,
  );
});

test("a declared credential header is no argument, and other credentials may stand for it", async () => {
  const options = { headers: { Authorization: "Bearer {env.TOKEN}" } };
  const { schema } = await get([parameter("X-Api-Key", "header", text, { required: true })], { options });
  expect(schema.properties).toEqual({});
});

describe("Accept", () => {
  const VERSIONED = "application/vnd.crates+json;v=3";
  const replying = (...types) => ({
    responses: { 200: { content: Object.fromEntries(types.map((type) => [type, {}])) } },
  });

  test.for([
    [replying(VERSIONED), VERSIONED],
    [
      { ...replying("application/json"), parameters: [parameter("accept", "header", { default: VERSIONED })] },
      VERSIONED,
    ],
    [replying("text/csv"), "text/csv, */*;q=0.8"],
    [replying(VERSIONED, "application/json"), "application/json, */*;q=0.8"],
  ])("asks for the declared type: %#", async ([operation, accept]) => {
    expect((await (await serveOne(operation)).sent({})).headers.accept).toBe(accept);
  });

  test("is the operator's if one is set", async () => {
    const { sent } = await serveOne(replying(VERSIONED), { options: { headers: { accept: "text/csv" } } });
    expect((await sent({})).headers.accept).toBe("text/csv");
  });
});

describe("an operation's own server", () => {
  const on = (operationId, url) => ({ get: { operationId, servers: url && [{ url }] } });
  const document = documentOf({
    "/a": on("root"),
    "/b": on("beside", "https://depot.example/upload"),
    "/c": on("relative", "/v1/beta"),
    "/d": on("away", "https://files.example/f"),
  });

  test.for([
    [undefined, ["https://depot.example/v1/a", "https://depot.example/upload/b", "https://depot.example/v1/beta/c"]],
    ["https://t.example/v1", ["https://t.example/v1/a", "https://t.example/upload/b", "https://t.example/v1/beta/c"]],
    ["{env.URL}", ["https://t.example/p/v1/a", "https://t.example/p/upload/b", "https://t.example/p/v1/beta/c"]],
  ])("keeps its path under %s, and another host is skipped", async ([baseUrl, urls]) => {
    const { tools, use, seen } = await serve(document, { baseUrl }, { URL: "https://t.example/p/v1/" });
    for (const { name } of tools) await use(name);
    expect(seen.map(({ url }) => url)).toEqual(urls);
  });

  test("on another host is reached by declaring it apart", async () => {
    const { use, seen } = await serve(
      document,
      { baseUrl: "{env.URL}", allow: ["away"] },
      { URL: "https://t.example/f" },
    );
    await use("away");
    expect(seen[0].url).toBe("https://t.example/f/d");
  });
});
