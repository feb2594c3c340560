// Compares a request with what its document asks for, as url-template (RFC 6570), qs and Node's form parser have it.
import assert from "node:assert/strict";
import qs from "qs";
import { parseTemplate } from "url-template";
import { type Field, isNode, type Operation, type Parameter } from "./operations.ts";
import { FILE } from "./sample.ts";
import type { Validator } from "./validator.ts";

export const FILE_BYTES = Buffer.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 255]);

export interface Received {
  method: string;
  url: string;
  headers: Record<string, string | undefined>;
  body: Buffer;
}

export interface Values {
  parameters: Map<Parameter, unknown>;
  body?: unknown;
}

/** A name, and the items between the unescaped commas of its value. */
type Pair = [string, string[]];

const DELIMITERS: Record<string, string> = { spaceDelimited: " ", pipeDelimited: "|", tabDelimited: "\t" };
const OPERATORS: Record<string, string> = { label: ".", matrix: ";" };

export const isJsonType = (type: string): boolean => /json/.test(type) && !/ndjson|jsonl/.test(type);
const essence = (type: string): string => type.replace(/;.*/, "").trim().toLowerCase();
const isDeep = (value: unknown): boolean =>
  typeof value === "object" && Object.values(Object(value)).some((one) => typeof one === "object");

export function toJson(value: unknown): string {
  const raw: (digits: string) => unknown = Reflect.get(JSON, "rawJSON");
  return JSON.stringify(value, (_, one: unknown) => (typeof one === "bigint" ? raw(String(one)) : one));
}

function fromJson(text: string): unknown {
  return JSON.parse(text, (_, value: unknown, { source = "" }: { source?: string } = {}) =>
    /^-?\d+$/.test(source) && !Number.isSafeInteger(value) ? BigInt(source) : value,
  );
}

export class Judge {
  /** Set when a value is nested in a way that the specification leaves open, and the documented convention is expected. */
  usedConvention = false;
  readonly #operation: Operation;
  readonly #validator: Validator;

  constructor(operation: Operation, validator: Validator) {
    this.#operation = operation;
    this.#validator = validator;
  }

