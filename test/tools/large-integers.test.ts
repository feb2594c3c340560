import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { canonicalJson, integerOf, parseExactJson } from "../../src/platform/json.ts";
import { keepingIntegers } from "../../src/tools/large-integers.ts";
import { testGateway } from "../support/gateway.ts";
import { failure, packOf, READ_ONLY, textOf, tool } from "../support/tools.ts";

const [ID, NEXT_ID, NEGATIVE] = ["4611686018427387905", "4611686018427387906", "-9223372036854775807"];
const [id, nextId, negative] = [ID, NEXT_ID, NEGATIVE].map((digits) => JSON.rawJSON(digits));
const shape = z.object({ id: z.number(), legs: z.array(z.object({ id: z.number() })).optional() });

/** Its tool `echo` passes its arguments on, as a source's tool does. */
async function echoing(definition = {}) {
  const echo = tool("echo", { input: keepingIntegers(shape), handler: (args) => args, ...definition });
  const gateway = testGateway({ packs: [packOf([echo])] });
  const { key } = await gateway.issueKey();
  return { ...gateway, key, use: (args, headers) => gateway.call(key, "echo", args, headers) };
}

test("any integer survives parsing and writing, and text that looks like one stays text", async () => {
  await fc.assert(
    fc.property(fc.bigInt(-(2n ** 80n), 2n ** 80n), (integer) => {
      const json = `{"a":[${integer},{"b":${integer}}],"c":"x, ${integer}","d":0.12345678901234566}`;
      expect(JSON.stringify(parseExactJson(json))).toBe(json);
      expect(canonicalJson(parseExactJson(json))).toBe(json);
    }),
    { seed: 1 },
  );
  expect(JSON.stringify(parseExactJson(`[ ${ID}.0,\n1e30]`))).toBe(`[${ID},1e+30]`);
  expect(canonicalJson(integerOf(ID))).not.toBe(canonicalJson({ rawJSON: ID }));
});

describe("a tool that passes its arguments on", () => {
  const args = { id, legs: [{ id: negative }] };
  const exact = JSON.stringify(args);
  const logging = async (given, context) => {
    await context.log("info", "working");
    return given;
  };

  test.each([
    ["the 2025 era", (g) => g.rpc(g.key, "tools/call", { name: "echo", arguments: args })],
    ["the 2026 era", (g) => g.modern(g.key, "tools/call", { name: "echo", arguments: args })],
    ["the SDK's 2025 path", (g) => g.rpc(g.key, "tools/call", { name: "echo", arguments: args, other: 1 })],
    ["the SDK's 2026 path", (g) => g.modern(g.key, "tools/call", { name: "echo", arguments: args, other: 1 })],
    ["a stream", (g) => g.rpc(g.key, "tools/call", { name: "echo", arguments: args }, { Accept: "text/event-stream" })],
    ["arguments as text", (g) => g.rpc(g.key, "tools/call", { name: "echo", arguments: exact })],
    [
      "values as text",
      (g) => g.rpc(g.key, "tools/call", { name: "echo", arguments: { id: ID, legs: JSON.stringify(args.legs) } }),
    ],
  ])("keeps their digits through %s", async (_way, call) => {
    const { text } = await call(await echoing({ handler: logging }));
    expect(text).toContain(`"structuredContent":${exact}`);
    expect(text).toContain(`"text":${JSON.stringify(exact)}`);
  });

  test("keeps them through REST", async () => {
    const { send, key } = await echoing();
    expect((await send("POST", "/api/tools/echo", args, { Authorization: `Bearer ${key}` })).text).toBe(exact);
  });

  test("keeps them in a result that is cut", async () => {
    const { use } = await echoing({ handler: (given) => ({ ...given, notes: "x".repeat(70_000) }) });
    expect(textOf(await use({ id }))).toMatch(new RegExp(`^\\{"id":${ID},.*truncated`));
  });

  test("does not serve one id from its neighbour's cache entry", async () => {
    const { use } = await echoing({ ...READ_ONLY, cache: { seconds: 60 } });
    for (const given of [id, nextId, id]) expect(textOf(await use({ id: given }))).toBe(JSON.stringify({ id: given }));
  });

  test("replays a paid call for its own id alone", async () => {
    let runs = 0;
    const { use } = await echoing({ priceCents: 5, handler: (given) => ({ ...given, run: ++runs }) });
    const headers = { "Idempotency-Key": "once" };
    expect(textOf(await use({ id }, headers))).toBe(`{"id":${ID},"run":1}`);
    expect(textOf(await use({ id }, headers))).toBe(`{"id":${ID},"run":1}`);
    expect(textOf(await use({ id: nextId }, headers))).toBe(`{"id":${NEXT_ID},"run":2}`);
  });

  test("binds an answer to the id that it was asked about", async () => {
    const handler = (_args, context) => context.ask("Sure?", z.object({}));
    const { modern, key } = await echoing({ handler });
    const _meta = { "io.modelcontextprotocol/clientCapabilities": { elicitation: {} } };
    const call = (given, rest) => modern(key, "tools/call", { name: "echo", arguments: { id: given }, _meta, ...rest });
    const { requestState } = (await call(id)).body.result;
    const answered = { requestState, inputResponses: { question: { action: "decline" } } };
    expect((await call(id, answered)).body.result.structuredContent).toEqual({ action: "decline" });
    expect((await call(nextId, answered)).body.error.message).toContain("requestState");
  });

  test("refuses one that its schema changes", async () => {
    const { use } = await echoing({ input: keepingIntegers(z.object({ id: z.number().transform((n) => n * 2) })) });
    expect(failure(await use({ id }))).toContain(`would round ${ID}`);
  });
});

describe("a tool in code", () => {
  test.each([z.number(), z.unknown(), z.coerce.number()])("refuses what it would round (%#)", async (field) => {
    const { use } = await echoing({ input: z.object({ legs: z.array(field) }) });
    expect(failure(await use({ legs: [1, negative] }))).toContain(`legs.1: this tool would round ${NEGATIVE}`);
  });

  test("takes it as a bigint in a z.int64() field, and can return one", async () => {
    const ids = z.object({ ids: z.array(z.int64()) });
    const handler = (args) => ({ ids: args.ids.map((one) => one + 1n) });
    const { use, rpc, key } = await echoing({ ...READ_ONLY, cache: { seconds: 60 }, input: ids, output: ids, handler });
    expect(textOf(await use({ ids: [id, ID, 7] }))).toBe(`{"ids":[${NEXT_ID},${NEXT_ID},8]}`);
    expect(failure(await use({ ids: [JSON.rawJSON(`${ID}0`)] }))).toContain("ids.0: Too big");
    const listed = (await rpc(key, "tools/list")).body.result.tools.find(({ name }) => name === "echo");
    expect(listed.inputSchema.properties.ids.items).toEqual({ type: "integer", format: "int64" });
  });

  test("takes it as text, takes a number that loses nothing, and ignores a field that it does not have", async () => {
    const { use } = await echoing({ input: z.object({ id: z.string(), mass: z.number() }) });
    const { structuredContent } = await use({ id, mass: JSON.rawJSON(`-6${"0".repeat(24)}`), sent_at: nextId });
    expect(structuredContent).toEqual({ id: ID, mass: -6e24 });
  });
});
