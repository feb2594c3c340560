import {
  type Implementation,
  INTERNAL_ERROR,
  INVALID_PARAMS,
  INVALID_REQUEST,
  ProtocolError,
  ResourceNotFoundError,
  Server,
  type ServerCapabilities,
} from "@modelcontextprotocol/server";
import { version } from "../../../package.json";
import { toHttpError } from "../../platform/errors.ts";
import type { Settings } from "../../platform/settings.ts";
import { Cancellation } from "../../tools/cancellation.ts";
import { requireScope } from "../../tools/catalog.ts";
import { failureText } from "../../tools/errors.ts";
import { completeArgument, findResource, getPrompt, listResources, readResource } from "../../tools/read.ts";
import { subscribe, unsubscribe } from "../../tools/subscriptions/subscriptions.ts";
import { type Exchange, watchConnection } from "./exchange.ts";
import { instructionsOf, listTools } from "./offered-tools.ts";
import { withQuestions } from "./questions.ts";
import type { Session } from "./sessions.ts";
import { serveToolCall, toSdkResult } from "./tool-call.ts";

/** Lists differ by key, so no cache may share them. */
const LIST_HINT = { ttlMs: 60_000, cacheScope: "private" } as const;
const CACHE_HINTS = {
  "server/discover": LIST_HINT,
  "tools/list": LIST_HINT,
  "prompts/list": LIST_HINT,
  "resources/templates/list": LIST_HINT,
};

function capabilitiesOf({ catalog, holdsSessions }: Exchange): ServerCapabilities {
  // Changes to lists are never announced, and a client that expects them to be reconnects in a loop.
  const unchanging = { listChanged: false };
  const hasResources = catalog.mayOffer("resources") || catalog.mayOffer("resourceTemplates");
  const hasPrompts = catalog.mayOffer("prompts");
  return {
    tools: unchanging,
    logging: {},
    ...(hasResources && { resources: holdsSessions ? { ...unchanging, subscribe: true } : unchanging }),
    ...(hasPrompts && { prompts: unchanging }),
    ...((hasResources || hasPrompts) && { completions: {} }),
  };
}

export function serverInfo(settings: Settings): Implementation {
  return { name: settings.SERVICE_NAME, version };
}

/** A server for one caller. A shared one would mix up the replies of callers who use the same request id. */
export function createServer(exchange: Exchange): Server {
  const { settings } = exchange.authed.runtime;
  const capabilities = capabilitiesOf(exchange);
  const server = new Server(serverInfo(settings), {
    capabilities,
    instructions: instructionsOf(exchange),
    cacheHints: CACHE_HINTS,
  });
  server.setRequestHandler("tools/list", async () => ({ tools: await listTools(exchange) }));
  server.setRequestHandler("tools/call", ({ params }, context) => {
    if (exchange.adopt) return exchange.adopt(context);
    const { cancellation = new Cancellation() } = exchange;
    watchConnection(exchange, cancellation, context.mcpReq.signal);
    return serveToolCall(exchange, context.mcpReq.id, params, cancellation, context.mcpReq).then(toSdkResult);
  });
  if (capabilities.resources) serveResources(server, exchange);
  if (capabilities.resources?.subscribe) serveSubscriptions(server, exchange);
  if (capabilities.prompts) servePrompts(server, exchange);
  if (capabilities.completions) serveCompletions(server, exchange);
  return server;
}

function serveResources(server: Server, { authed, catalog }: Exchange): void {
  server.setRequestHandler("resources/list", ({ params }) =>
    inRpcTerms(async () => ({ ...(await listResources(authed, catalog, params?.cursor)) })),
  );
  server.setRequestHandler("resources/templates/list", async () => ({
    resourceTemplates: (await catalog.list(authed, "resourceTemplates")).map(
      ({ item: { uriTemplate, name, title, description, mimeType, annotations, icons, meta } }) => ({
        uriTemplate,
        name,
        title,
        description,
        mimeType,
        annotations,
        icons,
        _meta: meta,
      }),
    ),
  }));
  server.setRequestHandler("resources/read", async ({ params: { uri } }) => {
    const result = await inRpcTerms(() => readResource(authed, catalog, uri));
    if (!result) throw new ResourceNotFoundError(uri);
    return result;
  });
}

function serveSubscriptions(server: Server, { authed, catalog, session }: Exchange): void {
  const inSession = (change: (session: Session) => Promise<void>): Promise<Record<string, never>> =>
    inRpcTerms(async () => {
      if (!session)
        throw new ProtocolError(INVALID_REQUEST, "Subscriptions need a session. Start one with initialize.");
      await change(session);
      return {};
    });
  server.setRequestHandler("resources/subscribe", ({ params: { uri } }) =>
    inSession(async (current) => {
      const found = await findResource(authed, catalog, uri);
      if (!found) throw new ResourceNotFoundError(uri);
      requireScope(authed, found.entry);
      await subscribe(authed, current, uri);
    }),
  );
  server.setRequestHandler("resources/unsubscribe", ({ params: { uri } }) =>
    inSession((current) => unsubscribe(authed.runtime, current, uri)),
  );
}

function servePrompts(server: Server, exchange: Exchange): void {
  const { authed, catalog } = exchange;
  server.setRequestHandler("prompts/list", async () => ({
    prompts: (await catalog.list(authed, "prompts")).map(({ item }) => ({
      name: item.name,
      title: item.title,
      description: item.description,
      arguments: item.arguments,
      icons: item.icons,
      _meta: item.meta,
    })),
  }));
  server.setRequestHandler("prompts/get", ({ params: { name, arguments: given } }, { mcpReq }) =>
    inRpcTerms(async () => {
      const entry = known(await catalog.find(authed, "prompts", name), "prompt", name);
      return withQuestions(exchange, ["prompt", name, given ?? {}], mcpReq, (answers) =>
        getPrompt(authed, entry, given, answers),
      );
    }),
  );
}

function serveCompletions(server: Server, { authed, catalog }: Exchange): void {
  server.setRequestHandler("completion/complete", ({ params: { ref, argument, context } }) =>
    inRpcTerms(async () => {
      const entry =
        ref.type === "ref/prompt"
          ? known(await catalog.find(authed, "prompts", ref.name), "prompt", ref.name)
          : known(await catalog.find(authed, "resourceTemplates", ref.uri), "resource template", ref.uri);
      return { completion: await completeArgument(authed, entry, argument, context?.arguments ?? {}) };
    }),
  );
}

function known<T>(found: T | undefined, kind: string, name: string): T {
  if (!found) throw new ProtocolError(INVALID_PARAMS, `Unknown ${kind}: ${name.slice(0, 200)}`);
  return found;
}

/** The SDK would send any error's own text to the client. */
async function inRpcTerms<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof ProtocolError) throw error;
    throw new ProtocolError(toHttpError(error).status < 500 ? INVALID_PARAMS : INTERNAL_ERROR, failureText(error));
  }
}