  /** Throws an error that says what is wrong. */
  async check(request: Received, values: Values): Promise<void> {
    const { method, path: declared, servers, replyTypes } = this.#operation;
    const given = [...values.parameters];
    const within = (place: string): [Parameter, unknown][] => given.filter(([one]) => one.place === place);
    const [path = "", query = ""] = request.url.split("?");
    assert.equal(request.method, method);

    const [template = "", ownQuery = ""] = declared
      .replace(/#.*/, "")
      .replace(/\{(.+?)\}/g, (_, name: string) => {
        const [parameter = { name }, value = ""] = within("path").find(([one]) => one.name === name) ?? [];
        return this.#simple(parameter, value);
      })
      .split("?");
    const paths = servers.map(
      (server) => new URL(server, "http://a").pathname.replace(/\/+$/, "") + template.replace(/^\/?/, "/"),
    );
    const pieces = (text: string): string => JSON.stringify(text.split(/([/;,=])/).map(decodeURIComponent));
    assert(paths.map(pieces).includes(pieces(path)), `path: ${path} is not ${paths[0]}`);

    const inQuery = within("query").flatMap(([one, value]) => this.#pairs(one, value));
    const own = pairsIn(ownQuery);
    assertPairs("query", pairsIn(query), [
      ...own,
      ...inQuery.filter(([name]) => !own.some(([other]) => other === name)),
    ]);
    const inCookies = within("cookie").flatMap(([one, value]) => this.#pairs(one, value));
    assertPairs("cookies", pairsIn((request.headers.cookie ?? "").replaceAll("; ", "&")), inCookies);
    for (const [one, value] of within("header")) {
      assert.equal(
        request.headers[one.name.toLowerCase()] ?? "",
        decodeURIComponent(this.#simple(one, value)),
        `header ${one.name}`,
      );
    }
    const accepted = (request.headers.accept ?? "").split(",").map(essence);
    const isAskedFor = (type: string): boolean =>
      type.includes("*") || accepted.includes(essence(type)) || (accepted.includes("*/*") && !/vnd/.test(type));
    const hasAcceptParameter = this.#operation.parameters.some(({ name }) => /^accept$/i.test(name));
    assert(
      replyTypes.length === 0 || hasAcceptParameter || replyTypes.some(isAskedFor),
      `Accept: ${accepted} asks for none of ${replyTypes}`,
    );
    await this.#checkBody(request, values.body);
  }

  async #checkBody({ headers, body }: Received, value: unknown): Promise<void> {
    const type = headers["content-type"];
    if (value === undefined) return assert.deepEqual([type, body.length], [undefined, 0], "a body that was not given");
    assert(type, "the body has no type");
    const entries = Object.entries(this.#operation.bodies);
    const [, declared] =
      entries.find(([one]) => essence(one) === essence(type)) ??
      entries.find(([one]) => one.includes("*") && type.startsWith(one.replace(/\*.*/, ""))) ??
      assert.fail(`${type} is not a declared body type`);
    const fields = Object.entries(isNode(value) ? value : {}).map(([name, one]): [Field, unknown] => [
      declared.fields.find((field) => field.name === name) ?? { name },
      one,
    ]);

    if (isJsonType(type)) {
      const received = fromJson(body.toString());
      assert.equal(this.#validator.fault(declared.schema, received), undefined);
      const isMislabelled =
        /json-patch/.test(type) && isNode(received) && entries.some(([one]) => /merge-patch/.test(one));
      assert(!isMislabelled, "an object is labelled as a JSON Patch");
      assert.deepEqual(received, fromJson(toJson(value)));
    } else if (/urlencoded/.test(type) && isNode(value)) {
      assertPairs(
        "form",
        pairsIn(body.toString()),
        fields.flatMap(([field, one]) => this.#formPairs(field, one)),
      );
    } else if (type.startsWith("multipart/")) {
      const form = await new Response(body, {
        headers: { "Content-Type": type.replace(/\/[\w-]+/, "/form-data") },
      }).formData();
      const parts = [...form].map(async ([name, part]): Promise<Pair> => {
        const isIntact = typeof part !== "string" && FILE_BYTES.equals(Buffer.from(await part.arrayBuffer()));
        return [name, [isIntact ? FILE : String(part)]];
      });
      assertPairs(
        "parts",
        await Promise.all(parts),
        fields.flatMap(([field, one]) => this.#parts(field, one)),
      );
    } else assert.deepEqual(body, value === FILE ? FILE_BYTES : Buffer.from(String(value)));
  }

  /** RFC 6570 has no nested values. The gateway sends each as JSON. */
  #flat(value: unknown): string | string[] | Record<string, string> {
    this.usedConvention ||= isDeep(value);
    if (Array.isArray(value)) return value.map(textOf);
    return isNode(value)
      ? Object.fromEntries(Object.entries(value).map(([key, one]) => [key, textOf(one)]))
      : textOf(value);
  }

  #expand(operator: string, { name, style = "", explode }: Field, value: unknown): string {
    const text = parseTemplate(`{${operator}NAME${explode ? "*" : ""}}`).expand({ NAME: this.#flat(value) });
    const named =
      operator && operator !== "." ? text.replace(/(?<=[?&;])NAME(?==|$)/g, encodeURIComponent(name)) : text;
    return named.replaceAll(",", DELIMITERS[style] ? encodeURIComponent(DELIMITERS[style]) : ",");
  }

  #simple(field: Field, value: unknown): string {
    if (field.mediaType) return encodeURIComponent(isJsonType(field.mediaType) ? toJson(value) : textOf(value));
    return this.#expand(OPERATORS[field.style ?? ""] ?? "", field, value);
  }

  #pairs(field: Field, value: unknown): Pair[] {
    const { name, style = "form", explode = style === "form", mediaType } = field;
    if (value === null) return [];
    if (mediaType && isJsonType(mediaType)) return [[name, [toJson(value)]]];
    if (style !== "deepObject") return pairsIn(this.#expand("?", { name, style, explode }, value).slice(1));
    return pairsIn(
      qs.stringify(
        { [name.replace(/\[\]$/, "")]: value },
        { arrayFormat: name.endsWith("[]") ? "brackets" : "indices", skipNulls: true },
      ),
    );
  }

  #formPairs(field: Field, value: unknown): Pair[] {
    const isOpen = !field.style && field.explode === undefined && !field.mediaType && [value].flat().some(isNode);
    this.usedConvention ||= isOpen;
    return this.#pairs(isOpen ? { ...field, style: "deepObject" } : field, value);
  }

  #parts(field: Field, value: unknown): Pair[] {
    const { name, style, explode, mediaType } = field;
    const items = [value].flat().filter((one) => one !== null);
    if (!items.includes(FILE) && (style || explode !== undefined || (mediaType && isJsonType(mediaType)))) {
      return this.#pairs(field, value).map(([key, texts]) => [key, [texts.join(",")]]);
    }
    return items.map((one) => [name, [textOf(one)]]);
  }
}

function textOf(value: unknown): string {
  return typeof value === "object" ? toJson(value) : String(value);
}

function pairsIn(query: string): Pair[] {
  const decoded = (text: string): string => decodeURIComponent(text.replaceAll("+", " "));
  return query
    .split("&")
    .filter(Boolean)
    .map((pair) => {
      const [name = "", ...value] = pair.split("=");
      return [decoded(name), value.join("=").split(",").map(decoded)];
    });
}

function assertPairs(what: string, received: Pair[], expected: Pair[]): void {
  const sorted = (pairs: Pair[]): string[] =>
    pairs.toSorted(([a], [b]) => a.localeCompare(b)).map((pair) => JSON.stringify(pair));
  const [got, wanted] = [sorted(received), sorted(expected)];
  const at = [...got, ...wanted].findIndex((_, index) => got[index] !== wanted[index]);
  assert(at === -1, `${what}: ${got[at]} where ${wanted[at]} was expected`);
}
