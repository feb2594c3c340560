import * as z from "zod";
import { describeIssues } from "../../platform/errors.ts";
import type { Finding } from "../../platform/finding.ts";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { logEvent } from "../../platform/log.ts";
import { checkDeclaration, declaredName, portableName } from "../../tools/declaration.ts";
import { DeclarationError } from "../../tools/errors.ts";
import { addCheck } from "../../tools/pack-health.ts";
import { MAX_TOOLS_FOR_ANY_CLIENT } from "../../tools/search/address.ts";
import type { Tool } from "../../tools/tool.ts";
import { declaring, isCallerValue } from "../declare.ts";
import { settingFaults } from "../http/checks.ts";
import { httpOptionRules } from "../http/options.ts";
import { CREDENTIAL, checkHeaders, isSecret, placeholdersIn, splitAddress } from "../outbound.ts";
import { matchesAny } from "../patterns.ts";
import { checkOverrides, isAllowed, type Selection, selectionRules } from "../selection.ts";
import { compileDocument } from "./compile/compile.ts";
import { type OperationOptions, operationTool } from "./operation-tool.ts";
import { COMPILE_COMMAND, type CompiledApi, compiledApi } from "./record.ts";
import { Servers } from "./servers.ts";

/** `allow` and `terms` match each operation's `operationId`. */
export interface OpenApiOptions extends OperationOptions, Selection {
  /** An imported JSON file: an OpenAPI 3.0 or 3.1 document, or what `edgewicket openapi compile` wrote. */
  document: object;
  /** A URL, or a setting such as `{env.API_URL}`. By default the document's first server. */
  baseUrl?: string;
  /** Tools are named `<prefix>__<operationId>`. */
  prefix?: string;
}

const MAX_SKIPS_SHOWN = 20;

const templates = z.record(z.string(), z.string()).optional();
const declaration = z.strictObject({
  document: z.custom(
    isJsonObject,
    `give the parsed document, such as an imported JSON file; make one from YAML with: ${COMPILE_COMMAND}`,
  ),
  baseUrl: z.string().optional(),
  prefix: declaredName.optional(),
  query: templates,
  fixed: templates,
  ...httpOptionRules,
  ...selectionRules,
});

/** A tool for each operation. One that cannot be a tool is reported and left out, unless `allow` names it in full. */
export function openApiTools(options: OpenApiOptions): Tool[] {
  const owner = options.prefix ? `OpenAPI tools ${options.prefix}` : "OpenAPI tools";
  checkDeclaration(owner, declaration, options);
  checkOverrides(options);
  return declaring(owner, () => {
    const { api, ids } = recordsOf({ ...options.document }, options);
    const servers = new Servers(api, options.baseUrl, options.allow !== undefined);
    checkOptions(options, servers.base, ids);
    const { tools, skipped } = toolsOf(api, servers, options);

    for (const { id, reason } of skipped) logEvent("openapi_operation_skipped", { operation: id, reason });
    const warnings = warningsAbout(tools, skipped, options);
    const { query = {}, fixed = {} } = options;
    const filled = [query, fixed].flatMap(Object.values);
    addCheck(tools, ({ env }) => [...settingFaults(env, servers.base, options, filled), ...warnings]);
    return tools;
  });
}

/** Those that `allow` lets through, and the ids of all. */
function recordsOf(document: JsonObject, selection: Selection): { api: CompiledApi; ids: string[] } {
  if (document.edgewicket_operations === undefined)
    return compileDocument(document, selection.allow, `; bundle it with: ${COMPILE_COMMAND}`);
  const idsIn = (list: unknown): string[] => [list].flat().map((item) => String(Object(item).id));
  // Only what is allowed is validated, so that the rest of a large API costs nothing at start-up.
  const allowed = (list: unknown): unknown =>
    Array.isArray(list) ? list.filter((item) => isAllowed(selection, String(Object(item).id))) : list;
  const read = compiledApi.safeParse({
    ...document,
    operations: allowed(document.operations),
    skipped: allowed(document.skipped),
  });
  if (!read.success) throw new Error(`the compiled document is not valid: ${describeIssues(read.error)}`);
  return { api: read.data, ids: [...idsIn(document.operations), ...idsIn(document.skipped)] };
}

