import { expect, test } from "vitest";
import { httpTool, openApiTools } from "../../src/library.ts";
import { testGateway } from "../support/gateway.ts";
import { packOf } from "../support/tools.ts";
import { documentOf } from "./openapi/support.ts";

async function findingsFor(tools, env = {}) {
  const { body } = await testGateway({ packs: [packOf(tools)], env }).admin("GET", "doctor");
  return body.checks.filter(({ name }) => name.includes("shop")).map(({ status, detail }) => [status, detail]);
}

const headers = { Authorization: "Bearer {env.DEPOT_TOKEN}" };
const declared = () => [
  ...openApiTools({
    document: documentOf({ "/a": { get: {}, post: {} }, "/b": { $ref: "b.yaml" } }),
    baseUrl: "{env.DEPOT_URL}",
    headers,
    query: { key: "{env.DEPOT_KEY}" },
  }),
  httpTool({ name: "one", description: "One.", url: "https://a.example/", headers, service: "DEPOT" }),
];
const skip = ["warning", expect.stringMatching(/skipped: \/b, as it refers outside its document, to b.yaml/)];

test("doctor names each missing setting once, and the skipped operations", async () => {
  expect(await findingsFor(declared(), { DEPOT_URL: "depot.example" })).toEqual([
    ["fault", expect.stringContaining("{env.DEPOT_URL} must be a URL")],
    ["fault", expect.stringContaining("DEPOT_TOKEN must be set")],
    ["fault", expect.stringContaining("DEPOT_KEY must be set")],
    skip,
    ["fault", "The service binding DEPOT is missing."],
  ]);
  const env = { DEPOT_URL: "https://depot.example", DEPOT_TOKEN: "a", DEPOT_KEY: "b", DEPOT: { fetch() {} } };
  expect(await findingsFor(declared(), env)).toEqual([skip]);
});

test("doctor warns of a huge list", async () => {
  const document = documentOf(
    Object.fromEntries(Array.from({ length: 101 }, (_, index) => [`/${index}`, { get: {} }])),
  );
  expect(await findingsFor(openApiTools({ document }))).toEqual([["warning", expect.stringContaining("101 tools")]]);
});
