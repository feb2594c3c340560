import { describe, expect, test } from "vitest";
import { openApiTools } from "../../../src/library.ts";
import { failure, packOf } from "../../support/tools.ts";
import { gatewayBefore, TOKEN } from "../support.ts";
import { body, object, parameter, ref, text, texts } from "./support.ts";

const SHOP = {
  openapi: "3.0.3",
  servers: [{ url: "https://{region}.shop.example/v1/", variables: { region: { default: "eu" } } }],
  paths: {
    "/pets": {
      get: {
        operationId: "pets.list",
        summary: "Lists pets.",
        parameters: [
          ref("Limit", "parameters"),
          parameter("tag", "query", texts),
          parameter("ids", "query", texts, { explode: false }),
          parameter("size", "query", texts, { style: "pipeDelimited" }),
          parameter("where", "query", { type: "object" }, { style: "deepObject" }),
          parameter("extra", "query", { type: "object" }),
          parameter("page[after]", "query"),
          parameter("constructor", "query"),
          parameter("tenant", "query"),
          parameter("X-Language", "header"),
          parameter("Authorization", "header"),
          parameter("X-Forwarded-Host", "header"),
        ],
      },
      post: { operationId: "addPet", requestBody: ref("Pet", "requestBodies") },
    },
    "/pets/{id}": {
      parameters: [parameter("id", "path", { type: "integer" })],
      get: { parameters: [parameter("id", "path")] },
      patch: { operationId: "renamePet", requestBody: body(object({ id: text }), "application/x-www-form-urlencoded") },
      put: { operationId: "setPhoto", requestBody: body(text, "image/png") },
    },
    "/pay": { post: { operationId: "pay", requestBody: body({ oneOf: [ref("Card"), object({ iban: text })] }) } },
    "/broken": { post: { operationId: "broken", requestBody: body({ $ref: "other.json#/Thing" }) } },
    "/files": { get: { operationId: "files", servers: [{ url: "https://files.example" }] } },
  },
  components: {
    parameters: { Limit: parameter("limit", "query", { type: "integer", minimum: 0, exclusiveMinimum: true }) },
    requestBodies: { Pet: body(ref("Pet")) },
    schemas: {
      Named: object({ id: { type: "integer", readOnly: true }, name: text }, ["id", "name"]),
      Card: object({ card: text, tenant: text }, ["tenant"]),
      Pet: {
        allOf: [
          ref("Named"),
          object({
            tenant: text,
            colour: { type: "string", enum: ["black", "tan"], nullable: true, example: "tan" },
            mother: { allOf: [ref("Pet")], nullable: true },
            kin: { type: "array", items: ref("Named") },
          }),
        ],
      },
    },
  },
};

const declare = (options) => openApiTools({ document: SHOP, service: "API", ...options });
const shop = (options) => gatewayBefore(() => Response.json({ ok: true }), [packOf(declare(options))]);
const schemaOf = async (gateway, tool) => (await gateway.list()).find(({ name }) => name === tool).inputSchema;

test("each usable operation becomes a tool that clients accept", async () => {
  const tools = await (await shop({ prefix: "shop" })).list();
  expect(tools.map(({ name, annotations }) => [name, annotations.readOnlyHint])).toEqual([
    ["shop__pets__list", true],
    ["shop__addPet", false],
    ["shop__get_pets_by_id", true],
    ["shop__setPhoto", false],
    ["shop__renamePet", false],
    ["shop__pay", false],
  ]);
  expect(tools.map(({ description }) => description).slice(0, 2)).toEqual(["Lists pets.", "POST /pets"]);
  expect(JSON.stringify(tools)).not.toMatch(/\$ref|allOf|oneOf|nullable|Authorization|Forwarded|"example"/);
});

