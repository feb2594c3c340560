import { expect, onTestFinished, test, vi } from "vitest";
import { compileDocument } from "../../../src/sources/openapi/compile/compile.ts";
import { failure } from "../../support/tools.ts";
import { body, documentOf, object, parameter, serve, serveOne, text } from "./support.ts";

const namesOf = ({ tools }) => tools.map(({ name }) => name);

test("an operation that is a reference is resolved, and one in another file costs only itself", async () => {
  const list = { operationId: "list", parameters: [parameter("q", "query")] };
  const paths = {
    "/a": { get: { $ref: "#/x-ops/list" }, post: { $ref: "ops.yaml#/add" } },
    "/b": { $ref: "b.yaml" },
  };
  const document = documentOf(paths, {}, { "x-ops": { list } });
  const { use, seen, tools } = await serve(document);
  await use("list", { q: "oak" });
  expect([tools.length, seen[0].url]).toEqual([1, "https://depot.example/v1/a?q=oak"]);
  const reason = expect.stringMatching(/^it refers outside its document, to [\w.#/]+$/);
  expect(compileDocument(document).api.skipped).toEqual([
    { id: "post_a", reason },
    { id: "/b", reason },
  ]);
});

test("a loose document is read as it was meant", async () => {
  const parameters = [
    parameter("size", "query", { type: "string", enum: [1, 2] }, { required: "true" }),
    parameter("count", "query", { type: "integer", enum: ["3"] }),
    parameter("tags", "query", { type: "array", items: text, enum: ["a", "b"] }, { explode: "false" }),
    parameter("day", "header", { type: "string", format: "date", pattern: "YYYY-MM-DD" }),
    parameter("at", "header", { type: "string", format: "date-time", enum: ["now"] }),
    { name: "id", in: "path", type: "integer" },
  ];
  const servers = [{ url: "https://{shop}.example:{port}/v1", variables: { shop: { description: "Yours" } } }];
  const options = { baseUrl: "https://t.example" };
  const { sent, call } = await serveOne({ parameters }, { path: "crates/:id", openapi: 3.1, servers, options });
  expect((await sent({ id: 4, size: 1, count: 3, at: "now", day: "2030-01-02", tags: ["a", "b"] })).url).toBe(
    "https://t.example/crates/4?size=1&count=3&tags=a,b",
  );
  expect(failure(await call({ id: 4 }))).toContain('"size"');
});

test("records that went through JSON give the same tools and requests as their document", async () => {
  const put = {
    parameters: [parameter("m", "path", text, { style: "matrix" })],
    requestBody: body(object({ a: text })),
  };
  const document = documentOf({ "/{m}": { put, trace: {}, options: {} } });
  const stored = JSON.parse(JSON.stringify(compileDocument(document).api));
  expect(stored.skipped).toEqual([{ id: "trace_by_m", reason: "its method, TRACE, is not supported" }]);
  const outcomes = [];
  for (const given of [document, stored]) {
    const { list, use, seen } = await serve(given, { allow: ["put*"] });
    await use("put_by_m", { m: "x", a: "y" });
    outcomes.push([await list(), seen]);
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  expect(outcomes[0][1]).toMatchObject([{ url: "https://depot.example/v1/;m=x", body: '{"a":"y"}' }]);
});

test("an upload takes no name from a plain operation with the same id", async () => {
  const saving = (type) => ({ post: { operationId: "save", requestBody: body(object({ a: text }), type) } });
  const document = documentOf({ "/file": saving("multipart/form-data"), "/note": saving("application/json") });
  expect(namesOf(await serve(document))).toEqual(["save_2", "save"]);
});

test("a huge list is logged with its remedy", async () => {
  const log = vi.spyOn(console, "log");
  onTestFinished(() => log.mockRestore());
  const document = documentOf(
    Object.fromEntries(Array.from({ length: 101 }, (_, index) => [`/${index}`, { get: {} }])),
  );
  await serve(document, { allow: ["*"] });
  await serve(document);
  expect(log.mock.calls.flat().filter((line) => line.includes("openapi_many_tools"))).toEqual([
    expect.stringMatching(/101 tools.*with allow/),
  ]);
});
