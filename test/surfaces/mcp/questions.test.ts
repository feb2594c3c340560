import { describe, expect, test } from "vitest";
import { z } from "zod";
import { definePrompt } from "../../../src/library.ts";
import { sha256Hex } from "../../../src/platform/digest.ts";
import { issueToken } from "../../../src/platform/signing.ts";
import { ADMIN_SECRET } from "../../support/gateway.ts";
import { failure, packOf, READ_ONLY, serving, textOf, tool } from "../../support/tools.ts";

const EVERYTHING = { elicitation: {}, sampling: {}, roots: {} };
const WORD = z.object({ word: z.string() });
const POEM = { messages: [{ role: "user", content: { type: "text", text: "A poem" } }], maxTokens: 10 };
const typed = (word) => ({ action: "accept", content: { word } });

/** Each call of what this returns sends the last reply's state, with these responses. */
function client(shop, name, capabilities = EVERYTHING, method = "tools/call") {
  const _meta = { "io.modelcontextprotocol/clientCapabilities": capabilities };
  let requestState = null;
  return async (inputResponses, more) => {
    const { body } = await shop.modern(shop.key, method, { name, _meta, requestState, inputResponses, ...more });
    requestState = body.result?.requestState;
    return body.result ?? body.error;
  };
}
const asked = ({ inputRequests }) =>
  Object.entries(inputRequests).map(([key, { method, params }]) => `${key} ${params?.message ?? method}`);

const pair = tool("pair", {
  async handler(_args, { ask }) {
    const answers = await Promise.all([ask("Left?", WORD), ask("Right?", WORD)]);
    return answers.map(({ content }) => content.word).join();
  },
});

describe("questions that are awaited together", () => {
  test("reach the client in one round, whatever their kinds", async () => {
    const gather = tool("gather", {
      async handler(_args, { ask, sample, roots }) {
        const started = [ask("Who?", WORD, { name: "who" }), sample(POEM), roots({ name: "where" })];
        return `${(await started[0]).content.word} ${(await started[1]).content.text} ${(await started[2])[0].uri}`;
      },
    });
    const send = client(await serving([gather]), "gather");
    expect(asked(await send())).toEqual(["who Who?", "question sampling/createMessage", "where roots/list"]);
    const done = await send({
      where: { roots: [{ uri: "file:///work" }] },
      question: { role: "assistant", model: "small", content: { type: "text", text: "Roses" } },
      who: typed("Ada"),
    });
    expect(textOf(done)).toBe("Ada Roses file:///work");
  });

  test("keep their own answers when only the later one is answered at first", async () => {
    const send = client(await serving([pair]), "pair");
    expect(asked(await send())).toEqual(["question Left?", "question_2 Right?"]);
    expect(asked(await send({ question_2: typed("right"), stray: typed("no") }))).toEqual(["question Left?"]);
    expect(textOf(await send({ question: typed("left") }))).toBe("left,right");
  });

  test("keep their own answers by name when the handler's order changes", async () => {
    const names = ["first", "second"];
    const shuffled = tool("shuffled", {
      async handler(_args, { ask }) {
        const answers = names.reverse().map(async (name) => [name, (await ask(name, WORD, { name })).content.word]);
        return Object.fromEntries(await Promise.all(answers));
      },
    });
    const send = client(await serving([shuffled]), "shuffled");
    await send();
    const { structuredContent } = await send({ first: typed("1"), second: typed("2") });
    expect(structuredContent).toEqual({ first: "1", second: "2" });
  });
});

test("with no state, an answer counts only for a question that the handler named", async () => {
  const named = tool("named", { handler: (_args, { ask }) => ask("Who?", WORD, { name: "who" }) });
  const shop = await serving([named, pair]);
  expect((await client(shop, "named")({ who: typed("Ada") })).structuredContent).toEqual(typed("Ada"));
  expect(asked(await client(shop, "pair")({ question: typed("left") }))).toHaveLength(2);
});

test("a state from version 0.1.0 still completes its call", async () => {
  const shop = await serving([pair]);
  const builder = await shop.env.DB.prepare("SELECT builder_id FROM api_keys WHERE id = ?").bind(shop.id).first();
  const call = await sha256Hex(JSON.stringify([builder.builder_id, "pair", {}]));
  const state = { call, answers: [typed("left")] };
  const requestState = await issueToken({ ADMIN_SECRET }, "request-state", state, Date.now() + 60_000);
  expect(textOf(await client(shop, "pair")({ question: typed("right") }, { requestState }))).toBe("left,right");
});

test("canAsk tells what this client takes, and such a result is not cached for another", async () => {
  const kinds = tool("kinds", {
    ...READ_ONLY,
    cache: { seconds: 60 },
    handler: (_args, { canAsk }) => `[${Object.keys(EVERYTHING).filter(canAsk)}]`,
  });
  const shop = await serving([kinds]);
  expect(textOf(await client(shop, "kinds")())).toBe("[elicitation,sampling,roots]");
  expect(textOf(await client(shop, "kinds", { elicitation: { url: {} }, roots: {} })())).toBe("[roots]");
  expect(textOf(await shop.use("kinds"))).toBe("[]");
});

test("a reply that is no list of roots is refused", async () => {
  const where = tool("where", { handler: (_args, { roots }) => roots() });
  const send = client(await serving([where]), "where");
  await send();
  expect(failure(await send({ question: typed("here") }))).toContain("not a list of roots");
});

test("a prompt can ask, even one that catches every error", async () => {
  const brief = definePrompt({
    name: "brief",
    handler: (_args, { ask }) =>
      ask("On what?", WORD).then(
        ({ content }) => `Write on ${content.word}.`,
        () => "Write anything.",
      ),
  });
  const shop = await serving([], { packs: [packOf([tool("brief")], { prompts: [brief] })] });
  const send = client(shop, "brief", EVERYTHING, "prompts/get");
  const first = await send();
  expect(asked(first)).toEqual(["question On what?"]);
  expect((await send({ question: typed("owls") })).messages[0].content.text).toBe("Write on owls.");
  expect((await client(shop, "brief")({}, { requestState: first.requestState })).message).toContain("requestState");
});
