// Turns an endpoint's templates and a call's values into a request. Values are only ever encoded into place.
import type { JsonObject } from "../../platform/json.ts";
import { USER_AGENT } from "../../platform/user-agent.ts";
import type { Context } from "../../tools/context.ts";
import { ToolError } from "../../tools/errors.ts";
import { CALLER_VALUES, isCallerValue } from "../declare.ts";
import { CREDENTIAL, checkHeaders, fill, isFromEnv, type Outbound, placeholdersIn, splitAddress } from "../outbound.ts";
import { queryText, type RequestBody } from "./body.ts";
import type { Method } from "./encoding.ts";
import { asText, hasFields, type Pair, pairsOf, pathText, verbatim } from "./styles.ts";

/** What one call adds to its endpoint. */
export interface Parts {
  /** For the templates' placeholders. */
  values: JsonObject;
  /** The escaped text of a placeholder in the path, where it has a style of its own. */
  inPath?: ReadonlyMap<string, string>;
  /** These two have escaped values. */
  query: Pair[];
  cookies?: Pair[];
  headers?: Pair[];
  accept?: string;
  body?: RequestBody;
  /** Gives the path that the endpoint's own follows, from the base URL's. */
  rebase?(basePath: string): string;
}

export interface Prepared {
  url: URL;
  init: { method: Method; headers: Headers; body?: RequestBody["content"] };
  /** The parameters that the operator sets, decoded. */
  operatorQuery: Pair[];
}

const MAX_URL_LENGTH = 8192;
export const USUAL_HEADERS = { Accept: "application/json, */*;q=0.8", "User-Agent": USER_AGENT };

type LookUp = (name: string) => unknown;

export class Endpoint {
  readonly method: Method;
  readonly #base: string;
  readonly #basePath: string;
  readonly #path: string;
  readonly #query: Pair[];
  readonly #headers: Pair[];

