import { join } from "node:path";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { Client as ClientV1 } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport as TransportV1 } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import * as typesV1 from "@modelcontextprotocol/sdk/types.js";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { listen } from "./sources/loopback.ts";
import { PIXEL, startSdk1Server, startSdk2Server, UPSTREAM_TOKEN } from "./sources/mcp-servers.ts";
import { ROOT, startServer } from "./support/server.ts";

const upstreams = { v1: await startSdk1Server(), v2: await startSdk2Server() };
// A port that this test held a moment ago.
const dead = await listen(() => new Response());
// A host that the gateway is never told of, and an API that would send it there.
const other = await listen(() => new Response("The wrong host"));
const api = await listen(({ url }) =>
  url.endsWith("/moved") ? Response.redirect(other.url, 307) : Response.json({ path: new URL(url).pathname }),
);
const gateway = await startServer({
  cwd: join(ROOT, "test/e2e/sources/gateway"),
  vars: { V1_URL: upstreams.v1.url, V2_URL: upstreams.v2.url, DEAD_URL: dead.url, API_URL: api.url, UPSTREAM_TOKEN },
});
dead.close();
afterAll(async () => {
  await gateway.stop();
  for (const server of [upstreams.v1, upstreams.v2, api, other]) server.close();
});

async function admin(path, body) {
  const headers = { Authorization: `Bearer ${gateway.adminSecret}` };
  const init = body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers };
  return (await fetch(`${gateway.url}/admin/api/${path}`, init)).json();
}

const INFO = { name: "test", version: "1" };
const capabilities = { elicitation: {}, sampling: {} };
const named = () => ({ action: "accept", content: { name: "Ada" } });
const sampled = () => ({ role: "assistant", model: "test", content: { type: "text", text: "a cicada" } });
const connection = () => [
  new URL("/mcp", gateway.url),
  { requestInit: { headers: { Authorization: `Bearer ${gateway.localKey}` } } },
];

const CLIENTS = {
  async "2025"() {
    const client = new ClientV1(INFO, { capabilities });
    const logs = [];
    client.setRequestHandler(typesV1.ElicitRequestSchema, named);
    client.setRequestHandler(typesV1.CreateMessageRequestSchema, sampled);
    client.setNotificationHandler(typesV1.LoggingMessageNotificationSchema, ({ params }) => logs.push(params.data));
    await client.connect(new TransportV1(...connection()));
    return { client, logs, call: (params, options) => client.callTool(params, undefined, options) };
  },
  async "2026"() {
    const client = new Client(INFO, { capabilities, versionNegotiation: { mode: { pin: "2026-07-28" } } });
    const logs = [];
    client.setRequestHandler("elicitation/create", named);
    client.setRequestHandler("sampling/createMessage", sampled);
    client.setNotificationHandler("notifications/message", ({ params }) => logs.push(params.data));
    await client.connect(new StreamableHTTPClientTransport(...connection()));
    const _meta = { "io.modelcontextprotocol/logLevel": "info" };
    return { client, logs, call: (params, options) => client.callTool({ ...params, _meta }, options) };
  },
};

// On a busy machine the first list could go out without them.
beforeAll(() => admin("upstreams"));

describe.for([
  ["2025", "v1"],
  ["2025", "v2"],
  ["2026", "v1"],
  ["2026", "v2"],
])("a %s-era client, with an SDK %s server upstream,", ([era, prefix]) => {
  async function connect() {
    const connected = await CLIENTS[era]();
    onTestFinished(() => connected.client.close());
    const call = (name, args = {}, options = {}) =>
      connected.call({ name: `${prefix}__${name}`, arguments: args }, options);
    return { ...connected, call };
  }

  test("lists and calls the allowed tools", async () => {
    const { client, call } = await connect();
    const { tools } = await client.listTools();
    expect(tools.find(({ name }) => name === `${prefix}__math__add`).outputSchema.required).toEqual(["sum"]);
    expect(JSON.stringify(tools)).not.toMatch(/hidden|dead__|\$schema/);
    expect((await call("math__add", { a: 2, b: "3" })).structuredContent).toEqual({ sum: 5 });
    expect((await call("echo", { region: "Québec" })).content[0].text).toBe("Québec");
    expect(await call("fail")).toMatchObject({ isError: true, content: [{ text: "Out of stock." }] });
    await expect(call("hidden")).rejects.toThrow("Unknown tool");
  });

  test("gets files, and can follow their links", async () => {
    const { client, call } = await connect();
    const [picture, link] = (await call("picture")).content;
    expect(picture).toEqual(PIXEL);
    const { contents } = await client.readResource({ uri: link.uri });
    expect(contents).toEqual([{ uri: `${prefix}+notes://7`, text: "Note 7" }]);
  });

  test("gets progress and logs", async () => {
    const { call, logs } = await connect();
    const steps = [];
    await call("work", {}, { onprogress: ({ progress, total }) => steps.push(`${progress}/${total}`) });
    expect(steps).toEqual(["1/3", "2/3", "3/3"]);
    expect(logs).toEqual(["step 1", "step 2", "step 3"]);
  });

  test("answers its questions", async () => {
    expect((await (await connect()).call("ask")).content).toEqual([{ type: "text", text: "Ada, a cicada" }]);
  });

  test("uses resources, prompts and completion", async () => {
    const { client } = await connect();
    const [readme, name, template] = [`${prefix}+docs://readme`, `${prefix}__greet`, `${prefix}+notes://{id}`];
    expect((await client.listResources()).resources.map(({ uri }) => uri)).toContain(readme);
    expect((await client.readResource({ uri: readme })).contents[0].text).toBe("Hello");
    expect((await client.listResourceTemplates()).resourceTemplates.map((one) => one.uriTemplate)).toContain(template);
    expect((await client.listPrompts()).prompts.map((prompt) => prompt.name)).toContain(name);
    expect((await client.getPrompt({ name, arguments: { who: "Ada" } })).messages[0].content.text).toBe("Greet Ada");
    const complete = async (ref, argument) => (await client.complete({ ref, argument })).completion.values;
    expect(await complete({ type: "ref/prompt", name }, { name: "who", value: "A" })).toEqual(["Ada"]);
    expect(await complete({ type: "ref/resource", uri: template }, { name: "id", value: "4" })).toEqual(["41"]);
  });
});

