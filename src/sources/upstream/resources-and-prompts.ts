// An upstream's resources, templates and prompts.
import {
  type Annotations,
  type Icon,
  INVALID_PARAMS,
  isSpecType,
  METHOD_NOT_FOUND,
  type PromptArgument,
} from "@modelcontextprotocol/server";
import * as z from "zod";
import type { JsonObject } from "../../platform/json.ts";
import type { Context } from "../../tools/context.ts";
import type { Prompt } from "../../tools/prompt.ts";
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
import { BadReply, explain, RpcFailure } from "./failure.ts";
import { askerFor } from "./questions.ts";
import { forwardedMeta, toBlock } from "./result.ts";
import { UriTemplateMatcher } from "./uri-template.ts";
import { climbsOut } from "./uris.ts";

/** The 2025 revisions' code for it. */
const RESOURCE_NOT_FOUND = -32002;

/** What describes an entry. A fault here costs only the field. */
export const presentation = z.object({
  title: z.string().optional().catch(undefined),
  description: z.string().optional().catch(undefined),
  icons: z.array(z.custom<Icon>(isSpecType.Icon)).optional().catch(undefined),
  _meta: z.unknown().optional().transform(forwardedMeta),
});
const describedResource = presentation.extend({
  name: z.string().optional().catch(undefined),
  mimeType: z.string().optional().catch(undefined),
  annotations: z.custom<Annotations>(isSpecType.Annotations).optional().catch(undefined),
});
const listedResource = describedResource.extend({ uri: z.string(), size: z.number().optional().catch(undefined) });
const listedTemplate = describedResource.extend({ uriTemplate: z.string() });
const listedPrompt = presentation.extend({
  name: z.string().min(1),
  arguments: z.array(z.custom<PromptArgument>(isSpecType.PromptArgument, "it is not a valid argument")).default([]),
});
const promptResult = z.object({
  description: z.string().optional().catch(undefined),
  messages: z.array(z.object({ role: z.enum(["user", "assistant"]), content: z.unknown() })),
});
const completion = z.object({ completion: z.object({ values: z.array(z.string()).default([]) }) });

export function upstreamResource(client: UpstreamClient, listed: JsonObject): Resource {
  const { uri, name, annotations, icons, _meta: meta, ...described } = listedResource.parse(listed);
  const resource = { ...unlistedResource(client, client.uris.toPublic(uri)), ...described, name: name || uri, meta };
  return Object.assign(defineResource(resource), { annotations, icons });
}

export function unlistedResource(client: UpstreamClient, uri: string): Resource {
  // The name goes into usage records, which must not grow a row for each URI.
  return { uri, name: `${client.options.name}__unlisted`, read: (context) => readUpstream(client, context, uri) };
}

export function upstreamTemplate(client: UpstreamClient, listed: JsonObject): ResourceTemplate {
  const { uriTemplate: own, name, _meta: meta, ...described } = listedTemplate.parse(listed);
  const uriTemplate = client.uris.toPublic(own);
  const matcher = new UriTemplateMatcher(uriTemplate);
  return {
    ...described,
    ...{ uriTemplate, name: name || own, meta },
    match: (uri) => (matcher.matches(uri) && !climbsOut(uri) ? {} : undefined),
    read: (_variables, context, uri) => readUpstream(client, context, uri),
    complete: completers(client, { type: "ref/resource", uri: own }, matcher.variableNames),
  };
}

export function upstreamPrompt(client: UpstreamClient, listed: JsonObject, publicName: string): Prompt {
  const { name, arguments: taken, _meta: meta, ...described } = listedPrompt.parse(listed);
  return {
    ...described,
    ...{ name: publicName, arguments: taken, meta },
    complete: completers(
      client,
      { type: "ref/prompt", name },
      taken.map((argument) => argument.name),
    ),
    async get(given, context) {
      const params = { name, arguments: given ?? {} };
      const asker = matchesAny(client.options.mayAsk ?? [], name) ? askerFor(context) : undefined;
      return ask(client, context, { method: "prompts/get", params, asker }, (reply) => {
        const { description, messages } = promptResult.parse(reply);
        const relinked = messages.map(({ role, content }) => ({ role, content: toBlock(content, client.uris) }));
        return Object.assign(relinked, { description });
      });
    },
  };
}

function readUpstream(client: UpstreamClient, context: Context, asked: string): Promise<ResourceContents | undefined> {
  const { uris } = client;
  const uri = uris.toUpstream(asked);
  const read = (reply: JsonObject): ResourceContents => {
    const parts = Array.isArray(reply.contents) ? reply.contents : [undefined];
    const result = { contents: parts.map((part) => ({ uri, ...Object(part) })) };
    if (!isSpecType.ReadResourceResult(result)) throw new BadReply("sent an invalid result");
    return new ResourceContents(
      result.contents.map((part) => ({ ...part, uri: part.uri === uri ? asked : uris.toPublic(part.uri) })),
    );
  };
  const notFound = [RESOURCE_NOT_FOUND, INVALID_PARAMS, METHOD_NOT_FOUND];
  return ask(client, context, { method: "resources/read", params: { uri } }, read, [notFound, undefined]);
}

function completers(client: UpstreamClient, ref: JsonObject, names: readonly string[]): Record<string, Completer> {
  const completerOf =
    (name: string): Completer =>
    (value, context, others) => {
      const params = { ref, argument: { name, value }, context: { arguments: others } };
      const read = (reply: JsonObject): string[] => completion.parse(reply).completion.values;
      return ask(client, context, { method: "completion/complete", params }, read, [[METHOD_NOT_FOUND], []]);
    };
  return Object.fromEntries(names.map((name) => [name, completerOf(name)]));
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
