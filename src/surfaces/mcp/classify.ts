// Recognises the messages that the gateway serves itself. It takes whatever the SDK would, and of a client's details it
// checks only what is read. It is written out because zod's checks took a tenth of what the gateway adds to a call.

import type {
  ClientCapabilities,
  JSONRPCMessage,
  JSONRPCRequest,
  JSONRPCResponse,
  LoggingLevel,
} from "@modelcontextprotocol/server";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import {
  base64Header,
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  isLogLevel,
  LOG_LEVEL_META_KEY,
  MODERN_REVISION,
  PROTOCOL_VERSION_META_KEY,
} from "../../tools/protocol.ts";

export type LegacyBody = JSONRPCMessage | JSONRPCMessage[];

export interface ModernRequest {
  message: JSONRPCRequest;
  capabilities: ClientCapabilities;
  logLevel?: LoggingLevel;
}

/** The parameter that the Mcp-Name header repeats. */
const NAMED_BY = new Map([
  ["tools/call", "name"],
  ["prompts/get", "name"],
  ["resources/read", "uri"],
]);

/** Whether it is a message, or a batch, of the revisions that begin with `initialize`. `version` is the header's. */
export function isLegacy(body: unknown, version: string | null): body is LegacyBody {
  if (Array.isArray(body))
    return body.length > 0 && body.every((one) => isResponse(one) || (isCall(one) && claimOf(one) === undefined));
  if (!isCall(body)) return isResponse(body);
  const claim = claimOf(body);
  const isInitialize = body.method === "initialize" && "id" in body;
  return !namesModern(version) && (claim === undefined || (isInitialize && !namesModern(claim)));
}

/** Undefined unless it is a request of revision 2026-07-28 whose headers agree with its body. */
export function asModern(body: unknown, headers: Headers): ModernRequest | undefined {
  if (!isCall(body) || !("id" in body) || claimOf(body) !== MODERN_REVISION) return undefined;
  const { method, params = {} } = body;
  const meta: JsonObject = params._meta ?? {};
  const capabilities = meta[CLIENT_CAPABILITIES_META_KEY];
  const client = meta[CLIENT_INFO_META_KEY];
  const logLevel = meta[LOG_LEVEL_META_KEY];
  const field = NAMED_BY.get(method);
  const isValid =
    isJsonObject(capabilities) &&
    (client === undefined || isImplementation(client)) &&
    (logLevel === undefined || isLogLevel(logLevel)) &&
    headers.get("MCP-Protocol-Version") === MODERN_REVISION &&
    headers.get("Mcp-Method") === method &&
    (field === undefined || repeats(headers.get("Mcp-Name"), params[field]));
  return isValid ? { message: body, capabilities, logLevel } : undefined;
}

function namesModern(version: unknown): boolean {
  return typeof version === "string" && version >= MODERN_REVISION;
}

function claimOf({ params }: Call): unknown {
  return params?._meta?.[PROTOCOL_VERSION_META_KEY];
}

/** A request or a notification. */
type Call = JSONRPCRequest | Omit<JSONRPCRequest, "id">;

function isCall(message: unknown): message is Call {
  if (!isMessage(message, "method", "params") || typeof message.method !== "string") return false;
  const { params = {} } = message;
  if (!isJsonObject(params)) return false;
  const { _meta = {} } = params;
  return isJsonObject(_meta) && (_meta.progressToken === undefined || isId(_meta.progressToken));
}

function isResponse(message: unknown): message is JSONRPCResponse {
  if (isMessage(message, "result")) return "id" in message && isJsonObject(message.result);
  if (!isMessage(message, "error")) return false;
  const { error } = message;
  return isJsonObject(error) && Number.isSafeInteger(error.code) && typeof error.message === "string";
}

/** Whether it has the `required` member, and none that JSON-RPC does not allow beside it. */
function isMessage(message: unknown, required: string, optional?: string): message is JsonObject {
  if (!isJsonObject(message) || message.jsonrpc !== "2.0" || !(required in message)) return false;
  for (const name in message)
    if (name !== "jsonrpc" && name !== "id" && name !== required && name !== optional) return false;
  return message.id === undefined || isId(message.id);
}

function isId(id: unknown): boolean {
  return typeof id === "string" || Number.isSafeInteger(id);
}

function isImplementation(client: unknown): boolean {
  return isJsonObject(client) && typeof client.name === "string" && typeof client.version === "string";
}

/** A value that cannot stand in a header travels as base64. One that is not text is refused with the other parameters. */
function repeats(header: string | null, value: unknown): boolean {
  if (typeof value !== "string" || header === value) return true;
  return header === base64Header(value);
}