function checkOptions(options: OpenApiOptions, base: string, ids: readonly string[]): void {
  const { headers = {}, query = {}, fixed = {}, allow = [], terms = {} } = options;
  const { rest } = splitAddress(base);
  if (rest.includes("?")) throw new Error("move the parameters in baseUrl to query");
  checkHeaders(headers);
  const elsewhere = [rest, ...[query, fixed].flatMap(Object.values)].flatMap(placeholdersIn);
  if (elsewhere.includes(CREDENTIAL)) throw new Error("move {credential} to headers, the one place that it can go");
  const stray = [...elsewhere, ...Object.values(headers).flatMap(placeholdersIn)].find(
    (name) => !isSecret(name) && !isCallerValue(name),
  );
  if (stray) throw new Error(`nothing supplies {${stray}}; write a setting or a secret as {env.NAME}`);
  const idle = [...allow, ...Object.keys(terms)].find((pattern) => !ids.some((id) => matchesAny([pattern], id)));
  if (idle === undefined) return;
  // A path that could not be read has no ids to match, and stands under its own name.
  const hint = ids.some((id) => id.startsWith("/")) ? `; bundle its other files with: ${COMPILE_COMMAND}` : "";
  throw new Error(`no operation matches ${idle}; use ids such as ${ids.slice(0, 10).join(", ")}${hint}`);
}

function toolsOf(
  api: CompiledApi,
  servers: Servers,
  options: OpenApiOptions,
): { tools: Tool[]; skipped: CompiledApi["skipped"] } {
  const tools = new Map<string, Tool>();
  const skipped = [...api.skipped];
  const unusedFixed = new Set(Object.keys(options.fixed ?? {}));
  const named = (id: string): string => portableName(options.prefix ? `${options.prefix}__${id}` : id);
  for (const operation of api.operations) {
    let name = named(operation.name);
    for (let count = 2; tools.has(name); count += 1) name = named(`${operation.id}_${count}`);
    try {
      const { tool, usedFixed } = operationTool(name, operation, servers.of(operation), options);
      tools.set(name, tool);
      for (const used of usedFixed) unusedFixed.delete(used);
    } catch (error) {
      if (error instanceof DeclarationError || !(error instanceof Error)) throw error;
      skipped.push({ id: operation.id, reason: error.message });
    }
  }
  const wanted = skipped.find(({ id }) => options.allow?.includes(id));
  if (wanted) throw new Error(`${wanted.id} cannot be a tool, as ${wanted.reason}`);
  const [first] = skipped;
  const example = first ? `: ${first.id} is skipped, as ${first.reason}` : "";
  if (tools.size === 0) throw new Error(`the document has no operation that can be a tool${example}`);
  // A misspelt name would leave the real parameter for the model to set.
  const [unused] = unusedFixed;
  if (unused) throw new Error(`no operation takes ${unused}; correct it in fixed, or remove it`);
  return { tools: [...tools.values()], skipped };
}

function warningsAbout(tools: readonly Tool[], skipped: CompiledApi["skipped"], { allow }: Selection): Finding[] {
  const warnings: Finding[] = [];
  if (skipped.length > 0) {
    const shown = skipped.slice(0, MAX_SKIPS_SHOWN).map(({ id, reason }) => `${id}, as ${reason}.`);
    const rest = skipped.length > shown.length ? ` The log has ${skipped.length - shown.length} more.` : "";
    const detail = `These operations are skipped: ${shown.join(" ")}${rest}`;
    warnings.push({ status: "warning", detail, remedy: "Do as each reason says, or leave them out with allow." });
  }
  if (allow === undefined && tools.length > MAX_TOOLS_FOR_ANY_CLIENT) {
    const detail = `One document gives ${tools.length} tools, whose list fills much of a model's context.`;
    const remedy = "Pick the ones that callers need with allow.";
    logEvent("openapi_many_tools", { tools: tools.length, warning: `${detail} ${remedy}` });
    warnings.push({ status: "warning", detail, remedy });
  }
  return warnings;
}
