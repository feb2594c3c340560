// The methods for resources, prompts and completions.
import * as z from "zod";
import { requireScope } from "../../tools/catalog.ts";
import { INVALID_PARAMS, INVALID_REQUEST } from "../../tools/protocol.ts";
import { completeArgument, findResource, getPrompt, listResources, readResource } from "../../tools/read.ts";
import { subscribe, unsubscribe } from "../../tools/subscriptions/subscriptions.ts";
import type { Exchange } from "./exchange.ts";
import { checked, LIST_TTL_MS, type Method, paginated } from "./method.ts";
import { withQuestions } from "./questions.ts";
import { resultOf } from "./result.ts";
import { ProtocolError } from "./rpc-error.ts";
import type { Session } from "./sessions.ts";

const texts = z.record(z.string(), z.string()).optional();
const uriParams = z.object({ uri: z.string() });
const promptParams = z.object({ name: z.string(), arguments: texts });
const completionParams = z.object({
  ref: z.discriminatedUnion("type", [
    z.object({ type: z.literal("ref/prompt"), name: z.string() }),
    z.object({ type: z.literal("ref/resource"), uri: z.string() }),
  ]),
  argument: z.object({ name: z.string(), value: z.string() }),
  context: z.object({ arguments: texts }).optional(),
});

const withResources: Method["isOffered"] = ({ resources }) => resources;
const withSubscriptions: Method["isOffered"] = ({ resources }) => resources?.subscribe;
const withPrompts: Method["isOffered"] = ({ prompts }) => prompts;

export const RESOURCE_METHODS: Record<string, Method> = {
  "resources/list": {
    isOffered: withResources,
    ttlMs: 0,
    serve: async ({ authed, catalog }, params) =>
      resultOf(await listResources(authed, catalog, checked(params, paginated).cursor)),
  },
  "resources/templates/list": {
    isOffered: withResources,
    ttlMs: LIST_TTL_MS,
    async serve({ authed, catalog }, params) {
      checked(params, paginated);
      const resourceTemplates = (await catalog.list(authed, "resourceTemplates")).map(({ item }) => {
        const { uriTemplate, name, title, description, mimeType, annotations, icons, meta } = item;
        return { uriTemplate, name, title, description, mimeType, annotations, icons, _meta: meta };
      });
      return resultOf({ resourceTemplates });
    },
  },
  "resources/read": {
    isOffered: withResources,
    ttlMs: 0,
    async serve({ authed, catalog }, params) {
      const { uri } = checked(params, uriParams);
      return resultOf(existing(await readResource(authed, catalog, uri), uri));
    },
  },
  "resources/subscribe": {
    isOffered: withSubscriptions,
    async serve(exchange, params) {
      const { authed, catalog } = exchange;
      const { uri } = checked(params, uriParams);
      const session = sessionOf(exchange);
      requireScope(authed, existing(await findResource(authed, catalog, uri), uri).entry);
      await subscribe(authed, session, uri);
      return resultOf({});
    },
  },
  "resources/unsubscribe": {
    isOffered: withSubscriptions,
    async serve(exchange, params) {
      const { uri } = checked(params, uriParams);
      await unsubscribe(exchange.authed.runtime, sessionOf(exchange), uri);
      return resultOf({});
    },
  },
};

export const PROMPT_METHODS: Record<string, Method> = {
  "prompts/list": {
    isOffered: withPrompts,
    ttlMs: LIST_TTL_MS,
    async serve({ authed, catalog }, params) {
      checked(params, paginated);
      const prompts = (await catalog.list(authed, "prompts")).map(({ item }) => {
        const { name, title, description, icons, meta } = item;
        return { name, title, description, arguments: item.arguments, icons, _meta: meta };
      });
      return resultOf({ prompts });
    },
  },
  "prompts/get": {
    isOffered: withPrompts,
    async serve(exchange, params, reply) {
      const { authed, catalog } = exchange;
      const { name, arguments: given } = checked(params, promptParams);
      const entry = known(await catalog.find(authed, "prompts", name), "prompt", name);
      return withQuestions(exchange, ["prompt", name, given ?? {}], params, reply, async (answers) =>
        resultOf(await getPrompt(authed, entry, given, answers)),
      );
    },
  },
  "completion/complete": {
    isOffered: ({ completions }) => completions,
    async serve({ authed, catalog }, params) {
      const { ref, argument, context } = checked(params, completionParams);
      const entry =
        ref.type === "ref/prompt"
          ? known(await catalog.find(authed, "prompts", ref.name), "prompt", ref.name)
          : known(await catalog.find(authed, "resourceTemplates", ref.uri), "resource template", ref.uri);
      return resultOf({ completion: await completeArgument(authed, entry, argument, context?.arguments ?? {}) });
    },
  },
};

function sessionOf({ session }: Exchange): Session {
  if (!session) throw new ProtocolError(INVALID_REQUEST, "Subscriptions need a session. Start one with initialize.");
  return session;
}

function existing<T>(found: T | undefined, uri: string): T {
  if (!found) throw new ProtocolError(INVALID_PARAMS, `Resource not found: ${uri}`, { uri });
  return found;
}

function known<T>(found: T | undefined, kind: string, name: string): T {
  if (!found) throw new ProtocolError(INVALID_PARAMS, `Unknown ${kind}: ${name.slice(0, 200)}`);
  return found;
}
