// Three tools that stand for a whole catalog. The two call tools never run: a call to one is resolved to the tool that
// it names, which then goes through the call function as if it had been called directly.
import type { Tool as ListedTool } from "@modelcontextprotocol/server";
import * as z from "zod";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { hasScope } from "../../builders/keys/scopes.ts";
import { MAX_JSON_DEPTH } from "../../platform/body.ts";
import { describeIssues } from "../../platform/errors.ts";
import { isDeeperThan, isJsonObject, type JsonObject, parseExactJson } from "../../platform/json.ts";
import { type Catalog, type CatalogEntry, requireScope } from "../catalog.ts";
import { ToolError } from "../errors.ts";
import { listedTool } from "../listing.ts";
import { jsonResult } from "../result.ts";
import { argumentsOf } from "../schema.ts";
import { isWrite, type Tool } from "../tool.ts";
import { findTools } from "./find-tools.ts";

const DEFAULT_LIMIT = 5;
const MAX_LIMIT = 20;
const MAX_QUERY_CHARACTERS = 2000;
const MAX_PACKS_NAMED = 50;

const search = argumentsOf(
  "Tool search_tools",
  z.object({
    query: z
      .string()
      .trim()
      .min(1)
      .max(MAX_QUERY_CHARACTERS)
      .describe('One action in a few words, such as "create an invoice", or the name of a tool.'),
    limit: z.int().min(1).default(DEFAULT_LIMIT).describe(`How many tools to return. No more than ${MAX_LIMIT} are.`),
  }),
);

const SEARCH_TOOL = {
  name: "search_tools",
  title: "Search tools",
  description:
    "Finds this server's tools by what they do, best first, each with its input schema and any price in cents. " +
    "Search before you decide that something cannot be done, and try other words if nothing fits. " +
    "Then run a tool with call_read_tool if it is read_only, or else with call_write_tool.",
  inputSchema: search.listed,
  annotations: { readOnlyHint: true, openWorldHint: false },
};

const CALL_SCHEMA = {
  type: "object",
  properties: {
    name: { type: "string", description: "The tool's name, as search_tools gave it." },
    arguments: { type: "object", additionalProperties: true, description: "As the tool's input_schema describes." },
  },
  required: ["name"],
  additionalProperties: false,
} satisfies ListedTool["inputSchema"];

const READ_TOOL: ListedTool = {
  name: "call_read_tool",
  title: "Call a read-only tool",
  description:
    "Runs a tool that search_tools marked read_only, and returns its result. Any price of that tool applies.",
  inputSchema: CALL_SCHEMA,
  annotations: { readOnlyHint: true },
};

const WRITE_TOOL: ListedTool = {
  name: "call_write_tool",
  title: "Call a tool that changes something",
  description:
    "Runs a tool from search_tools that is not read_only, and returns its result. " +
    "It may create, change or delete data. Any price of that tool applies.",
  inputSchema: CALL_SCHEMA,
  annotations: { readOnlyHint: false, destructiveHint: true },
};

/** Strict, as an argument that strayed out of `arguments`, such as an idempotency key, must not be dropped unseen. */
const namedCall = z.strictObject({
  name: z.string().min(1),
  arguments: z.preprocess(unquoted, z.custom<JsonObject>(isJsonObject, "must be an object")).optional(),
});

/** Models often write an object that has no listed properties as JSON text. */
function unquoted(given: unknown): unknown {
  if (given === null || given === "") return {};
  const parsed = typeof given === "string" ? parseExactJson(given) : given;
  return isDeeperThan(parsed, MAX_JSON_DEPTH) ? given : parsed;
}

/** A model searches only if it has some idea of what there is to find, so the key's packs are named. */
export async function listSearchTools(authed: AuthenticatedRequest, catalog: Catalog): Promise<ListedTool[]> {
  const current = await catalog.current(authed.runtime).catch(() => catalog);
  const packs = current.packs
    .map(({ name }) => name)
    .filter((name) => current.only(name).scopes.some((scope) => hasScope(authed.caller.scopes, scope)));
  const more = packs.length > MAX_PACKS_NAMED ? " and more" : "";
  const covers = packs.length > 0 ? ` It covers: ${packs.slice(0, MAX_PACKS_NAMED).join(", ")}${more}.` : "";
  const tool = { ...searchEntry(authed, catalog).item, description: SEARCH_TOOL.description + covers };
  return [listedTool(tool, authed.runtime.settings), READ_TOOL, WRITE_TOOL];
}

/** What a call to one of the three tools comes to. Undefined for any other name. */
export async function resolveSearchCall(
  authed: AuthenticatedRequest,
  catalog: Catalog,
  name: string,
  given: JsonObject | undefined,
): Promise<{ entry: CatalogEntry<"tools">; given?: JsonObject } | undefined> {
  if (name === SEARCH_TOOL.name) return { entry: searchEntry(authed, catalog), given };
  if (name !== READ_TOOL.name && name !== WRITE_TOOL.name) return undefined;
  const call = namedCall.safeParse(given ?? {});
  if (!call.success)
    throw new ToolError(`${name} takes name, and the tool's own arguments in arguments: ${describeIssues(call.error)}`);
  const entry = await catalog.find(authed, "tools", call.data.name);
  if (!entry) throw new ToolError(`Unknown tool: ${call.data.name.slice(0, 100)}. Find one with search_tools.`, 404);
  if (name === READ_TOOL.name && isWrite(entry.item)) {
    // Or the advice would lead to a second refusal.
    requireScope(authed, entry);
    throw new ToolError(`${entry.item.name} is not read-only, and was not run. Call it with call_write_tool.`);
  }
  return { entry, given: call.data.arguments };
}

function searchEntry(authed: AuthenticatedRequest, catalog: Catalog): CatalogEntry<"tools"> {
  const item: Tool = {
    ...SEARCH_TOOL,
    parse: search.parse,
    async run(args) {
      const { query, limit } = args as Awaited<ReturnType<typeof search.parse>>;
      return jsonResult(await findTools(authed, catalog, query, Math.min(limit, MAX_LIMIT)));
    },
  };
  // Every key may search, so it needs whichever scope the key has.
  return { item, pack: { name: "search" }, scope: authed.caller.scopes[0] ?? "*" };
}