describe("parameters", () => {
  test("are sent in their declared styles", async () => {
    const { use, seen } = await shop();
    const [tag, ids, size] = Array(3).fill(["a", "b"]);
    await use("pets__list", { limit: "5", tag, ids, size, where: { age: 3 }, page_after: "x", "X-Language": "fr" });
    expect(decodeURIComponent(seen[0].url)).toBe(
      "https://eu.shop.example/v1/pets?limit=5&tag=a&tag=b&ids=a,b&size=a|b&where[age]=3&page[after]=x",
    );
    expect(seen[0].headers["x-language"]).toBe("fr");
  });

  test.for([
    ["pets__list", { limit: 0 }, "limit: 0 is less than 0"],
    ["pets__list", { colour: "tan" }, "colour: not allowed"],
    ["get_pets_by_id", {}, 'required property "id"'],
    ["get_pets_by_id", { id: "../admin" }, "id cannot hold"],
    ["addPet", { name: "Rex", colour: "green" }, "colour"],
    ["addPet", { name: "Rex", kin: [{}] }, 'kin/0: Instance does not have required property "name"'],
  ])("of %s are checked before any request: %j", async ([name, args, cause]) => {
    const { use, seen } = await shop();
    expect(failure(await use(name, args))).toContain(cause);
    expect(seen).toEqual([]);
  });

  test("that the operator sets are hidden, and no argument overrides them", async () => {
    const gateway = await shop({ query: { key: "{env.TOKEN}" }, fixed: { tenant: "{builder_email}" } });
    expect(JSON.stringify(await gateway.list())).not.toContain("tenant");
    await gateway.use("pets__list", { extra: { tenant: "other", key: "other", sort: "age" } });
    await gateway.use("addPet", { name: "Rex" });
    await gateway.use("pay", { body: { card: "1", tenant: "other" } });
    const [query, ...posts] = gateway.seen;
    const tenant = expect.stringMatching(/^builder\d+@/);
    expect([...new URL(query.url).searchParams]).toEqual([
      ["key", TOKEN],
      ["tenant", tenant],
      ["sort", "age"],
    ]);
    expect(posts.map((post) => JSON.parse(post.body))).toEqual([
      { name: "Rex", tenant },
      { card: "1", tenant },
    ]);
  });
});

describe("a fixed value", () => {
  const filter = { ...object({ tenant: text, name: text }), additionalProperties: true };
  const paths = {
    "/search": {
      get: { operationId: "spread", parameters: [parameter("filter", "query", filter)] },
      post: { operationId: "optional", requestBody: { ...body(filter), required: false } },
      put: { operationId: "either", requestBody: body({ anyOf: [filter, { type: "array", items: filter }] }) },
      patch: {
        operationId: "free",
        parameters: [parameter("extra", "query", { type: "object" }), parameter("Tenant", "header")],
        requestBody: body({ type: "object" }),
      },
    },
  };
  const tenanted = () => shop({ document: { ...SHOP, paths }, fixed: { tenant: "ours" } });
  const others = { tenant: "theirs", Tenant: "theirs", "tenant[]": "theirs", name: "Rex" };

  test("is set inside an object that spreads over the query, and in a header of any case", async () => {
    const { use, seen, list } = await tenanted();
    expect(JSON.stringify((await list()).filter(({ name }) => name !== "either"))).not.toMatch(/tenant/i);
    await use("spread", { filter: others });
    await use("free", { body: {} });
    expect(new URL(seen[0].url).search).toBe("?tenant=ours&name=Rex");
    expect(seen[1].headers.tenant).toBe("ours");
  });

  test("is sent when the body is left out, and no list takes the body's place", async () => {
    const { use, seen } = await tenanted();
    await use("optional");
    expect(failure(await use("either", { body: [others] }))).toContain("body must be an object");
    expect(seen.map((request) => request.body)).toEqual(['{"tenant":"ours"}']);
  });

  test("has no rival under another spelling, or where the document does not list it", async () => {
    const { use, seen } = await tenanted();
    await use("optional", { body: others });
    await use("free", { extra: others, body: others });
    expect(seen.map(({ url, body }) => [new URL(url).search, JSON.parse(body)])).toEqual([
      ["", { name: "Rex", tenant: "ours" }],
      ["?name=Rex", { name: "Rex" }],
    ]);
  });
});

