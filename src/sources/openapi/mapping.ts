// Decides which arguments an operation's tool takes, and where in the request each goes.

import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { ToolError } from "../../tools/errors.ts";
import { bracketed, encodeBody, FORM_TYPE, JSON_TYPE } from "../http/body.ts";
import { asText, type Pair, type Parts, pairsOf } from "../http/endpoint.ts";
import { fill, isCredentialHeader, placeholdersIn } from "../outbound.ts";
import type { Entry, Operation, Parameter, RequestBody } from "./document.ts";
import { requestSchema } from "./schemas.ts";

/** The operator's templates, which no argument replaces. */
export interface Preset {
  headers: Record<string, string>;
  query: Record<string, string>;
  fixed: Record<string, string>;
}

/** These are the gateway's to set, or would let an argument change the request's method, host or path. */
const RESERVED_HEADER =
  /^(accept(-encoding)?|content-(type|length)|host|connection|transfer-encoding|traceparent|forwarded|x-(forwarded|http-method|method-override|original|rewrite).*)$/i;
const DELIMITERS: Record<string, string> = { form: ",", spaceDelimited: " ", pipeDelimited: "|" };

export class Mapping {
  /** The path and query, as a template. */
  readonly target: string;
  readonly headers: Record<string, string>;
  /** The names in `fixed` that this operation has. */
  readonly usedFixed = new Set<string>();
  readonly #document: JsonObject;
  readonly #fixed: Map<string, string>;
  /** The names that the operator sets, as `looseName` gives them. */
  readonly #reserved: Set<string>;
  readonly #properties = new Map<string, JsonObject>();
  readonly #required: string[] = [];
  readonly #inQuery = new Map<string, Parameter>();
  /** Gives the body from the arguments. `supply` fills one of the operator's templates. */
  #body?: (args: JsonObject, supply: (template: string) => string) => Parts["body"];

