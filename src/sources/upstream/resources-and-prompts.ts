// An upstream's resources, templates and prompts.
import type { PromptMessage } from "@modelcontextprotocol/server";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { annotations as annotationsSchema, resourceContents } from "../../tools/content-schemas.ts";
import type { Context } from "../../tools/context.ts";
import type { Prompt } from "../../tools/prompt.ts";
import { INVALID_PARAMS, METHOD_NOT_FOUND } from "../../tools/protocol.ts";
import {
  type Completer,
  defineResource,
  type Resource,
  ResourceContents,
  type ResourceTemplate,
} from "../../tools/resource.ts";
import { matchesAny } from "../selection.ts";
import type { UpstreamClient } from "./client.ts";
import type { Call } from "./connection.ts";
import { explain, InvalidResult, RpcFailure } from "./failure.ts";
import { toBlock } from "./result.ts";
import { idIn, isPromptArgument, presentationOf, textIn } from "./shapes.ts";
import { UriTemplateMatcher } from "./uri-template.ts";
import { climbsOut } from "./uris.ts";

/** The 2025 revisions' code for it. */
const RESOURCE_NOT_FOUND = -32002;

function describedResource(listed: JsonObject, id: string): Omit<Resource, "uri" | "read"> {
  return {
    ...presentationOf(listed),
    name: textIn(listed.name) || id,
    mimeType: textIn(listed.mimeType),
    annotations: listed.annotations === undefined ? undefined : annotationsSchema.safeParse(listed.annotations).data,
  };
}

export function upstreamResource(client: UpstreamClient, listed: JsonObject): Resource {
  const uri = idIn(listed, "uri");
  const { annotations, icons, ...described } = describedResource(listed, uri);
  const size = Number.isFinite(listed.size) ? Number(listed.size) : undefined;
  const resource = { ...unlistedResource(client, client.uris.toPublic(uri)), ...described, size };
  return Object.assign(defineResource(resource), { annotations, icons });
}

export function unlistedResource(client: UpstreamClient, uri: string): Resource {
  // The name goes into usage records, which must not grow a row for each URI.
  return { uri, name: `${client.options.name}__unlisted`, read: (context) => readUpstream(client, context, uri) };
}

export function upstreamTemplate(client: UpstreamClient, listed: JsonObject): ResourceTemplate {
  const own = idIn(listed, "uriTemplate");
  const uriTemplate = client.uris.toPublic(own);
  const matcher = new UriTemplateMatcher(uriTemplate);
  return {
    ...describedResource(listed, own),
    uriTemplate,
    match: (uri) => (matcher.matches(uri) && !climbsOut(uri) ? {} : undefined),
    read: (_variables, context, uri) => readUpstream(client, context, uri),
    complete: completers(client, { type: "ref/resource", uri: own }, matcher.variableNames),
  };
}

export function upstreamPrompt(client: UpstreamClient, listed: JsonObject, publicName: string): Prompt {
  const name = idIn(listed, "name");
  const { arguments: taken = [] } = listed;
  if (!Array.isArray(taken) || !taken.every(isPromptArgument))
    throw new Error("arguments: one is not a valid argument");
  return {
    ...presentationOf(listed),
    ...{ name: publicName, arguments: taken },
    complete: completers(
      client,
      { type: "ref/prompt", name },
      taken.map((argument) => argument.name),
    ),
    async get(given, context) {
      const params = { name, arguments: given ?? {} };
      const mayAsk = matchesAny(client.options.mayAsk ?? [], name);
      const asker = mayAsk ? (await import("./questions.ts")).askerFor(context) : undefined;
      return ask(client, context, { method: "prompts/get", params, asker }, ({ description, messages }) => {
        if (!Array.isArray(messages)) throw new InvalidResult();
        const relinked = messages.map((message) => toMessage(client, message));
        return Object.assign(relinked, { description: textIn(description) });
      });
    },
  };
}

function toMessage({ uris }: UpstreamClient, given: unknown): PromptMessage {
  const { role, content } = Object(given);
  if (role === "user" || role === "assistant") return { role, content: toBlock(content, uris) };
  throw new InvalidResult();
}

function readUpstream(client: UpstreamClient, context: Context, asked: string): Promise<ResourceContents | undefined> {
  const { uris } = client;
  const uri = uris.toUpstream(asked);
  const toPart = (given: unknown): ResourceContents["contents"][number] => {
    const part = resourceContents.safeParse({ uri, ...Object(given) }).data;
    if (!part) throw new InvalidResult();
    return { ...part, uri: part.uri === uri ? asked : uris.toPublic(part.uri) };
  };
  const read = ({ contents }: JsonObject): ResourceContents => {
    if (!Array.isArray(contents)) throw new InvalidResult();
    return new ResourceContents(contents.map(toPart));
  };
  const notFound = [RESOURCE_NOT_FOUND, INVALID_PARAMS, METHOD_NOT_FOUND];
  return ask(client, context, { method: "resources/read", params: { uri } }, read, [notFound, undefined]);
}

function completers(client: UpstreamClient, ref: JsonObject, names: readonly string[]): Record<string, Completer> {
  const completerOf =
    (name: string): Completer =>
    (value, context, others) => {
      const params = { ref, argument: { name, value }, context: { arguments: others } };
      return ask(client, context, { method: "completion/complete", params }, completionsIn, [[METHOD_NOT_FOUND], []]);
    };
  return Object.fromEntries(names.map((name) => [name, completerOf(name)]));
}

function completionsIn({ completion }: JsonObject): string[] {
  const values = isJsonObject(completion) && (completion.values ?? []);
  if (Array.isArray(values) && values.every((value) => typeof value === "string")) return values;
  throw new InvalidResult();
}

/** `fallback` is the result to give when the server answers with one of its codes. */
async function ask<Result>(
  client: UpstreamClient,
  context: Context,
  call: Call,
  read: (reply: JsonObject) => Result,
  fallback?: [codes: readonly number[], result: Result],
): Promise<Result> {
  try {
    return read(await client.request(context, call));
  } catch (error) {
    if (error instanceof RpcFailure && fallback?.[0].includes(error.code)) return fallback[1];
    throw explain(client.options.name, error);
  }
}