describe("a body", () => {
  test("is made of arguments, through references, allOf and a cycle, less what only the server sets", async () => {
    const gateway = await shop();
    const { properties, required } = await schemaOf(gateway, "addPet");
    expect([Object.keys(properties), required]).toEqual([["name", "tenant", "colour", "mother", "kin"], ["name"]]);
    const pet = { name: "Rex", colour: null, mother: { name: "Ada", mother: { name: "Eve" } }, kin: [{ name: "Tom" }] };
    await gateway.use("addPet", { ...pet, tenant: null });
    expect(JSON.parse(gateway.seen[0].body)).toEqual(pet);
  });

  test("field with a parameter's name gets another", async () => {
    const { use, seen } = await shop({ baseUrl: "https://test.example" });
    await use("renamePet", { id: 7, body_id: "a b" });
    expect(seen).toMatchObject([{ method: "PATCH", url: "https://test.example/pets/7", body: "id=a+b" }]);
  });

  test("in which everything refers to everything stays small", () => {
    const names = Array.from({ length: 40 }, (_, index) => `T${index}`);
    const all = object(Object.fromEntries(names.map((name) => [name, ref(name)])));
    const document = {
      ...SHOP,
      paths: { "/": { post: { requestBody: body(ref("T0")) } } },
      components: { schemas: Object.fromEntries(names.map((name) => [name, all])) },
    };
    const [{ inputSchema }] = declare({ document });
    expect(Object.keys(inputSchema.properties)).toEqual(names);
    expect(JSON.stringify(inputSchema).length).toBeLessThan(16_000);
  });
});

test("allow and terms pick and price operations", async () => {
  const tools = await (
    await shop({ allow: ["*Pet"], terms: { "*": { priceCents: 5 }, addPet: { priceCents: 9 } } })
  ).list();
  expect(tools.map(({ name, _meta }) => [name, ...Object.values(_meta)])).toEqual([
    ["addPet", 9],
    ["renamePet", 5],
  ]);
});

test("a document cannot name the gateway's secrets", async () => {
  const paths = {
    "/{env.TOKEN}/{builder_id}": { get: { operationId: "a" } },
    "/b?key=%7Benv.TOKEN%7D": { get: { operationId: "b" } },
  };
  const { list, use, seen } = await shop({ document: { ...SHOP, paths } });
  expect((await list()).map(({ name }) => name)).toEqual(["a"]);
  await use("a", { env_TOKEN: "x", path_builder_id: "y" });
  expect(seen[0].url).toBe("https://eu.shop.example/v1/x/y");
  expect(() => declare({ document: { ...SHOP, servers: [{ url: "https://a.example/{env.TOKEN}" }] } })).toThrow(
    "baseUrl",
  );
});

test.for([
  [{ document: { swagger: "2.0", paths: {} } }, /convert Swagger 2.0.*edgewicket openapi compile/],
  [{ document: "openapi: 3.0.0" }, /give the parsed document.*edgewicket openapi compile/],
  [{ document: { ...SHOP, servers: [{ url: "/v2" }] } }, "give baseUrl, and end it with /v2"],
  [{ document: { ...SHOP, paths: {} } }, "no operation that can be a tool"],
  [{ allow: ["addPets"] }, "no operation matches addPets; use ids such as pets.list"],
  [{ allow: ["broken"] }, /broken cannot be a tool, as it refers outside its document.*edgewicket openapi compile/],
  [{ allow: ["files"] }, "another server"],
  [{ document: { edgewicket_operations: 2, operations: [], skipped: [] } }, "from a newer edgewicket"],
  [{ document: { edgewicket_operations: 1, operations: [{ id: "a" }], skipped: [] } }, "operations.0.method"],
  [{ followRedirects: ["https://files.example/bucket"] }, "an origin with no path"],
  [{ fixed: { tennant: "{builder_id}" } }, "no operation takes tennant"],
  [{ headers: { "X-Key": "{TOKEN}" } }, "{env.NAME}"],
  [{ terms: { addPet: { cache: { seconds: 5 } } } }, "only a read-only tool"],
  [{ fixed: { tenant: "{builder_id}" }, terms: { "pets.*": { cache: { seconds: 5, shared: true } } } }, "cache.shared"],
])("declaration %# fails at start-up and names the remedy", ([options, remedy]) => {
  expect(() => declare(options)).toThrow(remedy);
});
