import type { JsonObject } from "../../platform/json.ts";
import { requireCredential } from "../../tools/credential.ts";
import { defineTool, type Tool } from "../../tools/tool.ts";
import { credentialIn, credentialNeed } from "../credentials/need.ts";
import { declaring, isCallerValue, refuseSharedCache } from "../declare.ts";
import { foreignSchema } from "../foreign-schema.ts";
import { Endpoint, suppliedValue } from "../http/endpoint.ts";
import type { HttpOptions } from "../http/options.ts";
import { annotationsFor, send } from "../http/send.ts";
import { fill, isSecret, Outbound, placeholdersIn } from "../outbound.ts";
import { type Selection, withOverrides } from "../selection.ts";
import { Mapping } from "./mapping.ts";
import type { OperationRecord } from "./record.ts";
import type { Destination } from "./servers.ts";

export interface OperationOptions extends HttpOptions, Pick<Selection, "terms"> {
  /** Sent with each request, as `headers` are. */
  query?: Record<string, string>;
  /** Parameters and top-level body fields that the model neither sees nor sets, as in `{ tenant: "{builder_id}" }`. */
  fixed?: Record<string, string>;
}

/** One record as a tool. Throws an error that says why it cannot be one. */
export function operationTool(
  name: string,
  operation: OperationRecord,
  { base, rebase }: Destination,
  options: OperationOptions,
): { tool: Tool; usedFixed: ReadonlySet<string> } {
  const { headers = {}, query = {}, fixed = {}, service, retries, maxReplyBytes, followRedirects } = options;
  const { id, method, title, description } = operation;
  const hasSecret = [headers, query].flatMap(Object.values).flatMap(placeholdersIn).some(isSecret);
  const mapping = new Mapping(operation, { headers, query, fixed, hasCredentials: hasSecret || service !== undefined });
  const endpoint = new Endpoint(method, base, mapping.headers, mapping.target);
  const terms = withOverrides(options, id, { title, description, annotations: annotationsFor(method) });
  const need = credentialNeed({ url: base, service, headers });
  if (need || [...endpoint.placeholders, ...Object.values(fixed).flatMap(placeholdersIn)].some(isCallerValue)) {
    declaring(`Tool ${name}`, () => refuseSharedCache(terms));
  }
  const sending = { annotations: terms.annotations, retries, maxReplyBytes, followRedirects };

  const tool = defineTool<JsonObject, unknown>({
    ...terms,
    name,
    input: foreignSchema(mapping.schema, (args) => mapping.arguments.withIntegers(args)),
    announcesWrites: true,
    handler(args, context) {
      const outbound = new Outbound(context.env, service);
      if (need) outbound.credential = credentialIn(context);
      const supply = (template: string): string => fill(template, (one) => suppliedValue(one, context, outbound) ?? "");
      const request = endpoint.prepare({ ...mapping.parts(args, supply), rebase }, context, outbound);
      return send(request, sending, context, outbound);
    },
  });
  requireCredential(tool.run, need);
  return { tool, usedFixed: mapping.fixed.used };
}
