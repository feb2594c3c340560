// tools/call: translates between MCP and the call function.
import {
  type CallToolRequest,
  type CallToolResult,
  INVALID_PARAMS,
  type InputRequest,
  type InputRequiredResult,
  inputRequired,
  ProtocolError,
  type ServerContext,
  TRACEPARENT_META_KEY,
} from "@modelcontextprotocol/server";
import * as z from "zod";
import { sha256Hex } from "../../platform/digest.ts";
import { canonicalJson } from "../../platform/json.ts";
import { issueToken, readToken } from "../../platform/signing.ts";
import { MINUTE_MS } from "../../platform/time.ts";
import { type Channel, callTool } from "../../tools/call.ts";
import type { Cancellation } from "../../tools/cancellation.ts";
import { QuestionPending } from "../../tools/conversation.ts";
import { failureText } from "../../tools/errors.ts";
import { ToolResult } from "../../tools/result.ts";
import type { Exchange } from "./exchange.ts";

const ANSWER_WITHIN_MS = 30 * MINUTE_MS;
const QUESTION_KEY = "question";

/** The answers so far travel with the client, signed and bound to one builder's one call. */
const requestState = z.object({ call: z.string(), answers: z.array(z.unknown()) });

type Params = CallToolRequest["params"];
type McpRequest = ServerContext["mcpReq"];
/** The way back to the client, and the answers that a repeated call brings. */
type Peer = Pick<McpRequest, "notify" | "log"> & Partial<Pick<McpRequest, "requestState" | "inputResponses">>;

type SdkResult = CallToolResult | InputRequiredResult;

export function toSdkResult(result: ToolResult | SdkResult): SdkResult {
  return result instanceof ToolResult ? { content: result.content, structuredContent: result.structured } : result;
}

export async function serveToolCall(
  exchange: Exchange,
  params: Params,
  cancellation: Cancellation,
  peer: Peer,
): Promise<ToolResult | SdkResult> {
  const { authed, catalog } = exchange;
  const answers = exchange.asking === "in-result" ? await answersSoFar(exchange, params, peer) : undefined;
  try {
    const entry = await catalog.find(authed, "tools", params.name);
    if (!entry)
      throw new ProtocolError(
        INVALID_PARAMS,
        `Unknown tool: ${params.name.slice(0, 100)}. tools/list shows this key's tools.`,
      );
    const channel = channelOf(exchange, params, cancellation, peer);
    const call = (given?: readonly unknown[]): Promise<ToolResult> =>
      callTool(authed, entry, params.arguments, { ...channel, answers: given });
    const { asking } = exchange;
    return typeof asking === "function"
      ? await callAsking(call, (question) => asking(question, cancellation.signal))
      : await call(answers);
  } catch (error) {
    if (error instanceof ProtocolError) throw error;
    if (!(error instanceof QuestionPending))
      return { isError: true, content: [{ type: "text", text: failureText(error) }] };
    const state = { call: await fingerprint(exchange, params), answers };
    return inputRequired({
      inputRequests: { [QUESTION_KEY]: error.question },
      requestState: await issueToken(authed.runtime.settings, "request-state", state, Date.now() + ANSWER_WITHIN_MS),
    });
  }
}

/** Plays the 2026 client's part for a client that can be asked directly: each answer runs the call again. */
async function callAsking(
  call: (answers: readonly unknown[]) => Promise<ToolResult>,
  ask: (question: InputRequest) => Promise<unknown>,
): Promise<ToolResult> {
  const answers: unknown[] = [];
  for (;;) {
    try {
      return await call(answers);
    } catch (error) {
      if (!(error instanceof QuestionPending)) throw error;
      answers.push(await ask(error.question));
    }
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

async function answersSoFar(exchange: Exchange, params: Params, peer: Peer): Promise<unknown[]> {
  const token = peer.requestState?.();
  if (typeof token !== "string") return [];
  const state = await readToken(exchange.authed.runtime.settings, "request-state", token, requestState);
  if (state?.call !== (await fingerprint(exchange, params))) {
    throw new ProtocolError(INVALID_PARAMS, "Invalid or expired requestState. Make the call again without it.");
  }
  const latest = peer.inputResponses?.[QUESTION_KEY];
  return latest === undefined ? state.answers : [...state.answers, latest];
}

function fingerprint({ authed }: Exchange, params: Params): Promise<string> {
  return sha256Hex(canonicalJson([authed.caller.builder_id, params.name, params.arguments ?? {}]));
}
