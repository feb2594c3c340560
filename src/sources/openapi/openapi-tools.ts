import * as z from "zod";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { logEvent } from "../../platform/log.ts";
import { checkDeclaration, declaredName, portableName } from "../../tools/declaration.ts";
import { DeclarationError } from "../../tools/errors.ts";
import { defineTool, type Tool } from "../../tools/tool.ts";
import { declaring, isCallerValue, refuseSharedCache } from "../declare.ts";
import { foreignSchema } from "../foreign-schema.ts";
import { Endpoint, type HttpOptions, httpOptionRules, suppliedValue } from "../http/endpoint.ts";
import { annotationsFor, send } from "../http/send.ts";
import { checkHeaders, fill, isFromEnv, Outbound, placeholdersIn, splitAddress } from "../outbound.ts";
import { checkOverrides, isAllowed, matchesAny, type Selection, selectionRules, withOverrides } from "../selection.ts";
import { type Entry, type Operation, readDocument } from "./document.ts";
import { Mapping } from "./mapping.ts";

/** `allow` and `terms` match each operation's `operationId`. */
export interface OpenApiOptions extends HttpOptions, Selection {
  /** A parsed OpenAPI 3.0 or 3.1 document, such as an imported JSON file. */
  document: object;
  /** A URL, or a setting such as `{env.API_URL}`. By default the document's first server. */
  baseUrl?: string;
  /** Tools are named `<prefix>__<operationId>`. */
  prefix?: string;
  /** Sent with each request, as `headers` are. */
  query?: Record<string, string>;
  /** Parameters and top-level body fields that the model neither sees nor sets, as in `{ tenant: "{builder_id}" }`. */
  fixed?: Record<string, string>;
}

/** Claude Code cuts a longer one. */
const MAX_DESCRIPTION_LENGTH = 2000;

const templates = z.record(z.string(), z.string()).optional();
const declaration = z.strictObject({
  document: z.custom(isJsonObject, "give the parsed document, such as an imported JSON file"),
  baseUrl: z.string().optional(),
  prefix: declaredName.optional(),
  query: templates,
  fixed: templates,
  ...httpOptionRules,
  ...selectionRules,
});

/** A tool for each operation. One that cannot be a tool is logged and left out, unless `allow` names it in full. */
export function openApiTools(options: OpenApiOptions): Tool[] {
  const owner = options.prefix ? `OpenAPI tools ${options.prefix}` : "OpenAPI tools";
  checkDeclaration(owner, declaration, options);
  checkOverrides(options);
  return declaring(owner, () => {
    const document: JsonObject = { ...options.document };
    const { server, entries } = readDocument(document);
    checkOptions(options, server, entries);
    const tools = new Map<string, Tool>();
    const unusedFixed = new Set(Object.keys(options.fixed ?? {}));
    for (const entry of entries.filter(({ id }) => isAllowed(options, id))) {
      const named = (id: string): string => portableName(options.prefix ? `${options.prefix}__${id}` : id);
      let name = named(entry.id);
      for (let count = 2; tools.has(name); count += 1) name = named(`${entry.id}_${count}`);
      try {
        const { tool, usedFixed } = operationTool(name, { ...options, document }, entry, server);
        tools.set(name, tool);
        for (const used of usedFixed) unusedFixed.delete(used);
      } catch (error) {
        if (error instanceof DeclarationError || !(error instanceof Error)) throw error;
        if (options.allow?.includes(entry.id)) throw new Error(`${entry.id} cannot be a tool, as ${error.message}`);
        logEvent("openapi_operation_skipped", { operation: entry.id, reason: error.message });
      }
    }
    if (tools.size === 0) throw new Error("the document has no operation that can be a tool");
    // A misspelt name would leave the real parameter for the model to set.
    const [unused] = unusedFixed;
    if (unused) throw new Error(`no operation takes ${unused}; correct it in fixed, or remove it`);
    return [...tools.values()];
  });
}

function checkOptions(options: OpenApiOptions, server: string | undefined, entries: readonly Entry[]): void {
  const { baseUrl, headers = {}, query = {}, fixed = {}, allow = [], terms = {} } = options;
  if (baseUrl === undefined && !isAddress(server)) throw new Error("the document names no full address; give baseUrl");
  const { rest } = splitAddress(baseUrl ?? server ?? "");
  if (rest.includes("?")) throw new Error("move the parameters in baseUrl to query");
  checkHeaders(headers);
  const stray = [rest, ...[headers, query, fixed].flatMap(Object.values)]
    .flatMap(placeholdersIn)
    .find((name) => !isFromEnv(name) && !isCallerValue(name));
  if (stray) throw new Error(`nothing supplies {${stray}}; write a setting or a secret as {env.NAME}`);
  const idle = [...allow, ...Object.keys(terms)].find(
    (pattern) => !entries.some(({ id }) => matchesAny([pattern], id)),
  );
  const some = entries.slice(0, 10).map(({ id }) => id);
  if (idle) throw new Error(`no operation matches ${idle}; use ids such as ${some.join(", ")}`);
}

/** The document is someone else's, so it must not be able to name a secret. */
function isAddress(server: string | undefined): server is string {
  return server !== undefined && /^https?:\/\/[^{}?]+$/.test(server);
}

function operationTool(
  name: string,
  options: OpenApiOptions & { document: JsonObject },
  entry: Entry,
  documentServer: string | undefined,
): { tool: Tool; usedFixed: ReadonlySet<string> } {
  const { document, headers = {}, query = {}, fixed = {}, service, retries, maxReplyBytes } = options;
  const operation = entry.read();
  const server = operation.server ?? documentServer;
  // The credentials were meant for the document's own server.
  const isElsewhere = !isAddress(server) || URL.parse(server)?.origin !== URL.parse(documentServer ?? "")?.origin;
  if (options.baseUrl === undefined && isElsewhere) throw new Error("it is on another server; give that as baseUrl");
  const base = (options.baseUrl ?? server ?? "").replace(/\/+$/, "");
  const mapping = new Mapping(document, entry, operation, { headers, query, fixed });
  const endpoint = new Endpoint(entry.method, base + mapping.target, mapping.headers);
  const described = { description: describe(entry, operation), annotations: annotationsFor(entry.method) };
  const terms = withOverrides(options, entry.id, { title: operation.summary?.slice(0, 100), ...described });
  if ([...endpoint.placeholders, ...Object.values(fixed).flatMap(placeholdersIn)].some(isCallerValue)) {
    declaring(`Tool ${name}`, () => refuseSharedCache(terms));
  }

  const tool = defineTool<JsonObject, unknown>({
    ...terms,
    name,
    input: foreignSchema(mapping.schema),
    announcesWrites: true,
    handler(args, context) {
      const outbound = new Outbound(context.env, service);
      const supply = (template: string): string => fill(template, (one) => suppliedValue(one, context, outbound) ?? "");
      const request = endpoint.prepare(mapping.parts(args, supply), context, outbound);
      return send(request, { annotations: terms.annotations, retries, maxReplyBytes }, context, outbound);
    },
  });
  return { tool, usedFixed: mapping.usedFixed };
}

function describe({ method, path }: Entry, { summary, description, deprecated }: Operation): string {
  const parts = new Set([deprecated && "Deprecated.", summary, description].filter(Boolean));
  return ([...parts].join("\n\n") || `${method} ${path}`).slice(0, MAX_DESCRIPTION_LENGTH).toWellFormed();
}
