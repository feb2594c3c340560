// Reads JSON-RPC as servers write it, which is often not quite as the specification has it.

import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { INTERNAL_ERROR } from "../../tools/protocol.ts";
import { RpcFailure } from "./failure.ts";

export interface OutgoingRequest {
  jsonrpc: "2.0";
  id: string;
  method: string;
  params: JsonObject;
}

/** These hold a tool's own data, where null is a value. */
const OPAQUE = new Set(
  "structuredContent inputSchema outputSchema requestedSchema _meta data input metadata".split(" "),
);
const MAX_PROTOCOL_DEPTH = 8;

/** Many languages' serializers write null for an optional field that is not set. */
export function withoutNulls<T>(value: T, depth = MAX_PROTOCOL_DEPTH): T {
  if (depth === 0) return value;
  if (Array.isArray(value)) for (const item of value) withoutNulls(item, depth - 1);
  if (!isJsonObject(value)) return value;
  const fields: JsonObject = value;
  for (const name in fields) {
    if (fields[name] === null) {
      if (name !== "data") delete fields[name];
    } else if (!OPAQUE.has(name)) withoutNulls(fields[name], depth - 1);
  }
  return value;
}

/** The result, if `message` answers the request `id`. Throws if it answers with an error. */
export function resultIn(message: JsonObject, id: string, status = 200): JsonObject | undefined {
  if (typeof message.method === "string") return undefined;
  const isAddressed = message.id === id;
  const { error, result } = message;
  if (isJsonObject(error) && (typeof error.message === "string" || typeof error.code === "number")) {
    // A server that could not read the request gives no id, or one of its own making.
    const code = typeof error.code === "number" ? error.code : INTERNAL_ERROR;
    const detail = typeof error.data === "string" && error.data !== error.message ? error.data : "";
    const text = [error.message || `Error ${code}`, detail].filter(Boolean).join(": ");
    throw new RpcFailure({ code, message: text, data: error.data }, status, isAddressed);
  }
  return isAddressed && isJsonObject(result) ? result : undefined;
}
