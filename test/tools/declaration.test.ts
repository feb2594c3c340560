import { Hono } from "hono";
import { expect, test } from "vitest";
import { z } from "zod";
import { createGateway, definePrompt, defineResource, defineResourceTemplate } from "../../src/library.ts";
import { packOf, tool } from "../support/tools.ts";

const read = () => "";
const migration = { name: "001", statements: ["SELECT 1"] };

test.for([
  ["a name that clients refuse", () => tool("github.search"), /github\.search.*name/],
  ["no description", () => tool("t", { description: undefined }), /description: write one/],
  ["a misspelt option", () => tool("t", { timeout: 5 }), /timeout/],
  ["fields without z.object", () => tool("t", { input: { city: z.string() } }), /Wrap the fields in z\.object/],
  ["an input that is no object", () => tool("t", { input: z.string() }), /z\.object/],
  ["an input that JSON cannot carry", () => tool("t", { input: z.object({ at: z.date() }) }), /JSON values/],
  ["a cache on a tool that writes", () => tool("t", { cache: { seconds: 5 } }), /readOnlyHint/],
  ["a price in dollars", () => tool("t", { priceCents: 2.5 }), /whole number of cents/],
  ["a wildcard scope", () => tool("t", { scope: "*" }), /scope/],
  ["the caller's key as a header", () => tool("t", { headers: ["Authorization"] }), /credentials/],
  ["a tool that is a plain object", () => packOf([{ name: "t" }]), /defineTool/],
  ["two migrations of one name", () => packOf([], { migrations: [migration, migration] }), /its own name/],
  ["two packs of one name", () => createGateway({ packs: [packOf([]), packOf([])] }), /Rename one/],
  [
    "one tool in two packs",
    () => createGateway({ packs: [packOf([tool("t")]), packOf([tool("t")], { name: "other" })] }),
    /shop and other/,
  ],
  ["a URI with no scheme", () => defineResource({ uri: "orders", name: "o", read }), /scheme/],
  [
    "a template with no variable",
    () => defineResourceTemplate({ uriTemplate: "o://all", name: "o", read }),
    /defineResource/,
  ],
  [
    "completion of an unknown argument",
    () => definePrompt({ name: "p", complete: { city: read }, handler: read }),
    /city/,
  ],
])("%s fails at start-up, naming the remedy", ([, declare, remedy]) => {
  expect(declare).toThrow(remedy);
});

test.for([
  { routes: {} },
  { admin: {} },
  { console: { label: "Tab", routes: {} } },
  { routes: new Hono().get("/:id{(}", (c) => c.text("")) },
])("a pack whose router cannot be mounted is refused at start-up (%#)", (routers) => {
  expect(() => createGateway({ packs: [{ name: "shop", ...routers }] })).toThrow(/Hono router|regular expression/);
});
