// The ways to resources and prompts, under the same scopes, deadline and record as tools.
import type { GetPromptResult, ReadResourceResult } from "@modelcontextprotocol/server";
import * as z from "zod";
import { parseJson } from "../platform/json.ts";
import { type Catalog, type Kind, type Offer, requireScope } from "./catalog.ts";
import { type Context, contextOf } from "./context.ts";
import { ToolError } from "./errors.ts";
import { Interruption } from "./interruption.ts";
import { DEFAULT_TIMEOUT_MS, withDeadline } from "./limits.ts";
import { ensureMigrated } from "./pack-migrations.ts";
import { recorded } from "./record.ts";
import { type ListedResource, type ResourceBody, type ResourcePage, toContents } from "./resource.ts";
import type { Visit } from "./visit.ts";

const MAX_URI_LENGTH = 4096;
const MAX_COMPLETIONS = 100;

async function within<T>(visit: Visit, offer: Offer<Kind>, work: (context: Context) => T | Promise<T>): Promise<T> {
  requireScope(visit, offer);
  await ensureMigrated(visit.runtime, offer.pack);
  const interruption = Interruption.following(visit.request.signal);
  return withDeadline(offer.item.name, DEFAULT_TIMEOUT_MS, interruption, async () =>
    work(contextOf(visit, interruption)),
  );
}

interface FoundResource {
  offer: Offer<"resources" | "resourceTemplates">;
  read(context: Context): ResourceBody | Promise<ResourceBody>;
}

/** What serves a URI, which for a template does not yet say that the resource exists. */
export async function findResource(visit: Visit, catalog: Catalog, uri: string): Promise<FoundResource | undefined> {
  if (uri.length > MAX_URI_LENGTH) throw new ToolError(`A URI is limited to ${MAX_URI_LENGTH} characters.`);
  const offer = await catalog.findByUri(visit, uri);
  if (!offer) return undefined;
  const { item } = offer;
  return {
    offer,
    read: (context) => ("match" in item ? item.read(item.match(uri) ?? {}, context, uri) : item.read(context)),
  };
}

/** Undefined when there is no such resource. */
export async function readResource(
  visit: Visit,
  catalog: Catalog,
  uri: string,
): Promise<ReadResourceResult | undefined> {
  const found = await findResource(visit, catalog, uri);
  if (!found) return undefined;
  const { name, mimeType } = found.offer.item;
  return recorded(visit, `resource:${name}`, async () => {
    const body = await within(visit, found.offer, found.read);
    return { value: body === undefined ? undefined : { contents: toContents(uri, mimeType, body) } };
  });
}

/** Which template a listing has reached, and where in it. */
const listPosition = z.tuple([z.string(), z.string()]);

/** Declared resources come first, and then each template's own pages in turn. */
export async function listResources(visit: Visit, catalog: Catalog, cursor?: string): Promise<ResourcePage> {
  const [declared, templates] = await Promise.all([
    cursor ? [] : catalog.list(visit, "resources"),
    catalog.list(visit, "resourceTemplates"),
  ]);
  const resources: ListedResource[] = declared.map(({ item: { read: _read, scope: _scope, meta, ...listed } }) => ({
    ...listed,
    _meta: meta,
  }));
  const listable = templates.filter(({ item }) => item.list);
  const position = cursor ? listPosition.safeParse(parseJson(cursor)).data : undefined;
  const start = cursor ? listable.findIndex(({ item }) => item.uriTemplate === position?.[0]) : 0;
  if (start < 0) throw new ToolError("The cursor is not from this list. Start again without one.");

  for (const [index, offer] of listable.slice(start).entries()) {
    const page = await within(visit, offer, (context) =>
      offer.item.list?.(context, index === 0 ? position?.[1] : undefined),
    );
    resources.push(...(page?.resources ?? []));
    if (page?.nextCursor) return { resources, nextCursor: JSON.stringify([offer.item.uriTemplate, page.nextCursor]) };
  }
  return { resources };
}

export function getPrompt(visit: Visit, offer: Offer<"prompts">, given: unknown): Promise<GetPromptResult> {
  const prompt = offer.item;
  return recorded(visit, `prompt:${prompt.name}`, async () => ({
    value: {
      description: prompt.description,
      messages: await within(visit, offer, (context) => prompt.get(given, context)),
    },
  }));
}

export async function completeArgument(
  visit: Visit,
  offer: Offer<"prompts" | "resourceTemplates">,
  argument: { name: string; value: string },
  others: Record<string, string>,
): Promise<{ values: string[]; hasMore: boolean }> {
  const { complete = {} } = offer.item;
  const completer = Object.hasOwn(complete, argument.name) ? complete[argument.name] : undefined;
  const values = (await within(visit, offer, (context) => completer?.(argument.value, context, others))) ?? [];
  return { values: values.slice(0, MAX_COMPLETIONS), hasMore: values.length > MAX_COMPLETIONS };
}
