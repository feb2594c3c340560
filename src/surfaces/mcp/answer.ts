// Answers one request, in either era.

import type { JSONRPCRequest } from "@modelcontextprotocol/server";
import { toHttpError } from "../../platform/errors.ts";
import { type JsonObject, stringifyJson } from "../../platform/json.ts";
import type { Settings } from "../../platform/settings.ts";
import { Cancellation } from "../../tools/cancellation.ts";
import { failureText } from "../../tools/errors.ts";
import {
  INTERNAL_ERROR,
  INVALID_PARAMS,
  METHOD_NOT_FOUND,
  MISSING_CLIENT_CAPABILITY,
  SERVER_INFO_META_KEY,
} from "../../tools/protocol.ts";
import { logIfUnrecorded } from "../../tools/record.ts";
import type { Exchange } from "./exchange.ts";
import { findMethod } from "./methods.ts";
import { Reply } from "./reply.ts";
import type { Result } from "./result.ts";
import { isProtocolError, ProtocolError } from "./rpc-error.ts";
import { serverInfo } from "./server-info.ts";

/** A legacy client would take a 404 for a lost session, so it gets every error with 200. */
const MODERN_STATUSES = new Map([
  [METHOD_NOT_FOUND, 404],
  [MISSING_CLIENT_CAPABILITY, 400],
]);

export function answer(exchange: Exchange, request: JSONRPCRequest): Promise<Response> {
  const isModern = exchange.era === "modern";
  // The 2026 era cancels by closing the connection. In the 2025 era that must not cancel; a notification does.
  const cancellation = Cancellation.following(exchange.authed.request.signal, isModern);
  return new Promise((respond) => {
    const reply = new Reply(request.id, cancellation, respond);
    if (!isModern) cancellation.onCallerGone(() => reply.endUnanswered());
    void serve(exchange, request, reply);
  });
}

async function serve(exchange: Exchange, { method: name, params = {} }: JSONRPCRequest, reply: Reply): Promise<void> {
  try {
    const method = findMethod(exchange, name);
    if (!method) throw new ProtocolError(METHOD_NOT_FOUND, "Method not found");
    reply.end(`"result":${encode(exchange, await method.serve(exchange, params, reply), method.ttlMs)}`);
  } catch (thrown) {
    const error = errorOf(thrown);
    reply.end(`"error":${stringifyJson(error)}`, exchange.era === "modern" ? MODERN_STATUSES.get(error.code) : 200);
  }
}

function encode({ era, authed }: Exchange, { members, meta, isInputRequired }: Result, ttlMs?: number): string {
  const parts = members === "" ? "" : `${members},`;
  if (era === "legacy") return meta ? `{${parts}"_meta":${stringifyJson(meta)}}` : `{${members}}`;
  // Results differ by key, so no cache may share them.
  const caching = ttlMs === undefined ? "" : `"ttlMs":${ttlMs},"cacheScope":"private",`;
  const type = isInputRequired ? "input_required" : "complete";
  return `{${parts}${caching}"resultType":"${type}","_meta":${stampedMeta(authed.runtime.settings, meta)}}`;
}

const bareStamps = new WeakMap<Settings, string>();

/** A modern result names its server. */
function stampedMeta(settings: Settings, meta: JsonObject | undefined): string {
  const known = meta ? undefined : bareStamps.get(settings);
  if (known) return known;
  const text = stringifyJson({ ...meta, [SERVER_INFO_META_KEY]: serverInfo(settings) });
  if (!meta) bareStamps.set(settings, text);
  return text;
}

/** Only an error that was worded for the caller keeps its text. */
function errorOf(error: unknown): { code: number; message: string; data?: unknown } {
  if (isProtocolError(error)) return { code: error.code, message: error.message, data: error.data };
  logIfUnrecorded(error);
  return { code: toHttpError(error).status >= 500 ? INTERNAL_ERROR : INVALID_PARAMS, message: failureText(error) };
}
