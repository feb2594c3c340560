import { env } from "cloudflare:workers";
import { beforeEach, onTestFinished, vi } from "vitest";
import { intercept, testGateway } from "../../support/gateway.ts";
import { packOf, READ_ONLY, tool } from "../../support/tools.ts";

export const API = "https://api.example";
export const TOKEN = "s3cret-token-0123456789";

beforeEach(() =>
  env.DB.batch(
    ["sources", "source_snapshots", "source_tools", "outbox"].map((table) => env.DB.prepare(`DELETE FROM ${table}`)),
  ),
);

export const operation = (operationId, rest = {}) => ({ operationId, summary: `About ${operationId}.`, ...rest });
const id = { name: "id", in: "path", required: true, schema: { type: "integer" } };

export function petsDocument(paths = {}, rest = {}) {
  return {
    openapi: "3.0.3",
    servers: [{ url: `${API}/v1` }],
    paths: {
      "/pets": { get: operation("listPets"), post: operation("addPet") },
      "/pets/{id}": { get: operation("getPet", { parameters: [id] }) },
      ...paths,
    },
    ...rest,
  };
}

/** Stands in for every outside service. Resolves to the requests that it has had. */
export function outside(handler = (request) => Response.json({ url: request.url })) {
  const seen = [];
  vi.stubGlobal("fetch", async (input, init) => {
    const request = new Request(input, init);
    seen.push({ url: request.url, headers: Object.fromEntries(request.headers), body: await request.clone().text() });
    return handler(request);
  });
  onTestFinished(() => void vi.unstubAllGlobals());
  return seen;
}

/** One isolate, with a key. `queries` holds the SQL that it has prepared. */
export async function isolate(settings = {}) {
  const queries = [];
  const prepare = (real, text) => {
    queries.push(text);
    return real(text);
  };
  const gateway = testGateway({
    packs: [packOf([tool("local", READ_ONLY)])],
    env: { DB: intercept(env.DB, { prepare }), ...settings },
  });
  const { key, email } = await gateway.issueKey();
  const list = async (path = "/mcp", as = key) => (await gateway.rpc(as, "tools/list", {}, {}, path)).body.result.tools;
  return {
    ...gateway,
    key,
    email,
    queries,
    list,
    names: async (path, as) => (await list(path, as)).map(({ name }) => name).filter((name) => name.includes("__")),
    use: (name, args = {}) => gateway.call(key, name, args),
    add: (given = {}) =>
      gateway.admin("POST", "sources", {
        name: "pets",
        ...(!given.mcp && !given.openapi && { document: petsDocument() }),
        ...given,
      }),
  };
}

export async function storedRows() {
  const tables = ["sources", "source_snapshots", "source_tools"];
  return (await env.DB.batch(tables.map((table) => env.DB.prepare(`SELECT * FROM ${table}`)))).flatMap(
    ({ results }) => results,
  );
}
