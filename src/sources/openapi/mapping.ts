// Decides which arguments an operation's tool takes, and where in the request each goes.
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import type { Parts } from "../http/endpoint.ts";
import { headerText, type Pair, pairsOf, pathText, percentEncode } from "../http/styles.ts";
import { fill, isCredentialHeader } from "../outbound.ts";
import { ArgumentList, FixedValues } from "./arguments.ts";
import { BodyMapping, type Supply } from "./body-mapping.ts";
import type { OperationRecord, ParameterRecord } from "./record.ts";

/** The operator's templates, which no argument replaces. */
export interface Preset {
  headers: Record<string, string>;
  query: Record<string, string>;
  fixed: Record<string, string>;
  /** A document often lists a credential's header where the API takes other credentials too. */
  hasCredentials: boolean;
}

/** The specification ignores the first three as parameters, and the rest belong to the gateway or its runtime. */
const OWN_HEADER =
  /^(accept|content-type|authorization|accept-encoding|content-length|host|connection|transfer-encoding|traceparent)$/i;
/** These would let an argument change the request's method, host or path. */
const ROUTING_HEADER = /^(forwarded|x-(forwarded|http-method|method-override|original|rewrite).*)$/i;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;

export class Mapping {
  /** The path and query, as a template. */
  readonly target: string;
  readonly headers: Record<string, string>;
  readonly fixed: FixedValues;
  readonly arguments = new ArgumentList();
  readonly #operation: OperationRecord;
  readonly #query: Record<string, string>;
  /** By argument. */
  readonly #parameters = new Map<string, ParameterRecord>();
  readonly #fixedCookies: Pair[] = [];
  readonly #body?: BodyMapping;

  /** Throws an error that says why the operation cannot be a tool. */
  constructor(operation: OperationRecord, preset: Preset) {
    this.#operation = operation;
    this.fixed = new FixedValues(preset.fixed);
    this.headers = { ...preset.headers };
    this.#query = { ...preset.query };

    const inPath = new Map<string, string>();
    for (const parameter of operation.parameters) {
      if (parameter.in === "path") inPath.set(parameter.name, this.#addToPath(parameter));
      else if (parameter.in === "query") this.#addToQuery(parameter);
      else if (parameter.in === "header") this.#addHeader(parameter, preset.hasCredentials);
    }
    this.#body = operation.body && new BodyMapping(operation.body, this.arguments, this.fixed);
    for (const parameter of operation.parameters) if (parameter.in === "cookie") this.#addCookie(parameter);

    // Some documents tell operations on one path apart by a fragment, or fix a parameter in the path's own query.
    const route = fill(operation.path.replace(/#.*/, ""), (name) => inPath.get(name) ?? "");
    const search = new URLSearchParams(this.#query).toString();
    this.target = search ? `${route}${route.includes("?") ? "&" : "?"}${search}` : route;
  }

  get schema(): JsonObject {
    return this.arguments.schema(this.#operation.body?.layout === "open");
  }

  parts(args: JsonObject, supply: Supply): Parts {
    const inPath = new Map<string, string>();
    const headers: Pair[] = [];
    const query: Pair[] = [];
    const cookies = this.#fixedCookies.map(([name, template]): Pair => [name, percentEncode(supply(template))]);
    for (const [argument, parameter] of this.#parameters) {
      const { name, in: place } = parameter;
      const given = args[argument];
      const value = spreadsKeys(parameter) && isJsonObject(given) ? this.fixed.removeFrom(given) : given;
      if (place === "path") inPath.set(argument, pathText(name, value, parameter));
      else if (place === "header") {
        const text = headerText(name, value, parameter);
        if (text !== undefined) headers.push([name, text]);
      } else (place === "query" ? query : cookies).push(...pairsOf(name, value, parameter));
    }
    const body = this.#body?.build(args, supply);
    return { values: args, inPath, query, headers, cookies, body, accept: this.#operation.accept };
  }

  #add(parameter: ParameterRecord, schema = parameter.schema): string {
    const argument = this.arguments.add(parameter.name, parameter.in, schema, parameter.required);
    this.arguments.holdsIntegers(argument, parameter.integers);
    this.#parameters.set(argument, parameter);
    return argument;
  }

  #addToPath(parameter: ParameterRecord): string {
    const fixed = this.fixed.take(parameter.name);
    if (fixed === undefined) return `{${this.#add(parameter)}}`;
    if (parameter.style === "matrix") return `;${percentEncode(parameter.name)}=${fixed}`;
    return parameter.style === "label" ? `.${fixed}` : fixed;
  }

  #addToQuery(parameter: ParameterRecord): void {
    const fixed = this.fixed.take(parameter.name);
    if (Object.hasOwn(this.#query, parameter.name)) return;
    if (fixed !== undefined) this.#query[parameter.name] = fixed;
    else if (!spreadsKeys(parameter)) this.#add(parameter);
    else {
      for (const { name, template } of this.fixed.takeFields(parameter.schema)) this.#query[name] ??= template;
      this.#add(parameter, this.fixed.hideIn(parameter.schema));
    }
  }

  #addHeader(parameter: ParameterRecord, hasCredentials: boolean): void {
    const { name, required } = parameter;
    const fixed = this.fixed.take(name, true);
    if (this.#presetHeader(name) !== undefined) return;
    if (fixed !== undefined) this.headers[name] = fixed;
    else if (OWN_HEADER.test(name) || !HEADER_NAME.test(name)) return;
    else if (!ROUTING_HEADER.test(name) && !isCredentialHeader(name)) this.#add(parameter);
    else if (required && !(hasCredentials && isCredentialHeader(name)))
      throw new Error(`it needs the ${name} header, which callers may not set; give it in headers`);
  }

  #addCookie(parameter: ParameterRecord): void {
    const { name } = parameter;
    const fixed = this.fixed.take(name);
    const jar = this.#presetHeader("Cookie");
    if (jar?.split(/;\s*/).some((cookie) => cookie.startsWith(`${name}=`))) return;
    if (fixed !== undefined) this.#fixedCookies.push([name, fixed]);
    // Where the operator's header is one secret, it may hold this cookie.
    else this.#add(/(^|;)\s*\{/.test(jar ?? "") ? { ...parameter, required: false } : parameter);
  }

  #presetHeader(name: string): string | undefined {
    return Object.entries(this.headers).find(([other]) => other.toLowerCase() === name.toLowerCase())?.[1];
  }
}

/** Whether an object's keys become parameters of their own. */
function spreadsKeys({ in: place, style = "form", explode = style === "form", media_type }: ParameterRecord): boolean {
  return (place === "query" || place === "cookie") && explode && style !== "deepObject" && media_type === undefined;
}
