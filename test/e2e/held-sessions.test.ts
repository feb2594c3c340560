import { join } from "node:path";
import { SSEClientTransport } from "@modelcontextprotocol/sdk/client/sse.js";
import {
  CreateMessageRequestSchema,
  ElicitRequestSchema,
  ListRootsRequestSchema,
  ResourceUpdatedNotificationSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { afterAll, expect, test } from "vitest";
import { legacyClient, legacyClientOn, modernClient, withKey } from "./support/clients.ts";
import { ROOT, startServer } from "./support/server.ts";

const server = await startServer({ cwd: join(ROOT, "test/conformance/fixture") });
afterAll(() => server.stop());
const { localKey } = server;
const url = `${server.url}/mcp`;
const patiently = { timeout: 60_000 };

const QUESTION = { name: "test_elicitation", arguments: { message: "Who are you?" } };
const ANSWER = { action: "accept", content: { username: "sample", email: "sample@example.com" } };
const textOf = ({ content }) => content[0].text;

test("a 2026 client answers a tool's question", async () => {
  const client = await modernClient(url, localKey, { elicitation: { form: {} } });
  client.setRequestHandler("elicitation/create", () => ANSWER);
  expect(JSON.parse(textOf(await client.callTool(QUESTION)))).toEqual(ANSWER);
});

test("a 2025 client is asked a question and for a model's reply", async () => {
  const client = await legacyClient(url, localKey, { elicitation: {}, sampling: {} });
  client.setRequestHandler(ElicitRequestSchema, () => ANSWER);
  client.setRequestHandler(CreateMessageRequestSchema, ({ params }) => ({
    role: "assistant",
    model: "echo",
    content: params.messages[0].content,
  }));
  expect(JSON.parse(textOf(await client.callTool(QUESTION)))).toEqual(ANSWER);
  expect(textOf(await client.callTool({ name: "test_sampling", arguments: { prompt: "Hello" } }))).toBe(
    "The model said: Hello",
  );
});

test.for([
  ["2025", legacyClient, [ElicitRequestSchema, CreateMessageRequestSchema, ListRootsRequestSchema]],
  ["2026", modernClient, ["elicitation/create", "sampling/createMessage", "roots/list"]],
])("a %s client answers three questions asked together, and a prompt's", async ([, connect, requests]) => {
  const user = { action: "accept", content: { name: "Ada", context: "owls" } };
  const greeting = { role: "assistant", model: "echo", content: { type: "text", text: "Hello" } };
  const roots = [{ uri: "file:///work" }];
  const client = await connect(url, localKey, { elicitation: {}, sampling: {}, roots: {} });
  for (const [index, reply] of [user, greeting, { roots }].entries())
    client.setRequestHandler(requests[index], () => reply);
  const { structuredContent } = await client.callTool({ name: "test_input_required_result_multiple_inputs" });
  expect(structuredContent).toMatchObject({ user: { content: { name: "Ada" } }, greeting, roots });
  const { messages } = await client.getPrompt({ name: "test_input_required_result_prompt" });
  expect(messages[0].content.text).toBe("Bear in mind: owls");
});

test("a 2025 client that takes no questions is told why the call failed", async () => {
  const result = await (await legacyClient(url, localKey)).callTool(QUESTION);
  expect([result.isError, textOf(result)]).toEqual([true, expect.stringContaining("elicitation")]);
});

test("a subscriber hears of a change that another caller makes", async () => {
  const client = await legacyClient(url, localKey);
  const heard = [];
  client.setNotificationHandler(ResourceUpdatedNotificationSchema, ({ params }) => void heard.push(params.uri));
  await client.subscribeResource({ uri: "test://watched-resource" });
  // The client opens its stream in the background, and a change made before then is not replayed.
  await expect
    .poll(() => server.callTool("touch_watched_resource", {}).then(() => heard), patiently)
    .toContain("test://watched-resource");
  await expect(client.subscribeResource({ uri: "test://nothing" })).rejects.toThrow(/not found/i);
});

test("cancelling a call ends its handler", async () => {
  const client = await legacyClient(url, localKey);
  const controller = new AbortController();
  const options = { signal: controller.signal, onprogress: () => controller.abort() };
  await expect(client.callTool({ name: "wait_for_cancel" }, undefined, options)).rejects.toThrow();
  await expect.poll(server.output, patiently).toMatch(/"tool":"wait_for_cancel","outcome":"error","status":499/);
});

test("a 2024 client can use tool search, and gets the named tool's progress", async () => {
  const sse = new URL(`${server.url}/sse?tools=search`);
  const client = await legacyClientOn(new SSEClientTransport(sse, withKey(localKey)));
  expect((await client.listTools()).tools).toHaveLength(3);
  const steps = [];
  await client.callTool({ name: "call_write_tool", arguments: { name: "test_tool_with_progress" } }, undefined, {
    onprogress: ({ progress }) => steps.push(progress),
  });
  expect(steps).toEqual([0, 50, 100]);
});

test("a 2024 client gets progress and results over HTTP+SSE, and needs a key", async () => {
  const sse = new URL(`${server.url}/sse`);
  const client = await legacyClientOn(new SSEClientTransport(sse, withKey(localKey)));
  const steps = [];
  const result = await client.callTool({ name: "test_tool_with_progress" }, undefined, {
    onprogress: ({ progress }) => steps.push(progress),
  });
  expect([steps, textOf(result)]).toEqual([[0, 50, 100], "Finished."]);
  expect((await fetch(sse)).status).toBe(401);
});
