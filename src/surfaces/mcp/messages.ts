import type { RequestCost } from "../../builders/metering/admit.ts";
import { MAX_JSON_DEPTH, readText } from "../../platform/body.ts";
import { HttpError } from "../../platform/errors.ts";
import { isDeeperThan, isJsonObject, parseExactJson } from "../../platform/json.ts";
import { INVALID_REQUEST, PARSE_ERROR } from "../../tools/protocol.ts";
import { RpcRefusal } from "./rpc-error.ts";

const MAX_BATCH_MESSAGES = 20;
/** A comma would mean that the header was sent twice. */
const JSON_TYPE = /^application\/json\s*(;([^,"]|"[^"]*")*)?$/i;

/** A request's JSON-RPC message or batch: within the limits and repaired, but not yet validated. */
export async function readMessages(request: Request): Promise<unknown> {
  if (!JSON_TYPE.test(request.headers.get("Content-Type") ?? ""))
    throw new HttpError(415, "Content-Type must be application/json.");
  const body = parseExactJson(await readText(request));
  if (body === undefined) throw new RpcRefusal(400, PARSE_ERROR, "Parse error: the body is not valid JSON.");
  if (isDeeperThan(body, MAX_JSON_DEPTH)) {
    throw new RpcRefusal(400, INVALID_REQUEST, `The body is nested deeper than the limit of ${MAX_JSON_DEPTH} levels.`);
  }
  if (!Array.isArray(body)) return repair(body);
  if (body.length > MAX_BATCH_MESSAGES) {
    throw new RpcRefusal(400, INVALID_REQUEST, `The batch is over the limit of ${MAX_BATCH_MESSAGES} messages.`);
  }
  return body.map(repair);
}

/** Some clients send null for a parameter that they mean to leave out, or a call's arguments as JSON text. */
function repair(message: unknown): unknown {
  if (!isJsonObject(message)) return message;
  const { params } = message;
  if (params === null) delete message.params;
  if (!isJsonObject(params)) return message;
  if (typeof params.arguments === "string") params.arguments = parseArguments(params.arguments);
  dropNulls(params);
  dropNulls(params._meta);
  if (message.method === "prompts/get") dropNulls(params.arguments);
  return message;
}

function dropNulls(holder: unknown): void {
  if (isJsonObject(holder)) for (const name in holder) if (holder[name] === null) delete holder[name];
}

function parseArguments(text: string): unknown {
  const parsed = text === "" ? {} : parseExactJson(text);
  return isJsonObject(parsed) && !isDeeperThan(parsed, MAX_JSON_DEPTH) ? parsed : text;
}

const CALL_METHODS: readonly unknown[] = ["tools/call", "resources/read", "prompts/get"];

/** Each request in a batch counts, and a notification is free. */
export function costOf(body: unknown): RequestCost {
  const cost = { requests: 0, calls: 0 };
  for (const message of Array.isArray(body) ? body : [body]) {
    if (!isJsonObject(message) || !("method" in message && "id" in message)) continue;
    cost.requests += 1;
    if (CALL_METHODS.includes(message.method)) cost.calls += 1;
  }
  return cost;
}
