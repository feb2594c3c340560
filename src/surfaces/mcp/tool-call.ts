// tools/call: translates between MCP and the call function.

import {
  type CallToolRequest,
  type CallToolResult,
  type InputRequiredResult,
  ProtocolError,
  type RequestId,
  type ServerContext,
  TRACEPARENT_META_KEY,
} from "@modelcontextprotocol/server";
import { type Channel, callTool } from "../../tools/call.ts";
import type { Cancellation } from "../../tools/cancellation.ts";
import { failureText } from "../../tools/errors.ts";
import { ToolResult } from "../../tools/result.ts";
import { watchForCancel } from "./cancel-notification.ts";
import type { Exchange } from "./exchange.ts";
import { resolveCall } from "./offered-tools.ts";
import { type Answering, withQuestions } from "./questions.ts";

type Params = CallToolRequest["params"];
type McpRequest = ServerContext["mcpReq"];
/** The way back to the client, and the answers that a repeated call brings. */
type Peer = Pick<McpRequest, "notify" | "log"> & Answering;

type SdkResult = CallToolResult | InputRequiredResult;

export function toSdkResult(result: ToolResult | SdkResult): SdkResult {
  return result instanceof ToolResult
    ? { content: result.content, structuredContent: result.structured, _meta: result.meta }
    : result;
}

export async function serveToolCall(
  exchange: Exchange,
  id: RequestId,
  params: Params,
  cancellation: Cancellation,
  peer: Peer,
): Promise<ToolResult | SdkResult> {
  const { authed, session, holdsSessions } = exchange;
  // For as long as the call runs, which may be longer than its connection lasts.
  const stopWatching =
    session && watchForCancel(authed.runtime, session, holdsSessions, id, () => cancellation.cancel());
  try {
    const { entry, given } = await resolveCall(exchange, params.name, params.arguments);
    const channel = channelOf(exchange, params, cancellation, peer);
    return await withQuestions(exchange, [entry.item.name, given ?? {}], peer, (answers) =>
      callTool(authed, entry, given, { ...channel, answers }),
    );
  } catch (error) {
    if (error instanceof ProtocolError) throw error;
    return { isError: true, content: [{ type: "text", text: failureText(error) }] };
  } finally {
    stopWatching?.();
  }
}

function channelOf(
  { canStream, wantsLog }: Exchange,
  { _meta }: Params,
  cancellation: Cancellation,
  peer: Peer,
): Channel {
  const channel: Channel = { cancellation, traceparent: _meta?.[TRACEPARENT_META_KEY] };
  if (!canStream) return channel;
  // A notification that cannot be delivered, because the client has gone, must not fail the handler.
  const undelivered = (): void => undefined;
  const progressToken = _meta?.progressToken;
  if (progressToken !== undefined) {
    channel.progress = (progress, total, message) =>
      peer
        .notify({ method: "notifications/progress", params: { progressToken, progress, total, message } })
        .catch(undelivered);
  }
  channel.log = async (level, data) => {
    if (wantsLog(level)) await peer.log(level, data).catch(undelivered);
  };
  return channel;
}
