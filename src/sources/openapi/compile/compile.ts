// From an OpenAPI 3 document in one piece to records. It runs in the CLI too, so it uses nothing from the Workers runtime.
import { isJsonObject, type JsonObject } from "../../../platform/json.ts";
import { essenceOf, formatOf, JSON_TYPE, METHODS } from "../../http/encoding.ts";
import { matchesAny } from "../../patterns.ts";
import type { CompiledApi, OperationRecord, ParameterRecord } from "../record.ts";
import { compileBody } from "./body.ts";
import { type Entry, type Operation, type Parameter, readDocument } from "./document.ts";
import { integerGraph } from "./integers.ts";
import { requestSchema, shortened } from "./schemas.ts";
import { encodingOf } from "./serialization.ts";

/** Claude Code cuts a longer one. */
const MAX_DESCRIPTION_LENGTH = 2000;
const MAX_TITLE_LENGTH = 100;
const HEADER_VALUE = /^[ -~]+$/;
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

/**
 * `ids` lists every operation of the document, including those that `allow` leaves out. `adviceOnFiles` is
 * added to the reason for skipping an operation that refers to another file.
 */
export function compileDocument(
  document: JsonObject,
  allow?: readonly string[],
  adviceOnFiles = "",
): { api: CompiledApi; ids: string[] } {
  const { server, entries } = readDocument(document);
  const api: CompiledApi = { edgewicket_operations: 1, server, operations: [], skipped: [] };
  for (const entry of entries.filter(({ id }) => allow === undefined || matchesAny(allow, id))) {
    try {
      api.operations.push(compileOperation(document, entry, server));
    } catch (error) {
      if (!(error instanceof Error)) throw error;
      const isInAnotherFile = error.message.startsWith("it refers outside");
      api.skipped.push({ id: entry.id, reason: error.message + (isInAnotherFile ? adviceOnFiles : "") });
    }
  }
  numberRepeatedIds(api.operations);
  return { api, ids: entries.map(({ id }) => id) };
}

/** Callers depend on names, so the order is fixed: uploads and rarer styles come after plain requests. */
function numberRepeatedIds(operations: readonly OperationRecord[]): void {
  const isRare = ({ method, body, parameters }: OperationRecord): boolean =>
    method === "OPTIONS" ||
    parameters.some(({ style }) => style === "label" || style === "matrix") ||
    (body !== undefined && !/json|urlencoded|^text\//.test(body.media_type));
  const taken = new Set<string>();
  for (const operation of operations.toSorted((a, b) => Number(isRare(a)) - Number(isRare(b)))) {
    for (let count = 2; taken.has(operation.name); count += 1) operation.name = `${operation.id}_${count}`;
    taken.add(operation.name);
  }
}

function compileOperation(document: JsonObject, entry: Entry, documentServer: string | undefined): OperationRecord {
  const operation = entry.read();
  const method = METHODS.find((known) => known === entry.method);
  if (!method) throw new Error(`its method, ${entry.method}, is not supported`);
  // Decoded, it would be a placeholder that the operator did not write.
  if (/%7b/i.test(entry.path)) throw new Error("its path holds an encoded brace");
  const path = withBraces(entry.path, operation.parameters);
  const { summary, description, deprecated } = operation;
  const paragraphs = new Set([deprecated && "Deprecated.", summary, description].filter(Boolean));
  return {
    id: entry.id,
    name: entry.id,
    method,
    path,
    title: summary && shortened(summary, MAX_TITLE_LENGTH),
    description: shortened([...paragraphs].join("\n\n") || `${method} ${entry.path}`, MAX_DESCRIPTION_LENGTH),
    server: ownServer(operation.servers, documentServer),
    accept: acceptFor(document, operation),
    parameters: inOrder(path, operation.parameters).map((parameter) => compileParameter(document, parameter)),
    body: bodyFor(document, method, operation),
  };
}

/** Some documents keep their framework's `/pets/:id`. */
function withBraces(path: string, parameters: readonly Parameter[]): string {
  return path.replace(/(?<=\/):(\w+)/g, (whole, name: string) =>
    parameters.some((parameter) => parameter.in === "path" && parameter.name === name) ? `{${name}}` : whole,
  );
}

/** The path's parameters first, as the path has them, whether or not the document declares them. */
function inOrder(path: string, parameters: readonly Parameter[]): Parameter[] {
  const names = new Set([...path.matchAll(/\{([^{}]+)\}/g)].map(([, name = ""]) => name));
  const inPath = [...names].map((name): Parameter => {
    const declared = parameters.find((parameter) => parameter.in === "path" && parameter.name === name);
    return { name, in: "path", ...(declared ?? { schema: { type: "string" } }), required: true };
  });
  return [...inPath, ...parameters.filter((parameter) => parameter.in !== "path" && parameter.name !== "")];
}

function compileParameter(document: JsonObject, parameter: Parameter): ParameterRecord {
  const { name, in: place, content = {}, description, required } = parameter;
  if (required && (place === "header" || place === "cookie") && !TOKEN.test(name)) {
    throw new Error(`it needs the ${place} "${name}", whose name HTTP does not allow`);
  }
  const [[mediaType, described] = []] = Object.entries(content);
  const source = parameter.schema ?? described?.schema;
  return {
    name,
    in: place,
    required: required || undefined,
    ...(mediaType === undefined ? encodingOf(name, place, parameter) : { media_type: mediaType }),
    schema: { ...requestSchema(document, source), ...(description && { description }) },
    integers: integerGraph(document, source),
  };
}

function bodyFor(document: JsonObject, method: string, { body }: Operation): OperationRecord["body"] {
  if (!body) return undefined;
  if (method !== "GET" && method !== "HEAD") return compileBody(document, body);
  const schema = body.required ? compileBody(document, body)?.schema : undefined;
  const isEmpty = schema?.additionalProperties === false && Object.keys(Object(schema.properties)).length === 0;
  if (schema && !isEmpty) throw new Error(`it needs a body, which Workers cannot send with ${method}`);
  return undefined;
}

function ownServer(servers: readonly string[], documentServer: string | undefined): string | undefined {
  const bare = (url: string | undefined): string | undefined => url?.replace(/\/+$/, "");
  return servers.some((server) => bare(server) === bare(documentServer)) ? undefined : servers[0];
}

/** Undefined where the usual header, which prefers JSON and takes anything, is right. */
function acceptFor(document: JsonObject, { parameters, replyTypes }: Operation): string | undefined {
  const header = parameters.find(({ name, in: place }) => place === "header" && name.toLowerCase() === "accept");
  const schema = header && requestSchema(document, header.schema);
  const given = isJsonObject(schema) ? (schema.default ?? schema.const ?? [schema.enum].flat()[0]) : undefined;
  if (typeof given === "string" && HEADER_VALUE.test(given)) return given;

  const types = replyTypes.filter((type) => HEADER_VALUE.test(type) && type.includes("/") && !type.includes("*"));
  const json = types.filter((type) => formatOf(type) === "json");
  const isPlain = (type: string): boolean => type.replace(/;\s*charset=[^;]*/i, "").toLowerCase() === JSON_TYPE;
  if (types.length === 0 || json.some(isPlain)) return undefined;
  // The wildcard lets a server word its errors in JSON.
  return json.find((type) => essenceOf(type) === JSON_TYPE) ?? json[0] ?? `${types.join(", ")}, */*;q=0.8`;
}
