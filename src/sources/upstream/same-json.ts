// Whether a text block is the structured result again, as it is with most servers.
import { isJsonObject, type JsonObject, LargeInteger } from "../../platform/json.ts";

const [SPACE, NEWLINE, QUOTE, BACKSLASH] = [0x20, 0x0a, 0x22, 0x5c];

/** Whether `text` is the compact `json` with or without layout. It parses and allocates nothing. */
export function isLaidOut(text: string, json: string): boolean {
  if (text.length <= json.length) return text === json;
  let matched = 0;
  let isInString = false;
  let isEscaped = false;
  for (let at = 0; at < text.length; at += 1) {
    const unit = text.charCodeAt(at);
    if (!isInString && (unit === SPACE || unit === NEWLINE)) continue;
    if (unit !== json.charCodeAt(matched)) return false;
    matched += 1;
    if (unit === QUOTE && !isEscaped) isInString = !isInString;
    isEscaped = unit === BACKSLASH && !isEscaped;
  }
  return matched === json.length;
}

/** Whatever the order of their keys. */
export function isSameJson(one: unknown, other: unknown): boolean {
  if (typeof one !== "object" || one === null) return one === other;
  if (one instanceof LargeInteger) return other instanceof LargeInteger && one.digits === other.digits;
  if (Array.isArray(one)) {
    return Array.isArray(other) && one.length === other.length && one.every((item, at) => isSameJson(item, other[at]));
  }
  if (!isJsonObject(other)) return false;
  const names = Object.keys(one);
  return (
    names.length === Object.keys(other).length &&
    names.every((name) => Object.hasOwn(other, name) && isSameJson((one as JsonObject)[name], other[name]))
  );
}
