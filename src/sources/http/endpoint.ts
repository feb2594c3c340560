// Turns an endpoint's templates and a call's values into a request. Values are only ever encoded into place.
import * as z from "zod";
import type { JsonObject } from "../../platform/json.ts";
import type { Context } from "../../tools/context.ts";
import { ToolError } from "../../tools/errors.ts";
import { CALLER_VALUES, isCallerValue } from "../declare.ts";
import { checkHeaders, fill, isFromEnv, type Outbound, placeholdersIn, splitAddress } from "../outbound.ts";

export const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"] as const;
export type Method = (typeof METHODS)[number];
export type Pair = [name: string, value: string];

/** Templates can hold `{env.NAME}` for a setting or secret, `{builder_id}` and `{builder_email}`. */
export interface HttpOptions {
  /** Sent with each request. */
  headers?: Record<string, string>;
  /** The name of a service binding to send requests through. */
  service?: string;
  /** 1 MiB by default. A longer reply fails the call. */
  maxReplyBytes?: number;
  /** How often a read-only or idempotent tool tries again after a passing failure. 2 by default. */
  retries?: number;
}

export const httpOptionRules = {
  headers: z.record(z.string(), z.string()).optional(),
  service: z.string().min(1).optional(),
  maxReplyBytes: z
    .int()
    .positive()
    .max(16 * 1024 * 1024)
    .optional(),
  retries: z.int().min(0).max(5).optional(),
};

/** What one call adds to its endpoint. */
export interface Parts {
  /** For the templates' placeholders. */
  values: JsonObject;
  query: Pair[];
  body?: { type: string; text: string };
}

export interface Prepared {
  url: URL;
  init: { method: Method; headers: Headers; body?: string };
}

const MAX_URL_LENGTH = 8192;

export class Endpoint {
  readonly method: Method;
  readonly #base: string;
  readonly #path: string;
  readonly #query: Pair[];
  readonly #headers: Pair[];

  /** Throws an error whose message names the remedy. */
  constructor(method: Method, url: string, headers: Record<string, string> = {}) {
    checkHeaders(headers);
    const { base, rest } = splitAddress(url);
    if (rest.includes("#")) throw new Error("remove the #fragment from its URL");
    const [path = "", ...query] = rest.split("?");
    this.method = method;
    this.#base = base;
    this.#path = path;
    this.#query = [...new URLSearchParams(query.join("?"))];
    this.#headers = Object.entries(headers);
    if (this.#query.some(([name]) => name.includes("{"))) throw new Error("write each query parameter as name={value}");
  }

  get placeholders(): string[] {
    return [this.#path, ...[...this.#query, ...this.#headers].map(([, template]) => template)].flatMap(placeholdersIn);
  }

  get pathPlaceholders(): string[] {
    return placeholdersIn(this.#path);
  }

  setsQuery(name: string): boolean {
    return this.#query.some(([own]) => own === name);
  }

  prepare({ values, query, body }: Parts, context: Context, outbound: Outbound): Prepared {
    const lookUp = (name: string): unknown => suppliedValue(name, context, outbound) ?? values[name] ?? undefined;
    const url = new URL(outbound.address(this.#base));
    const segments = this.#path.split("/").map((segment) => fillSegment(segment, lookUp));
    if (this.#path) url.pathname = url.pathname.replace(/\/+$/, "") + segments.join("/");
    // No argument can repeat a parameter that the operator sets, since servers differ on which of two they read.
    const added = query.filter(([name]) => !this.setsQuery(name) && !url.searchParams.has(name));
    const pairs = [...fillPairs(this.#query, lookUp), ...added].map((pair) => pair.map(encode).join("="));
    url.search = [url.search.slice(1), ...pairs].filter(Boolean).join("&");
    if (url.href.length > MAX_URL_LENGTH) {
      throw new ToolError(`The arguments make a URL over the limit of ${MAX_URL_LENGTH} characters. Shorten them.`);
    }

    const headers = new Headers({ Accept: "application/json, */*;q=0.8", "User-Agent": "edgewicket" });
    if (body) headers.set("Content-Type", body.type);
    if (context.traceparent) headers.set("traceparent", context.traceparent);
    for (const [name, entries] of Map.groupBy(fillPairs(this.#headers, lookUp), ([header]) => header)) {
      const value = entries.map(([, text]) => text).join(",");
      if (/[^ -~]/.test(value)) throw new ToolError(`The value for the ${name} header must be one line of ASCII.`);
      headers.set(name, value);
    }
    return { url, init: { method: this.method, headers, body: body?.text } };
  }
}

/** A value that the gateway supplies, which no argument of the same name can replace. */
export function suppliedValue(name: string, context: Context, outbound: Outbound): string | undefined {
  if (isFromEnv(name)) return outbound.secret(name);
  return isCallerValue(name) ? CALLER_VALUES[name](context) : undefined;
}

export function asText(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** A list repeats its name, and an absent value gives nothing. */
export function pairsOf(name: string, value: unknown): Pair[] {
  return [value].flat().flatMap((item): Pair[] => (item === undefined || item === null ? [] : [[name, asText(item)]]));
}

function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}

function fillPairs(templates: readonly Pair[], lookUp: (name: string) => unknown): Pair[] {
  return templates.flatMap(([name, template]) => {
    const placeholders = placeholdersIn(template);
    if (placeholders.some((placeholder) => lookUp(placeholder) === undefined)) return [];
    const [first = ""] = placeholders;
    return pairsOf(name, template === `{${first}}` ? lookUp(first) : fill(template, (one) => asText(lookUp(one))));
  });
}

function fillSegment(template: string, lookUp: (name: string) => unknown): string {
  const names = placeholdersIn(template);
  const textOf = (name: string): string => [lookUp(name) ?? ""].flat().map(asText).join(",");
  const empty = names.find((name) => textOf(name) === "");
  if (empty) throw new ToolError(`${empty} is part of the path and cannot be empty.`);
  if (names.length > 0 && climbs(fill(template, textOf))) {
    throw new ToolError(`${names.join(" and ")} cannot hold "." or ".." as a step of a path.`);
  }
  // A colon and a comma are left as they are, since some APIs read ids such as `bot1:abc` and `1,2` undecoded.
  return fill(template, (name) => encode(textOf(name)).replace(/%3A|%2C/g, decodeURIComponent));
}

/** Encoding is not enough: some servers decode, even more than once, before they resolve dots. */
function climbs(text: string): boolean {
  const decoded = text.replace(/%(?:25)*(2e|2f|5c|3b)/gi, (_, code: string) => decodeURIComponent(`%${code}`));
  return decoded.split(/[/\\]/).some((step) => /^\.\.?([;?#\0]|$)/.test(step.replace(/\s/g, "")));
}
