import { expect, test } from "vitest";
import { z } from "zod";
import { httpTool } from "../../../src/library.ts";
import { LargeInteger } from "../../../src/platform/json.ts";
import { failure, packOf } from "../../support/tools.ts";
import { gatewayBefore } from "../support.ts";
import { body, object, parameter, ref, serveOne, text } from "./support.ts";

const DIGITS = "9007199254740993";
const int64 = { type: "integer", format: "int64" };
const BOTH_WAYS = [
  ["a number", new LargeInteger(DIGITS)],
  ["text", DIGITS],
];

test.for(BOTH_WAYS)("a 64-bit integer given as %s keeps its digits in each place", async ([, id]) => {
  const ids = { type: "array", items: int64, uniqueItems: true };
  const parameters = [parameter("p", "path", int64), parameter("q", "query", ids), parameter("h", "header", int64)];
  const { sent } = await serveOne({ parameters, requestBody: body(object({ ids, code: text })) }, { path: "/{p}" });
  expect(await sent({ p: id, q: [id], h: id, ids: [id, "9007199254740992"], code: id })).toMatchObject({
    url: `https://depot.example/v1/${DIGITS}?q=${DIGITS}`,
    headers: { h: DIGITS },
    body: `{"ids":[${DIGITS},9007199254740992],"code":"${DIGITS}"}`,
  });
});

test("digits are unquoted below a cycle and inside a choice, unless the field may be text", async () => {
  const choices = [object({ n: int64 }), object({ s: text })];
  const Crate = object({ id: int64, code: { oneOf: [int64, text] }, tag: { oneOf: choices }, in: ref("Crate") });
  const { sent } = await serveOne({ requestBody: body(ref("Crate")) }, { schemas: { Crate } });
  expect((await sent({ tag: { n: DIGITS }, in: { in: { id: `-${DIGITS}`, code: DIGITS } } })).body).toBe(
    `{"tag":{"n":${DIGITS}},"in":{"in":{"id":-${DIGITS},"code":"${DIGITS}"}}}`,
  );
});

test("a large integer is still held to its bounds, and a fixed one is exact", async () => {
  const requestBody = body(object({ n: { ...int64, maximum: 100 }, depot: int64 }));
  const { call, sent } = await serveOne({ requestBody }, { options: { fixed: { depot: DIGITS } } });
  expect(failure(await call({ n: DIGITS }))).toContain("greater than 100");
  expect((await sent({})).body).toBe(`{"depot":${DIGITS}}`);
});

test.for(BOTH_WAYS)("httpTool sends one given as %s", async ([, id]) => {
  const input = z.object({ p: z.number(), q: z.int64(), to: z.object({ ids: z.array(z.int64()) }) });
  const url = "https://api.example/{p}?q={q}";
  const tool = httpTool({ name: "it", description: "It.", method: "POST", url, input, service: "API" });
  const { use, seen } = await gatewayBefore(() => Response.json({}), [packOf([tool])]);
  await use("it", { p: id, q: id, to: { ids: [id] } });
  expect(seen).toMatchObject([
    { url: `https://api.example/${DIGITS}?q=${DIGITS}`, body: `{"to":{"ids":[${DIGITS}]}}` },
  ]);
});
