import { isJsonObject, type JsonObject } from "../../../platform/json.ts";

/** Shared parameters and bodies recur all through a document, and a Worker has one second to start. */
export function oncePerSchema<Result>(
  work: (document: JsonObject, schema: unknown) => Result,
): (document: JsonObject, schema: unknown) => Result {
  const byDocument = new WeakMap<JsonObject, Map<unknown, { result: Result }>>();
  return (document, schema) => {
    const done = byDocument.get(document) ?? new Map<unknown, { result: Result }>();
    const key = identityOf(schema);
    const entry = done.get(key) ?? { result: work(document, schema) };
    byDocument.set(document, done.set(key, entry));
    return entry.result;
  };
}

/** The same for each bare reference to one target. */
export function identityOf(schema: unknown): unknown {
  const isBare = isJsonObject(schema) && typeof schema.$ref === "string" && Object.keys(schema).length === 1;
  return isBare ? schema.$ref : schema;
}
