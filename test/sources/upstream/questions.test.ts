import { expect, test } from "vitest";
import { z } from "zod";
import { definePrompt, upstreamMcp } from "../../../src/library.ts";
import { packOf, serving, textOf, tool } from "../../support/tools.ts";
import { gatewayBefore } from "../support.ts";

const WORD = z.object({ word: z.string() });
const SCHEMA = { type: "object", $defs: { id: { type: "string" } }, properties: { id: { $ref: "#/$defs/id" } } };
const typed = (word) => ({ action: "accept", content: { word } });

const tools = [
  tool("both", {
    async handler(_args, { ask, roots }) {
      const [who, where] = await Promise.all([ask("Who?", WORD, { name: "who" }), roots({ name: "where" })]);
      return `${who.content.word} in ${where[0].uri}`;
    },
  }),
  tool("kinds", { handler: (_args, { canAsk }) => ["elicitation", "sampling", "roots"].filter(canAsk).join() }),
  { ...tool("referring"), inputSchema: SCHEMA },
];
const prompts = [
  definePrompt({ name: "brief", handler: async (_args, { ask }) => (await ask("On?", WORD)).content.word }),
];

async function federating(options) {
  const back = await serving([], { packs: [packOf(tools, { prompts })] });
  const url = `https://up.example/mcp?test=${crypto.randomUUID()}`;
  const headers = { Authorization: "Bearer {env.KEY}" };
  const pack = upstreamMcp({ name: "up", url, headers, service: "API", mayAsk: ["*"], ...options });
  const front = await gatewayBefore((request) => back.fetch(request), [pack], { env: { KEY: back.key } });
  await front.admin("GET", "upstreams");
  const send = async (method, params, capabilities = { elicitation: {}, roots: {} }) => {
    const _meta = { "io.modelcontextprotocol/clientCapabilities": capabilities };
    const { body } = await front.modern(front.key, method, { ...params, _meta });
    return body.result ?? body.error;
  };
  return { ...front, send };
}

test("an upstream's questions keep their names and their round, from a tool or a prompt", async () => {
  const { send } = await federating();
  const { inputRequests, requestState } = await send("tools/call", { name: "up__both" });
  expect(Object.keys(inputRequests)).toEqual(["who", "where"]);
  const inputResponses = { who: typed("Ada"), where: { roots: [{ uri: "file:///work" }] } };
  expect(textOf(await send("tools/call", { name: "up__both", requestState, inputResponses }))).toBe(
    "Ada in file:///work",
  );

  const asked = await send("prompts/get", { name: "up__brief" });
  const answered = { name: "up__brief", requestState: asked.requestState, inputResponses: { question: typed("owls") } };
  expect((await send("prompts/get", answered)).messages[0].content.text).toBe("owls");
});

test("an upstream is told what the caller offers, and the caller what it lacks", async () => {
  const { send } = await federating();
  expect(textOf(await send("tools/call", { name: "up__kinds" }, { sampling: {} }))).toBe("sampling");
  const { code, data } = await send("tools/call", { name: "up__both" }, { elicitation: {} });
  expect([code, data.requiredCapabilities]).toEqual([-32021, { roots: {} }]);
});

test("an upstream's schema is listed as written only on request", async () => {
  const listed = async (options) =>
    (await (await federating(options)).list()).find(({ name }) => name === "up__referring").inputSchema;
  expect((await listed({})).properties.id).toEqual({ type: "string" });
  expect(await listed({ schemas: "original" })).toEqual(SCHEMA);
  const priced = await listed({ schemas: "original", terms: { "*": { priceCents: 1 } } });
  expect(Object.keys(priced.properties)).toEqual(["idempotency_key", "id"]);
});
