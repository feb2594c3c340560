// What tells one call's arguments from another's, for repeats and for the cache.
import { canonicalJson, isJsonObject, type JsonObject } from "../platform/json.ts";

/**
 * The parsed arguments, in which two spellings of a request are the same. But a schema can add what differs on each
 * try, such as the time, or make what JSON cannot tell apart, such as a Set. Then it is the arguments as they were sent.
 */
export function identityOf(parsed: unknown, sent: unknown, schema: unknown): unknown {
  return followsFrom(parsed, sent ?? {}, schema) ? parsed : { sent };
}

function followsFrom(parsed: unknown, sent: unknown, schema: unknown): boolean {
  if (parsed === undefined || parsed === null || (parsed === sent && typeof parsed !== "object")) return true;
  const { default: usual, items, properties } = fieldsOf(schema);
  const isSent = sent !== undefined && sent !== null;
  if (typeof parsed !== "object" || "toJSON" in parsed)
    return isSent || parsed === usual || canonicalJson(parsed) === canonicalJson(usual);
  const source = isSent ? sent : usual;
  // A list or an object may have been sent as JSON text, which then stands for each of its parts.
  const part = (name: string | number): unknown =>
    typeof source === "object" && source ? Reflect.get(source, name) : source;
  if (Array.isArray(parsed)) return parsed.every((item, index) => followsFrom(item, part(index), items));
  const prototype: unknown = Object.getPrototypeOf(parsed);
  if (prototype !== Object.prototype && prototype !== null) return false;
  const fields = fieldsOf(properties);
  for (const name in parsed) if (!followsFrom(Reflect.get(parsed, name), part(name), fields[name])) return false;
  return true;
}

function fieldsOf(schema: unknown): JsonObject {
  return isJsonObject(schema) ? schema : {};
}
