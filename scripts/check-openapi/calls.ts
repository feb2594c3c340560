// Makes valid values for an operation, and names them as the manual says that arguments are named.
import type { BodyRecord } from "../../src/sources/openapi/record.ts";
import { FILE_BYTES, isJsonType, type Values } from "./judge.ts";
import { isNode, type Node, type Operation, type Parameter } from "./operations.ts";
import { FILE, type Recipe, sample } from "./sample.ts";
import type { Validator } from "./validator.ts";

/** The manual lists these as never being arguments. */
const NOT_AN_ARGUMENT =
  /^(accept(-encoding)?|content-(type|length)|host|connection|traceparent|x-forwarded.*|x-http-method.*|authorization|cookie)$/i;
export const CREDENTIAL_HEADER = /^(x-)?(api|auth|access)[-_]?(key|token)$/i;
const ATTEMPTS = 8;

export class NoValidValue extends Error {}

/** `isFull` fills what is optional too. `body` says which of the declared types the tool takes. */
export function valuesFor(
  document: Node,
  validator: Validator,
  operation: Operation,
  body: BodyRecord | undefined,
  isFull: boolean,
): Values {
  function valid(what: string, schema: unknown, text: string, isFilled = isFull): unknown {
    let fault: string | undefined;
    for (let attempt = 0; attempt < ATTEMPTS; attempt += 1) {
      const recipe: Recipe = {
        optionalLevels: isFilled ? 4 - Math.ceil(attempt / 2) : 0,
        seed: attempt + Number(isFull),
        text,
      };
      const value = sample(document, [schema], recipe);
      fault = validator.fault(schema, value ?? null);
      if (fault === undefined) return value;
    }
    throw new NoValidValue(`${what}: ${fault}`);
  }

  const parameters = argumentParameters(operation)
    .filter(({ required }) => required || isFull)
    .map((one): [Parameter, unknown] => {
      const isDelimited = /Delimited/.test(one.style ?? "");
      const text = one.place === "header" || isDelimited ? "a&b=c" : one.place === "path" ? "a b/é?#%" : "a b&c=é,+%";
      return [one, valid(one.name, one.schema, text, true)];
    });
  const values: Values = { parameters: new Map(parameters) };
  const types = Object.keys(operation.bodies);
  const canSend = operation.method !== "GET" && operation.method !== "HEAD";
  if (types.length === 0 || !canSend || !(isFull || operation.needsBody)) return values;
  if (body?.format === "bytes") return { ...values, body: FILE };
  if (body?.format === "text" || body?.format === "lines") return { ...values, body: '{"a":"é"}\n{"a":2}\n' };
  const type =
    types.find((one) => one === body?.media_type) ??
    types.find((one) => one.startsWith(body?.media_type ?? "")) ??
    types.find(isJsonType) ??
    types[0];
  const schema = operation.bodies[type ?? ""]?.schema ?? { type: "object" };
  const isSpaced = operation.bodies[type ?? ""]?.fields.some(
    ({ style }) => /Delimited/.test(style ?? "") || body?.format === "multipart",
  );
  const value = valid("body", schema, isSpaced ? "a&b=é" : 'a b&c=é,+%"');
  const isEmpty = body?.layout !== "whole" && isNode(value) && Object.keys(value).length === 0;
  return { ...values, body: isEmpty && !operation.needsBody ? undefined : value };
}

/** In the order in which they claim names. */
function argumentParameters({ path, parameters }: Operation): Parameter[] {
  const inPath = [...new Set(path.replace(/#.*/, "").match(/(?<=\{)[^{}]+(?=\})/g))].map(
    (name): Parameter =>
      parameters.find((one) => one.place === "path" && one.name === name) ?? {
        name,
        place: "path",
        required: true,
        schema: {},
      },
  );
  return [
    ...inPath,
    ...parameters.filter(
      ({ name, place }) =>
        place !== "path" && !(place === "header" && (NOT_AN_ARGUMENT.test(name) || CREDENTIAL_HEADER.test(name))),
    ),
  ];
}

/** `asText` gives 64-bit integers as digits in quotes, as replies do. */
export function argumentsFor(
  operation: Operation,
  record: BodyRecord | undefined,
  { parameters, body }: Values,
  asText: boolean,
): Node {
  const taken = new Set(["builder_id", "builder_email"]);
  function claim(name: string, place: string): string {
    const plain = name
      .replace(/[^\w-]+/g, "_")
      .replace(/(?<=.)_+$|^_(?=_)/g, "")
      .slice(0, 56);
    const free = [plain, `${place}_${plain}`, `${place}_${plain}2`].find((one) => !taken.has(one)) ?? plain;
    taken.add(free);
    return free;
  }
  function given(value: unknown, isPart = false): unknown {
    if (typeof value === "bigint") return asText ? String(value) : value;
    if (value === FILE && isPart) return { data: FILE_BYTES.toString("base64") };
    if (Array.isArray(value)) return value.map((one) => given(one, isPart));
    return isNode(value) ? Object.fromEntries(Object.entries(value).map(([key, one]) => [key, given(one)])) : value;
  }

  const args: Node = {};
  const add = (one: Parameter): void => {
    const [, value] = [...parameters].find(([{ name, place }]) => name === one.name && place === one.place) ?? [];
    args[claim(one.name, one.place)] = given(value);
  };
  const all = argumentParameters(operation);
  all.filter(({ place }) => place !== "cookie").forEach(add);
  const fields = Object.entries(isNode(body) ? body : {}).map(([name, one]): [string, unknown] => [
    name,
    given(one, record?.format === "multipart"),
  ]);
  if (record?.layout === "whole" || (body !== undefined && !isNode(body))) {
    const isBytes = record?.format === "bytes" && body === FILE;
    args[claim("body", "request")] = isBytes
      ? FILE_BYTES.toString("base64")
      : isNode(body)
        ? Object.fromEntries(fields)
        : given(body);
    const label = record?.media_types?.[0]?.replace("*/*", "image/png").replace("*", "png");
    if (label && isBytes) args[claim("content_type", "request")] = label;
  } else {
    const values = new Map(fields);
    for (const name of new Set([...Object.keys(Object(record?.schema.properties)), ...values.keys()]))
      args[claim(name, "body")] = values.get(name);
  }
  all.filter(({ place }) => place === "cookie").forEach(add);
  return args;
}
