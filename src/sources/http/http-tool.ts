import * as z from "zod";
import type { JsonObject } from "../../platform/json.ts";
import type { ToolContext } from "../../tools/context.ts";
import { requireCredential } from "../../tools/credential.ts";
import { checkDeclaration, isFunction } from "../../tools/declaration.ts";
import { keepingIntegers } from "../../tools/large-integers.ts";
import { addCheck } from "../../tools/pack-health.ts";
import type { Schema } from "../../tools/schema.ts";
import { defineTool, type Tool } from "../../tools/tool.ts";
import { credentialIn, credentialNeed } from "../credentials/need.ts";
import { declaring, isCallerValue, refuseSharedCache, type SourceTool, zodObject } from "../declare.ts";
import { CREDENTIAL, isCredentialHeader, isFromEnv, isSecret, Outbound, placeholdersIn } from "../outbound.ts";
import { encodeBody, isNested, type RequestBody } from "./body.ts";
import { settingFaults } from "./checks.ts";
import { type Encoding, encodingFor, FORM_TYPE, JSON_TYPE, METHODS, type Method, STYLES } from "./encoding.ts";
import { Endpoint, unspread } from "./endpoint.ts";
import { type HttpOptions, httpOptionRules } from "./options.ts";
import { takingIntegers } from "./output.ts";
import { HEADERS_FIELD } from "./reply-headers.ts";
import { annotationsFor, send } from "./send.ts";
import { hasFields, type Pair, pairsOf } from "./styles.ts";

export interface HttpToolDefinition<Input extends z.ZodObject = z.ZodObject, Output = unknown>
  extends Omit<SourceTool<Input, Output>, "headers">,
    HttpOptions {
  /** GET by default. */
  method?: Method;
  /**
   * `{name}` takes a field of `input`, here and in `headers`. The other fields go in the query, or for POST, PUT and
   * PATCH in the body.
   */
  url: string;
  /** Builds the body, in place of the other fields. */
  body?(args: z.output<Input>, context: ToolContext): unknown;
  /** Sends the body as a form, not as JSON. */
  form?: boolean;
  /** OpenAPI's style for fields of the query or the form, as in `{ expand: { style: "deepObject" } }`. */
  encoding?: Record<string, Pick<Encoding, "style" | "explode">>;
  /** Describes the reply to clients. Fields that it leaves out are not returned. */
  output?: Schema<Output, unknown>;
}

const AS_JSON = { media_type: JSON_TYPE, format: "json" } as const;

const queryStyle = z.enum(STYLES).exclude(["simple", "label", "matrix"]);
const declaration = z.looseObject({
  method: z.enum(METHODS).optional(),
  url: z.string(),
  input: zodObject.optional(),
  body: isFunction.optional(),
  form: z.boolean().optional(),
  encoding: z
    .record(z.string(), z.strictObject({ style: queryStyle.optional(), explode: z.boolean().optional() }))
    .optional(),
  ...httpOptionRules,
});

