import { isJsonObject } from "../../platform/json.ts";
import { type Pair, type Parts, pairsOf } from "./endpoint.ts";

export const JSON_TYPE = "application/json";
export const FORM_TYPE = "application/x-www-form-urlencoded";

export function encodeBody(type: string, value: unknown): Parts["body"] {
  if (value === undefined) return undefined;
  if (type === FORM_TYPE) {
    const pairs = Object.entries(Object(value)).flatMap(([name, field]) => bracketed(name, field));
    return { type, text: new URLSearchParams(pairs).toString() };
  }
  return { type, text: type.includes("json") ? JSON.stringify(value) : String(value) };
}

/** Nested values as `a[b]=c`, the usual way in forms and in OpenAPI's `deepObject`. */
export function bracketed(name: string, value: unknown): Pair[] {
  const isNested = Array.isArray(value) ? value.some(isJsonObject) : isJsonObject(value) && !(value instanceof Date);
  if (!isNested) return pairsOf(name, value);
  return Object.entries(Object(value)).flatMap(([key, child]) => bracketed(`${name}[${key}]`, child));
}
