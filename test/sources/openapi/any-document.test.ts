import * as fc from "fast-check";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { compileDocument } from "../../../src/sources/openapi/compile/compile.ts";
import { operationTool } from "../../../src/sources/openapi/operation-tool.ts";
import { parseDocument } from "../../../src/sources/openapi/parse.ts";
import { compiledApi } from "../../../src/sources/openapi/record.ts";
import { body, documentOf, object, parameter, ref, text, texts } from "./support.ts";

/** The words of a fault in our code, as opposed to a reason that an operator can act on. */
const FAULT =
  /Cannot (read|convert|use 'in'|create|destructure)|is not (a function|iterable)|call stack|Invalid value used/;

const crate = object(
  { id: { type: "integer", format: "int64" }, label: { ...text, nullable: true }, inner: ref("Crate") },
  ["id"],
);
const replies = { 200: { description: "OK", content: { "application/json": { schema: ref("Crate") } } } };
const MODERN = documentOf(
  {
    "/crates/{id}": {
      parameters: [parameter("id", "path", text, { required: true })],
      get: {
        operationId: "getCrate",
        parameters: [
          parameter("tags", "query", texts, { style: "pipeDelimited", explode: false }),
          ref("Page", "parameters"),
        ],
        responses: replies,
      },
      put: {
        summary: "Replaces it.",
        requestBody: body({ allOf: [ref("Crate"), { oneOf: [object({ a: text }), object({ b: texts })] }] }),
      },
      post: {
        servers: [{ url: "https://{region}.depot.example", variables: { region: { default: "eu" } } }],
        requestBody: body(object({ photo: { ...text, format: "binary" } }), "multipart/form-data", {
          encoding: { photo: { contentType: "image/png" } },
        }),
      },
    },
  },
  {},
  {
    components: {
      schemas: { Crate: crate },
      parameters: { Page: parameter("page", "header", { type: "integer", enum: [1, 2], minimum: 1 }) },
    },
  },
);
const SWAGGER = {
  swagger: "2.0",
  host: "depot.example",
  basePath: "/v1",
  schemes: ["https"],
  consumes: ["application/json"],
  definitions: { Crate: object({ inner: { $ref: "#/definitions/Crate" } }) },
  parameters: { Tags: { name: "tags", in: "query", type: "array", items: text, collectionFormat: "tsv" } },
  paths: {
    "/crates": {
      get: {
        parameters: [{ $ref: "#/parameters/Tags" }],
        produces: ["text/csv"],
        responses: { 200: { schema: text } },
      },
      put: { parameters: [{ name: "crate", in: "body", schema: { $ref: "#/definitions/Crate" } }] },
      post: { consumes: ["multipart/form-data"], parameters: [{ name: "photo", in: "formData", type: "file" }] },
    },
  },
};

const pathsIn = (value, path = []) =>
  Object.entries(typeof value === "object" && value ? value : {}).flatMap(([key, child]) => [
    [...path, key],
    ...pathsIn(child, [...path, key]),
  ]);

/** The document with one to three of its values removed or replaced. */
function altered(document) {
  const stray = fc.oneof(
    fc.constantFrom(
      undefined,
      null,
      true,
      0,
      "",
      "text",
      [],
      [null],
      {},
      { $ref: "#" },
      { $ref: "#/%" },
      { $ref: 1 },
      ref("Crate"),
    ),
    fc.jsonValue({ maxDepth: 1 }),
  );
  const edits = fc.array(fc.tuple(fc.constantFrom(...pathsIn(document)), stray), { minLength: 1, maxLength: 3 });
  return edits.map((list) => {
    const copy = JSON.parse(JSON.stringify(document));
    for (const [path, value] of list) {
      const parent = path.slice(0, -1).reduce((node, key) => node?.[key], copy);
      if (typeof parent === "object" && parent) parent[path.at(-1)] = structuredClone(value);
    }
    return JSON.stringify(copy);
  });
}

const compiled = (source) => compileDocument(parseDocument(new TextEncoder().encode(source)));

test.for([
  ["OpenAPI 3", MODERN],
  ["Swagger 2", SWAGGER],
])("any value anywhere in %s gives tools, or reasons in the document's terms", ([, document]) => {
  expect(compiled(JSON.stringify(document)).api).toMatchObject({ operations: [{}, {}, {}], skipped: [] });
  return fc.assert(
    fc.property(altered(document), (source) => {
      const reasons = [];
      const orReason = (work) => {
        try {
          return work();
        } catch (error) {
          return void reasons.push(error.message);
        }
      };
      const { api, ids } = orReason(() => compiled(source)) ?? {};
      if (api) {
        expect(api.operations.length + api.skipped.length).toBe(ids.length);
        compiledApi.parse(JSON.parse(JSON.stringify(api)));
        reasons.push(...api.skipped.map(({ reason }) => reason));
        for (const record of api.operations) orReason(() => operationTool("it", record, "https://depot.example", {}));
      }
      expect(reasons.filter((reason) => FAULT.test(reason))).toEqual([]);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test("a document gives the same records as JSON and as YAML", () =>
  fc.assert(
    fc.property(altered(MODERN), (source) => {
      const outcome = (written) => {
        try {
          return compiled(written);
        } catch (error) {
          return error.message;
        }
      };
      expect(outcome(stringify(JSON.parse(source)))).toEqual(outcome(source));
    }),
    { seed: 1, numRuns: 30 },
  ));

test("Swagger 2 may give one media type without its list, and a status with nothing after it", () => {
  const { put, get } = SWAGGER.paths["/crates"];
  const paths = {
    "/crates": { put, get: { ...get, produces: "text/csv", responses: { ...get.responses, 404: null } } },
  };
  const { operations } = compiled(JSON.stringify({ ...SWAGGER, consumes: "application/vnd.crate+json", paths })).api;
  const [read, write] = ["GET", "PUT"].map((verb) => operations.find(({ method }) => method === verb));
  expect([read.accept, write.body.media_type]).toEqual(["text/csv, */*;q=0.8", "application/vnd.crate+json"]);
});