  /** Throws an error that says why the operation cannot be a tool. */
  constructor(document: JsonObject, { path, method }: Entry, { parameters, body }: Operation, preset: Preset) {
    this.#document = document;
    this.#fixed = new Map(Object.entries(preset.fixed));
    this.#reserved = new Set(Object.keys(preset.fixed).map(looseName));
    this.headers = { ...preset.headers };
    const query = { ...preset.query };

    // Decoded, it would be a placeholder that the operator did not write.
    if (/%7b/i.test(path)) throw new Error("its path holds an encoded brace");
    const inPath = new Map(
      [...new Set(placeholdersIn(path))].map((name) => {
        const declared = parameters.find((parameter) => parameter.in === "path" && parameter.name === name);
        const parameter = { name, in: "path", schema: { type: "string" }, ...declared, required: true } as const;
        if ((parameter.style ?? "simple") !== "simple") throw new Error(`${name} has the ${parameter.style} style`);
        return [name, this.#fixedFor(name) ?? `{${this.#addParameter(parameter)}}`];
      }),
    );
    for (const parameter of parameters) {
      const fixed = this.#fixedFor(parameter.name, parameter.in === "header");
      if (parameter.in === "query" && !Object.hasOwn(query, parameter.name)) {
        if (fixed === undefined) this.#addQueryParameter(parameter, query);
        else query[parameter.name] = fixed;
      } else if (parameter.in === "header" && this.#mayTakeHeader(parameter.name, fixed)) {
        this.headers[parameter.name] = fixed ?? `{${this.#addParameter(parameter)}}`;
      }
    }
    if (body && method !== "GET" && method !== "HEAD") this.#addBody(body);

    // Some documents tell operations on one path apart by a fragment, or fix a parameter in the path's own query.
    const route = fill(path.replace(/#.*/, ""), (name) => inPath.get(name) ?? "");
    const search = new URLSearchParams(query).toString();
    this.target = search ? `${route}${route.includes("?") ? "&" : "?"}${search}` : route;
  }

  get schema(): JsonObject {
    const properties = Object.fromEntries(this.#properties);
    return { type: "object", properties, required: this.#required, additionalProperties: false };
  }

  parts(args: JsonObject, supply: (template: string) => string): Parts {
    const query = [...this.#inQuery].flatMap(([name, parameter]) => {
      const value = args[name];
      return queryPairs(parameter, spreadsKeys(parameter) && isJsonObject(value) ? this.#unreserved(value) : value);
    });
    return { values: args, query, body: this.#body?.(args, supply) };
  }

  #fixedFor(wanted: string, anyCase = false): string | undefined {
    const name =
      (anyCase && [...this.#fixed.keys()].find((key) => key.toLowerCase() === wanted.toLowerCase())) || wanted;
    if (this.#fixed.has(name)) this.usedFixed.add(name);
    return this.#fixed.get(name);
  }

  /** The entries of `fixed` that are fields of this object. */
  #fixedIn(schema: JsonObject): Pair[] {
    const fixed = [...this.#fixed].filter(([name]) => hasField(schema, name));
    for (const [name] of fixed) this.usedFixed.add(name);
    return fixed;
  }

  /** For an object whose keys the model chooses. */
  #unreserved(value: JsonObject): JsonObject {
    return Object.fromEntries(Object.entries(value).filter(([key]) => !this.#reserved.has(looseName(key))));
  }

  #addQueryParameter(parameter: Parameter, query: Record<string, string>): void {
    const argument = this.#addParameter(parameter);
    this.#inQuery.set(argument, parameter);
    if (!spreadsKeys(parameter)) return;
    const schema = this.#properties.get(argument) ?? {};
    for (const [name, template] of this.#fixedIn(schema)) query[name] ??= template;
    this.#properties.set(argument, withoutFields(schema, [...this.#fixed.keys()]));
  }

  #mayTakeHeader(name: string, fixed: string | undefined): boolean {
    const isSet = Object.keys(this.headers).some((other) => other.toLowerCase() === name.toLowerCase());
    return !isSet && (fixed !== undefined || !(RESERVED_HEADER.test(name) || isCredentialHeader(name)));
  }

  #addParameter({ name, in: place, schema, content, description, required }: Parameter): string {
    const described = requestSchema(this.#document, schema ?? Object.values(content ?? {})[0]?.schema);
    return this.#add(name, place, { ...described, ...(description && { description }) }, required);
  }

  /** Returns the argument's name, which clients accept and which is never taken for one of the gateway's placeholders. */
  #add(name: string, place: string, schema: JsonObject, isRequired = false): string {
    const plain = name
      .replace(/[^\w-]+/g, "_")
      .replace(/(?<=.)_+$|^_(?=_)/g, "")
      .slice(0, 56);
    let free = plain;
    for (let count = 1; this.#properties.has(free) || /^builder_(id|email)$/.test(free); count += 1) {
      free = `${place}_${plain}${count > 1 ? count : ""}`;
    }
    this.#properties.set(free, schema);
    if (isRequired) this.#required.push(free);
    return free;
  }

  #addBody({ content, required, description }: RequestBody): void {
    const types = Object.keys(content);
    const declared = [/^application\/json\b/, /json|^\*\/\*$/, /x-www-form-urlencoded/, /^text\//]
      .map((pattern) => types.find((type) => pattern.test(type)))
      .find(Boolean);
    if (declared === undefined) {
      if (types.length > 0) throw new Error(`its body is ${types.join(" or ")}, not JSON, a form or text`);
      return;
    }
    const type = declared.includes("*") ? JSON_TYPE : declared.startsWith(FORM_TYPE) ? FORM_TYPE : declared;
    const isText = type.startsWith("text/") && !type.includes("json");
    const schema = isText ? { type: "string" } : requestSchema(this.#document, content[declared]?.schema);
    const { properties, additionalProperties, anyOf } = schema;
    const fields = isJsonObject(properties) ? Object.entries(properties) : [];
    const fixed = this.#fixedIn(schema);
    const withFixed = (value: JsonObject, supply: (template: string) => string): JsonObject => ({
      ...value,
      ...Object.fromEntries(fixed.map(([name, text]) => [name, supply(text)])),
    });

    if (fields.length === 0 || additionalProperties || anyOf) {
      const whole = { ...withoutFields(schema, [...this.#fixed.keys()]), ...(description && { description }) };
      const name = this.#add("body", "request", whole, required);
      this.#body = (args, supply) => {
        // Leaving the body out must not leave out a fixed field, which may be all that narrows a search to one tenant.
        const value = fixed.length > 0 ? (args[name] ?? {}) : args[name];
        if (isJsonObject(value)) return encodeBody(type, withFixed(this.#unreserved(value), supply));
        if (fixed.length > 0) throw new ToolError(`${name} must be an object.`);
        return encodeBody(type, value);
      };
      return;
    }
    // A plain object's fields become arguments of their own, which models fill in more reliably.
    const isNeeded = (field: string): boolean => Array.isArray(schema.required) && schema.required.includes(field);
    const names = fields
      .filter(([field]) => !this.#fixed.has(field))
      .map(([field, child]) => [field, this.#add(field, "body", isJsonObject(child) ? child : {}, isNeeded(field))]);
    this.#body = (args, supply) => {
      const value = Object.fromEntries(names.map(([field, name = ""]) => [field, args[name]]));
      return encodeBody(type, withFixed(value, supply));
    };
  }
}

/** Many servers read `Tenant` or `tenant[]` as `tenant`. */
function looseName(name: string): string {
  return name
    .replace(/\[\d*\]$/, "")
    .trim()
    .toUpperCase();
}

/** Whether an object's keys become parameters of their own. */
function spreadsKeys({ style = "form", explode = style === "form", content }: Parameter): boolean {
  return explode && style !== "deepObject" && !content;
}

function hasField({ properties, anyOf }: JsonObject, name: string): boolean {
  if (isJsonObject(properties) && Object.hasOwn(properties, name)) return true;
  return Array.isArray(anyOf) && anyOf.filter(isJsonObject).some((choice) => hasField(choice, name));
}

function withoutFields(schema: JsonObject, names: readonly string[]): JsonObject {
  const { properties, required, anyOf } = schema;
  const kept = Object.entries(Object(properties)).filter(([name]) => !names.includes(name));
  return {
    ...schema,
    ...(isJsonObject(properties) && { properties: Object.fromEntries(kept) }),
    ...(Array.isArray(required) && { required: required.filter((name) => !names.includes(name)) }),
    ...(Array.isArray(anyOf) && { anyOf: anyOf.filter(isJsonObject).map((choice) => withoutFields(choice, names)) }),
  };
}

function queryPairs({ name, style = "form", explode = style === "form", content }: Parameter, value: unknown): Pair[] {
  if (value === undefined || value === null) return [];
  if (content) return [[name, asText(value)]];
  if (style === "deepObject") return bracketed(name, value);
  if (typeof value !== "object") return pairsOf(name, value);
  if (explode && isJsonObject(value)) return Object.entries(value).flatMap(([key, child]) => pairsOf(key, child));
  if (explode) return pairsOf(name, value);
  const items: unknown[] = Array.isArray(value) ? value : Object.entries(value).flat();
  return items.length === 0 ? [] : [[name, items.map(asText).join(DELIMITERS[style] ?? ",")]];
}
