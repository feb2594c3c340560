// tools/call: translates between MCP and the call function.

import { isJsonObject, type JsonObject, stringifyJson } from "../../platform/json.ts";
import { type Channel, callTool } from "../../tools/call.ts";
import { failureText } from "../../tools/errors.ts";
import { INVALID_PARAMS, LOG_LEVELS } from "../../tools/protocol.ts";
import { logIfUnrecorded } from "../../tools/record.ts";
import type { ToolResult } from "../../tools/result.ts";
import { watchForCancel } from "./cancel-notification.ts";
import type { Exchange } from "./exchange.ts";
import { resolveCall } from "./offered-tools.ts";
import { withQuestions } from "./questions.ts";
import type { Reply } from "./reply.ts";
import { type Result, resultOf } from "./result.ts";
import { isProtocolError, ProtocolError } from "./rpc-error.ts";

export async function serveToolCall(exchange: Exchange, params: JsonObject, reply: Reply): Promise<Result> {
  const { authed, session, holdsSessions } = exchange;
  const { name, arguments: sent } = params;
  if (typeof name !== "string" || (sent !== undefined && !isJsonObject(sent)))
    throw new ProtocolError(INVALID_PARAMS, "Invalid params. name must be a tool's name, and arguments an object.");
  // For as long as the call runs, which may be longer than its connection lasts.
  const stopWatching = session && watchForCancel(authed.runtime, session, holdsSessions, reply);
  try {
    const { entry, given } = await resolveCall(exchange, name, sent);
    return await withQuestions(exchange, [entry.item.name, given ?? {}], params, reply, (answers) =>
      callTool(authed, entry, given, channelOf(exchange, params, reply, answers)).then(toResult),
    );
  } catch (error) {
    if (isProtocolError(error)) throw error;
    logIfUnrecorded(error);
    return resultOf({ isError: true, content: [{ type: "text", text: failureText(error) }] });
  } finally {
    stopWatching?.();
  }
}

/** The structured result is JSON already, and goes in without being parsed. */
function toResult({ content, json, meta }: ToolResult): Result {
  const structured = json === undefined ? "" : `,"structuredContent":${json}`;
  return { members: `"content":${stringifyJson(content)}${structured}`, meta };
}

function channelOf(
  { canStream, logLevel }: Exchange,
  { _meta }: JsonObject,
  reply: Reply,
  answers: Channel["answers"],
): Channel {
  const { progressToken, traceparent }: JsonObject = isJsonObject(_meta) ? _meta : {};
  const channel: Channel = { cancellation: reply.cancellation, answers, traceparent };
  if (canStream && progressToken !== undefined) {
    channel.progress = async (progress, total, message) =>
      reply.send({ method: "notifications/progress", params: { progressToken, progress, total, message } });
  }
  if (canStream && logLevel !== undefined) {
    channel.log = async (level, data) => {
      if (LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(logLevel))
        reply.send({ method: "notifications/message", params: { level, data } });
    };
  }
  return channel;
}
