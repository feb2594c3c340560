// The ways to resources and prompts, under the same scopes, deadline and record as tools.

import type { GetPromptResult, ReadResourceResult } from "@modelcontextprotocol/server";
import * as z from "zod";
import type { AuthenticatedRequest } from "../builders/authenticated-request.ts";
import { parseJson } from "../platform/json.ts";
import { Cancellation } from "./cancellation.ts";
import { type Catalog, type CatalogEntry, type Kind, requireScope } from "./catalog.ts";
import { type Context, contextOf } from "./context.ts";
import { type Answers, Conversation } from "./conversation.ts";
import { ToolError } from "./errors.ts";
import { DEFAULT_TIMEOUT_MS, withDeadline } from "./limits.ts";
import { ensureMigrated } from "./pack-migrations.ts";
import { recorded } from "./record.ts";
import { type ListedResource, type ResourceBody, type ResourcePage, toContents } from "./resource.ts";

const MAX_URI_LENGTH = 4096;
const MAX_COMPLETIONS = 100;

async function within<T>(
  authed: AuthenticatedRequest,
  entry: CatalogEntry<Kind>,
  work: (context: Context) => T | Promise<T>,
): Promise<T> {
  requireScope(authed, entry);
  await ensureMigrated(authed.runtime, entry.pack);
  const cancellation = Cancellation.following(authed.request.signal);
  return withDeadline(entry.item.name, DEFAULT_TIMEOUT_MS, cancellation, async () =>
    work(contextOf(authed, cancellation)),
  );
}

interface FoundResource {
  entry: CatalogEntry<"resources" | "resourceTemplates">;
  read(context: Context): ResourceBody | Promise<ResourceBody>;
}

/** What serves a URI, which for a template does not yet say that the resource exists. */
export async function findResource(
  authed: AuthenticatedRequest,
  catalog: Catalog,
  uri: string,
): Promise<FoundResource | undefined> {
  if (uri.length > MAX_URI_LENGTH) throw new ToolError(`A URI is limited to ${MAX_URI_LENGTH} characters.`);
  const entry = await catalog.findByUri(authed, uri);
  if (!entry) return undefined;
  const { item } = entry;
  return {
    entry,
    read: (context) => ("match" in item ? item.read(item.match(uri) ?? {}, context, uri) : item.read(context)),
  };
}

/** Undefined when there is no such resource. */
export async function readResource(
  authed: AuthenticatedRequest,
  catalog: Catalog,
  uri: string,
): Promise<ReadResourceResult | undefined> {
  const found = await findResource(authed, catalog, uri);
  if (!found) return undefined;
  const { name, mimeType } = found.entry.item;
  return recorded(authed, `resource:${name}`, async () => {
    const body = await within(authed, found.entry, found.read);
    return { value: body === undefined ? undefined : { contents: toContents(uri, mimeType, body) } };
  });
}

/** Which template a listing has reached, and where in it. */
const listPosition = z.tuple([z.string(), z.string()]);

/** Declared resources come first, and then each template's own pages in turn. */
export async function listResources(
  authed: AuthenticatedRequest,
  catalog: Catalog,
  cursor?: string,
): Promise<ResourcePage> {
  const [declared, templates] = await Promise.all([
    cursor ? [] : catalog.list(authed, "resources"),
    catalog.list(authed, "resourceTemplates"),
  ]);
  const resources: ListedResource[] = declared.map(({ item: { read: _read, scope: _scope, meta, ...listed } }) => ({
    ...listed,
    _meta: meta,
  }));
  const listable = templates.filter(({ item }) => item.list);
  const position = cursor ? listPosition.safeParse(parseJson(cursor)).data : undefined;
  const start = cursor ? listable.findIndex(({ item }) => item.uriTemplate === position?.[0]) : 0;
  if (start < 0) throw new ToolError("The cursor is not from this list. Start again without one.");

  for (const [index, entry] of listable.slice(start).entries()) {
    const page = await within(authed, entry, (context) =>
      entry.item.list?.(context, index === 0 ? position?.[1] : undefined),
    );
    resources.push(...(page?.resources ?? []));
    if (page?.nextCursor) return { resources, nextCursor: JSON.stringify([entry.item.uriTemplate, page.nextCursor]) };
  }
  return { resources };
}

export function getPrompt(
  authed: AuthenticatedRequest,
  entry: CatalogEntry<"prompts">,
  given: unknown,
  answers: Answers | undefined,
): Promise<GetPromptResult> {
  const prompt = entry.item;
  return recorded(authed, `prompt:${prompt.name}`, async () => {
    const conversation = new Conversation(answers);
    const messages = await within(authed, entry, (context) =>
      prompt.get(given, Object.assign(context, conversation.questions)),
    ).catch((error: unknown) => {
      throw conversation.pending ?? error;
    });
    if (conversation.pending) throw conversation.pending;
    return { value: { description: messages.description ?? prompt.description, messages: [...messages] } };
  });
}

export async function completeArgument(
  authed: AuthenticatedRequest,
  entry: CatalogEntry<"prompts" | "resourceTemplates">,
  argument: { name: string; value: string },
  others: Record<string, string>,
): Promise<{ values: string[]; hasMore: boolean }> {
  const { complete = {} } = entry.item;
  const completer = Object.hasOwn(complete, argument.name) ? complete[argument.name] : undefined;
  const values = (await within(authed, entry, (context) => completer?.(argument.value, context, others))) ?? [];
  return { values: values.slice(0, MAX_COMPLETIONS), hasMore: values.length > MAX_COMPLETIONS };
}
