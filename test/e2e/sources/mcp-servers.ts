// The same small server, written with each line of the official SDK.
import { completable as completableV1 } from "@modelcontextprotocol/sdk/server/completable.js";
import { McpServer as ServerV1, ResourceTemplate as TemplateV1 } from "@modelcontextprotocol/sdk/server/mcp.js";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import {
  acceptedContent,
  completable,
  createMcpHandler,
  inputRequired,
  inputResponse,
  McpServer,
  ResourceTemplate,
} from "@modelcontextprotocol/server";
import { z } from "zod";
import { listen } from "./loopback.ts";

export const UPSTREAM_TOKEN = "upstream-token-0123456789";
export const PIXEL = { type: "image", data: "iVBORw0KGgo=", mimeType: "image/png" };
const NAME_FORM = { type: "object", properties: { name: { type: "string" } }, required: ["name"] };
const SAMPLING = { messages: [{ role: "user", content: { type: "text", text: "A rhyme?" } }], maxTokens: 10 };

const text = (value) => ({ content: [{ type: "text", text: String(value) }] });
const INFO = [{ name: "fixture", version: "1.0.0" }, { capabilities: { logging: {} } }];

function addCommon(server, { Template, withCompletion, notify, signalOf, cancelled }) {
  const sum = { inputSchema: z.object({ a: z.number(), b: z.number() }), outputSchema: z.object({ sum: z.number() }) };
  server.registerTool("math.add", { ...sum, annotations: { readOnlyHint: true } }, ({ a, b }) => ({
    ...text(JSON.stringify({ sum: a + b })),
    structuredContent: { sum: a + b },
  }));
  const region = z.string().meta({ "x-mcp-header": "Region" });
  server.registerTool("echo", { inputSchema: z.object({ region }) }, async (args) => {
    await new Promise((resolve) => setTimeout(resolve, 50));
    return text(args.region);
  });
  server.registerTool("picture", {}, () => ({
    content: [PIXEL, { type: "resource_link", uri: "notes://7", name: "Seven" }],
  }));
  server.registerTool("fail", {}, () => ({ ...text("Out of stock."), isError: true }));
  server.registerTool("work", {}, async (context) => {
    for (const progress of [1, 2, 3]) await notify(context, progress);
    return text("done");
  });
  server.registerTool("hang", {}, (context) => {
    signalOf(context).addEventListener("abort", () => cancelled.push("hang"));
    return new Promise(() => undefined);
  });
  server.registerTool("hidden", {}, () => text("not on the allow-list"));
  server.registerResource("readme", "docs://readme", {}, (uri) => ({ contents: [{ uri: uri.href, text: "Hello" }] }));
  const notes = new Template("notes://{id}", { list: undefined, complete: { id: (typed) => [`${typed}1`] } });
  server.registerResource("note", notes, {}, (uri, { id }) => ({ contents: [{ uri: uri.href, text: `Note ${id}` }] }));
  const who = withCompletion(z.string(), (typed) => [`${typed}da`]);
  server.registerPrompt("greet", { argsSchema: Template === TemplateV1 ? { who } : z.object({ who }) }, (args) => ({
    messages: [{ role: "user", content: { type: "text", text: `Greet ${args.who}` } }],
  }));
}

function progressOf({ progressToken }, progress) {
  return { method: "notifications/progress", params: { progressToken, progress, total: 3 } };
}

function guarded(handler) {
  return (request) =>
    request.headers.get("Authorization") === `Bearer ${UPSTREAM_TOKEN}`
      ? handler(request)
      : new Response(null, { status: 401 });
}

/** Keeps a counter in each session. */
export async function startSdk1Server() {
  const sessions = new Map();
  const cancelled = [];
  async function newSession() {
    const server = new ServerV1(...INFO);
    async function notify({ sendNotification, _meta }, step) {
      await sendNotification(progressOf(_meta, step));
      await sendNotification({ method: "notifications/message", params: { level: "info", data: `step ${step}` } });
    }
    const signalOf = ({ signal }) => signal;
    addCommon(server, { Template: TemplateV1, withCompletion: completableV1, notify, signalOf, cancelled });
    let count = 0;
    server.registerTool("count", {}, () => text(++count));
    server.registerTool("ask", {}, async () => {
      const { content } = await server.server.elicitInput({ message: "Your name?", requestedSchema: NAME_FORM });
      return text(`${content.name}, ${(await server.server.createMessage(SAMPLING)).content.text}`);
    });
    const transport = new WebStandardStreamableHTTPServerTransport({
      sessionIdGenerator: () => crypto.randomUUID(),
      onsessioninitialized: (id) => sessions.set(id, transport),
      onsessionclosed: (id) => sessions.delete(id),
    });
    await server.connect(transport);
    return transport;
  }
  const server = await listen(
    guarded(async (request) => {
      const id = request.headers.get("Mcp-Session-Id");
      const transport = id ? sessions.get(id) : await newSession();
      return transport ? transport.handleRequest(request) : new Response("Session not found", { status: 404 });
    }),
  );
  return { ...server, sessions, cancelled };
}

/** Speaks 2026-07-28 alone. */
export async function startSdk2Server() {
  const cancelled = [];
  function newServer() {
    const server = new McpServer(...INFO);
    async function notify({ mcpReq }, step) {
      await mcpReq.notify(progressOf(mcpReq._meta, step));
      await mcpReq.log("info", `step ${step}`);
    }
    const signalOf = ({ mcpReq }) => mcpReq.signal;
    addCommon(server, { Template: ResourceTemplate, withCompletion: completable, notify, signalOf, cancelled });
    server.registerTool("ask", {}, ({ mcpReq: { inputResponses } }) => {
      const [who, rhyme] = [acceptedContent(inputResponses, "who"), inputResponse(inputResponses, "rhyme")];
      if (who && rhyme.kind === "sampling") return text(`${who.name}, ${rhyme.result.content.text}`);
      const question = inputRequired.elicit({ message: "Your name?", requestedSchema: NAME_FORM });
      return inputRequired({ inputRequests: { who: question, rhyme: inputRequired.createMessage(SAMPLING) } });
    });
    return server;
  }
  const handler = createMcpHandler(newServer, { legacy: "reject" });
  return { ...(await listen(guarded((request) => handler.fetch(request)))), cancelled };
}
