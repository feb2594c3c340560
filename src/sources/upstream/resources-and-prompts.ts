// An upstream's resources, templates and prompts.
import { INVALID_PARAMS, isSpecType, METHOD_NOT_FOUND, UriTemplate } from "@modelcontextprotocol/server";
import type { JsonObject } from "../../platform/json.ts";
import type { Context } from "../../tools/context.ts";
import type { Prompt } from "../../tools/prompt.ts";
import {
  type Completer,
  defineResource,
  defineResourceTemplate,
  type Resource,
  ResourceContents,
  type ResourceTemplate,
} from "../../tools/resource.ts";
import { matchesAny } from "../selection.ts";
import { BadReply, explain, RpcFailure } from "./failure.ts";
import type { UpstreamClient } from "./peer.ts";
import { type Asker, askerFor } from "./questions.ts";

/** The 2025 revisions' code for it. */
const RESOURCE_NOT_FOUND = -32002;
const DOT_SEGMENT = /(^|[/\\]|%2f|%5c)(\.|%2e){2}([/\\?#]|%2f|%5c|$)/i;

export function upstreamResource(client: UpstreamClient, listed: JsonObject): Resource {
  if (!isSpecType.Resource(listed)) throw new Error("it is not a valid resource");
  const { uri, name, title, description, mimeType, size } = listed;
  const read = (context: Context): Promise<ResourceContents | undefined> => readUpstream(client, context, uri);
  return defineResource({ uri: client.uriPrefix + uri, name, title, description, mimeType, size, read });
}

export function upstreamTemplate(client: UpstreamClient, listed: JsonObject): ResourceTemplate {
  if (!isSpecType.ResourceTemplate(listed)) throw new Error("it is not a valid resource template");
  const { uriTemplate, name, title, description, mimeType } = listed;
  const template = defineResourceTemplate({
    ...{ uriTemplate: client.uriPrefix + uriTemplate, name, title, description, mimeType },
    read: (_variables, context, uri) => readUpstream(client, context, uri.slice(client.uriPrefix.length)),
    complete: completers(
      client,
      { type: "ref/resource", uri: uriTemplate },
      new UriTemplate(uriTemplate).variableNames,
    ),
  });
  // The server may resolve `..`, which would lead from an allowed template to a resource that is not.
  return { ...template, match: (uri) => (DOT_SEGMENT.test(uri.replace(/\s/g, "")) ? undefined : template.match(uri)) };
}

export function upstreamPrompt(client: UpstreamClient, listed: JsonObject): Prompt {
  if (!isSpecType.Prompt(listed)) throw new Error("it is not a valid prompt");
  const { name, title, description, arguments: taken = [] } = listed;
  return {
    ...{ name: client.publicName(name), title, description, arguments: taken },
    complete: completers(
      client,
      { type: "ref/prompt", name },
      taken.map((argument) => argument.name),
    ),
    async get(given, context) {
      const params = { name, arguments: given ?? {} };
      const asker = matchesAny(client.options.mayAsk ?? [], name) ? askerFor(context) : undefined;
      const result = await ask(client, context, "prompts/get", params, isSpecType.GetPromptResult, [], asker);
      return (result?.messages ?? []).map((message) => ({ ...message, content: client.relinked(message.content) }));
    },
  };
}

async function readUpstream(
  client: UpstreamClient,
  context: Context,
  uri: string,
): Promise<ResourceContents | undefined> {
  const notFound = [RESOURCE_NOT_FOUND, INVALID_PARAMS];
  const result = await ask(client, context, "resources/read", { uri }, isSpecType.ReadResourceResult, notFound);
  return result && new ResourceContents(result.contents.map((part) => ({ ...part, uri: client.uriPrefix + part.uri })));
}

function completers(client: UpstreamClient, ref: JsonObject, names: readonly string[]): Record<string, Completer> {
  const completerOf =
    (name: string): Completer =>
    async (value, context, others) => {
      const params = { ref, argument: { name, value }, context: { arguments: others } };
      const unsupported = [METHOD_NOT_FOUND];
      const result = await ask(client, context, "completion/complete", params, isSpecType.CompleteResult, unsupported);
      return result?.completion.values ?? [];
    };
  return Object.fromEntries(names.map((name) => [name, completerOf(name)]));
}

/** Undefined if the server answers with one of the `nothing` codes. */
async function ask<Result>(
  client: UpstreamClient,
  context: Context,
  method: string,
  params: JsonObject,
  isResult: (reply: unknown) => reply is Result,
  nothing: readonly number[],
  asker?: Asker,
): Promise<Result | undefined> {
  try {
    const reply = await client.request(context, { method, params, asker });
    if (isResult(reply)) return reply;
    throw new BadReply("sent an invalid result");
  } catch (error) {
    if (error instanceof RpcFailure && nothing.includes(error.code)) return undefined;
    throw explain(client.options.name, error);
  }
}