describe.for(["v1", "v2"])("the SDK %s server", (prefix) => {
  test("answers overlapping calls each with its own result", async () => {
    const regions = ["north", "south", "east", "west", "up"];
    const results = await Promise.all(regions.map((region) => gateway.callTool(`${prefix}__echo`, { region })));
    expect(results.map(({ content }) => content[0].text)).toEqual(regions);
  });

  test("is told when a call times out", async () => {
    expect((await gateway.callTool(`${prefix}__hang`, {})).content[0].text).toContain("timed out after 2 s");
    await expect.poll(() => upstreams[prefix].cancelled, { timeout: 60_000 }).toEqual(["hang"]);
  });

  test("gets the trace and never the builder's key", async () => {
    const traceparent = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";
    const headers = { "X-API-Key": gateway.localKey, traceparent, Cookie: "a=private-cookie" };
    const body = JSON.stringify({ region: "traced" });
    await (await fetch(`${gateway.url}/api/tools/${prefix}__echo`, { method: "POST", headers, body })).text();
    const request = upstreams[prefix].seen.findLast((seen) => seen.body.includes("traced"));
    expect(request.headers.traceparent).toBe(traceparent);
    expect(JSON.parse(request.body).params._meta.traceparent).toBe(traceparent);
    expect(JSON.stringify(upstreams[prefix].seen)).not.toMatch(/pk_live|private-cookie/);
  });
});

test("each builder has a session of their own, which is started again when it lapses", async () => {
  const count = async ({ key }) => (await gateway.callTool("v1__count", {}, key)).content[0].text;
  const [ann, bob] = await Promise.all(
    ["ann", "bob"].map((name) => admin("keys", { name, email: `${name}@example.com` })),
  );
  expect((await Promise.all([count(ann), count(ann), count(ann)])).sort()).toEqual(["1", "2", "3"]);
  expect([await count(bob), await count(ann)]).toEqual(["1", "4"]);
  upstreams.v1.sessions.clear();
  expect([await count(ann), await count(ann), await count(bob)]).toEqual(["1", "2", "1"]);
});

test("the admin API reports each upstream's health", async () => {
  expect((await admin("upstreams")).upstreams).toMatchObject([
    { name: "v1", status: "ok", revision: "2025-11-25", server: "fixture 1.0.0", tools: 8, resources: 2, prompts: 1 },
    { name: "v2", status: "ok", revision: "2026-07-28", tools: 7, skipped: [] },
    { name: "dead", status: "down", error: "The upstream server dead could not be reached." },
  ]);
  expect((await gateway.callTool("dead__echo", {})).content[0].text).toContain("could not be reached");
  expect(gateway.output()).not.toContain(UPSTREAM_TOKEN);
});

test("neither an argument nor a redirect takes an HTTP tool to another host", async () => {
  const { host } = new URL(other.url);
  for (const id of [other.url, `//${host}/`, `@${host}`, `\\\\${host}`, `?next=${other.url}`]) {
    const { path } = (await gateway.callTool("get_order", { id })).structuredContent;
    expect(path.split("/").map(decodeURIComponent)).toEqual(["", "orders", id]);
  }
  expect((await gateway.callTool("get_order", { id: "moved" })).content[0].text).toContain("another host");
  expect(other.seen).toEqual([]);
});