  /** `target` is a path and query that follow `url`. Throws an error whose message names the remedy. */
  constructor(method: Method, url: string, headers: Record<string, string> = {}, target?: string) {
    checkHeaders(headers);
    const { base, rest } = splitAddress(url);
    if (rest.includes("#")) throw new Error("remove the #fragment from its URL");
    const [path = "", ...query] = (target ?? rest).split("?");
    this.method = method;
    this.#base = base;
    this.#basePath = target === undefined ? "" : rest;
    this.#path = path;
    this.#query = [...new URLSearchParams(query.join("?"))];
    this.#headers = Object.entries(headers);
    if (this.#query.some(([name]) => name.includes("{"))) throw new Error("write each query parameter as name={value}");
  }

  get placeholders(): string[] {
    const templates = [...this.#query, ...this.#headers].map(([, template]) => template);
    return [this.#base, this.#basePath, this.#path, ...templates].flatMap(placeholdersIn);
  }

  get pathPlaceholders(): string[] {
    return placeholdersIn(this.#path);
  }

  setsQuery(name: string): boolean {
    return this.#query.some(([own]) => own === name);
  }

  prepare(parts: Parts, context: Context, outbound: Outbound): Prepared {
    const lookUp: LookUp = (name) => suppliedValue(name, context, outbound) ?? parts.values[name] ?? undefined;
    const url = new URL(outbound.address(this.#base));
    const filled = (path: string): string =>
      path.replace(/[^/]+/g, (segment) =>
        fillSegment(segment, (name) => parts.inPath?.get(name) ?? plainPathText(name, lookUp(name))),
      );
    const basePath = url.pathname.replace(/\/+$/, "") + filled(this.#basePath);
    if (this.#path) url.pathname = (parts.rebase?.(basePath) ?? basePath) + filled(this.#path);

    // No argument can repeat a parameter that the operator sets, since servers differ on which of two they read.
    const added = parts.query.filter(([name]) => !this.setsQuery(name) && !url.searchParams.has(name));
    const own = [url.search.slice(1), queryText(fillPairs(this.#query, lookUp, pairsOf))].filter(Boolean);
    url.search = [...own, queryText(added)].filter(Boolean).join("&");
    if (url.href.length > MAX_URL_LENGTH) {
      throw new ToolError(`The arguments make a URL over the limit of ${MAX_URL_LENGTH} characters. Shorten them.`);
    }
    // In headers alone, as a document can name a parameter of a path `credential`.
    const inHeader: LookUp = (name) => (name === CREDENTIAL && outbound.credential?.value) || lookUp(name);
    const init = {
      method: this.method,
      headers: this.#headersFor(parts, inHeader, context),
      body: parts.body?.content,
    };
    return { url, init, operatorQuery: [...new URLSearchParams(own.join("&"))] };
  }

  #headersFor({ body, accept, headers: given = [], cookies = [] }: Parts, lookUp: LookUp, context: Context): Headers {
    const headers = new Headers(USUAL_HEADERS);
    if (accept) headers.set("Accept", accept);
    if (body) headers.set("Content-Type", body.type);
    if (context.traceparent) headers.set("traceparent", context.traceparent);
    const own = fillPairs(this.#headers, lookUp, (name, value) => pairsOf(name, value, {}, verbatim));
    for (const [name, entries] of Map.groupBy([...given, ...own], ([header]) => header)) {
      const value = entries.map(([, text]) => text).join(",");
      if (/[^\t -~]/.test(value)) throw new ToolError(`The value for the ${name} header must be one line of ASCII.`);
      headers.set(name, value);
    }
    // An operator's Content-Type, set for JSON calls, has no boundary.
    if (body?.type.startsWith("multipart/")) headers.set("Content-Type", body.type);

    const jar = (headers.get("Cookie") ?? "").split(/;\s*/).filter(Boolean);
    const clash = cookies.find(([name]) => jar.some((cookie) => cookie.startsWith(`${name}=`)));
    if (clash) throw new ToolError(`The gateway sets the cookie ${clash[0]}. Leave it out.`);
    if (cookies.length > 0) headers.set("Cookie", [...jar, ...cookies.map(cookieText)].join("; "));
    return headers;
  }
}

/** A value that the gateway supplies, which no argument of the same name can replace. */
export function suppliedValue(name: string, context: Context, outbound: Outbound): string | undefined {
  if (isFromEnv(name)) return outbound.secret(name);
  return isCallerValue(name) ? CALLER_VALUES[name](context) : undefined;
}

function cookieText([name, escaped]: Pair): string {
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new ToolError(`${JSON.stringify(name)} cannot be a cookie's name.`);
  return `${name}=${escaped}`;
}

function fillPairs(
  templates: readonly Pair[],
  lookUp: LookUp,
  write: (name: string, value: unknown) => Pair[],
): Pair[] {
  return templates.flatMap(([name, template]) => {
    const placeholders = placeholdersIn(template);
    if (placeholders.some((placeholder) => lookUp(placeholder) === undefined)) return [];
    const [first = ""] = placeholders;
    const value = template === `{${first}}` ? lookUp(first) : fill(template, (one) => asText(lookUp(one)));
    return write(name, unspread(value));
  });
}

/** Where no style is declared, an object goes as JSON under its own name. */
export function unspread(value: unknown): unknown {
  return hasFields(value) ? asText(value) : value;
}

function plainPathText(name: string, value: unknown): string {
  return pathText(name, unspread(value));
}

function fillSegment(template: string, textOf: (name: string) => string): string {
  const names = placeholdersIn(template);
  const empty = names.find((name) => textOf(name) === "");
  if (empty) throw new ToolError(`${empty} is part of the path and cannot be empty.`);
  if (names.length > 0 && climbs(fill(template, (name) => decodeURIComponent(textOf(name))))) {
    throw new ToolError(`${names.join(" and ")} cannot hold "." or ".." as a step of a path.`);
  }
  return fill(template, textOf);
}

/** Encoding is not enough: some servers decode, even more than once, before they resolve dots. */
function climbs(text: string): boolean {
  const decoded = text.replace(/%(?:25)*(2e|2f|5c|3b)/gi, (_, code: string) => decodeURIComponent(`%${code}`));
  return decoded.split(/[/\\]/).some((step) => /^\.\.?([;?#\0]|$)/.test(step.replace(/\s/g, "")));
}