export function httpTool<Input extends z.ZodObject, Output = unknown>(
  definition: HttpToolDefinition<Input, Output>,
): Tool;
export function httpTool(definition: HttpToolDefinition): Tool {
  const owner = `Tool ${definition.name}`;
  checkDeclaration(owner, declaration, definition);
  const { method = "GET", url, headers, body, form, encoding = {}, ...rest } = definition;
  const { service, maxReplyBytes, retries, followRedirects, ...tool } = rest;
  const endpoint = declaring(owner, () => new Endpoint(method, url, headers));
  // A field of that name fills the placeholder, as any other does.
  const need = Object.hasOwn(tool.input?.shape ?? {}, CREDENTIAL)
    ? undefined
    : credentialNeed({ url, service, headers });
  const others = Object.keys(tool.input?.shape ?? {}).filter((name) => !endpoint.placeholders.includes(name));
  const takesBody = body !== undefined || method === "POST" || method === "PUT" || method === "PATCH";
  declaring(owner, () => checkFields(definition, endpoint, takesBody ? [] : others));
  const annotations = { ...annotationsFor(method), ...tool.annotations };
  const bodyOnly = tool.output !== undefined && !(HEADERS_FIELD in Object(Reflect.get(tool.output, "shape")));
  const inQuery = ([name, value]: [string, unknown]): Pair[] => {
    const declared = encodingFor(encoding, name);
    return pairsOf(name, declared ? value : unspread(value), declared);
  };

  const declared = defineTool({
    ...tool,
    input: tool.input && keepingIntegers(tool.input),
    output: tool.output && takingIntegers(tool.output),
    annotations,
    announcesWrites: true,
    async handler(args: JsonObject, context) {
      const fields = others.map((name): [string, unknown] => [name, args[name]]);
      const payload = body ? await body(args, context) : fields.length > 0 ? Object.fromEntries(fields) : undefined;
      const parts = takesBody
        ? { values: args, query: [], body: form ? formBody(payload, encoding) : encodeBody(AS_JSON, payload) }
        : { values: args, query: fields.flatMap(inQuery) };
      const outbound = new Outbound(context.env, service);
      if (need) outbound.credential = credentialIn(context);
      return send(
        endpoint.prepare(parts, context, outbound),
        { annotations, retries, maxReplyBytes, followRedirects, bodyOnly },
        context,
        outbound,
      );
    },
  });
  requireCredential(declared.run, need);
  addCheck([declared], ({ env }) => settingFaults(env, url, definition));
  return declared;
}

/** A server that reads one field in brackets reads lists that way too. One that takes a flat form expects repeated names. */
function formBody(payload: unknown, declared: Record<string, Encoding>): RequestBody | undefined {
  const fields = hasFields(payload) && Object.values(payload).some(isNested) ? Object.keys(payload) : [];
  const encoding = {
    ...Object.fromEntries(fields.map((name) => [name, { style: "deepObject" } as const])),
    ...declared,
  };
  return encodeBody({ media_type: FORM_TYPE, format: "form", encoding }, payload ?? undefined);
}

function checkFields(definition: HttpToolDefinition, endpoint: Endpoint, inQuery: readonly string[]): void {
  const shape: Record<string, z.ZodType> = definition.input?.shape ?? {};
  const { method, placeholders, pathPlaceholders } = endpoint;
  if (definition.body && (method === "GET" || method === "HEAD")) throw new Error(`${method} has no body; remove it`);
  const reserved = Object.keys(shape).find((name) => isCallerValue(name) || isFromEnv(name));
  if (reserved) throw new Error(`the gateway supplies ${reserved}; remove it from input`);
  const isField = (name: string): boolean => Object.hasOwn(shape, name);
  const passesOn = ([name, text]: Pair): boolean => isCredentialHeader(name) && !placeholdersIn(text).some(isFromEnv);
  if (isField(CREDENTIAL) && Object.entries(definition.headers ?? {}).some(passesOn)) {
    throw new Error("the gateway supplies credential; remove it from input");
  }
  const takesCredential = !isField(CREDENTIAL) && placeholders.includes(CREDENTIAL);
  if (takesCredential && placeholdersIn(definition.url).includes(CREDENTIAL)) {
    throw new Error("move {credential} from its URL to a header, as URLs are logged");
  }
  const unbound = placeholders.find((name) => !isSecret(name) && !isCallerValue(name) && !isField(name));
  if (unbound) throw new Error(`nothing supplies {${unbound}}; add it to input, or write a secret as {env.NAME}`);
  const optional = pathPlaceholders.find((name) => shape[name] instanceof z.ZodOptional);
  if (optional) throw new Error(`${optional} is part of the path; make it required or give it a default`);
  const clash = inQuery.find((name) => endpoint.setsQuery(name));
  if (clash) throw new Error(`its URL already sets ${clash}; remove it from one or the other`);
  if (takesCredential || placeholders.some(isCallerValue)) refuseSharedCache(definition);
}
