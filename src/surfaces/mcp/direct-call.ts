// Making an SDK server and transport costs more than most tools do. So a tools/call that the SDK has found well formed
// starts without them, and a plain result is sent as it is. Once the call needs more, to notify, to ask or to fail in
// JSON-RPC's terms, an SDK server is made after all and adopts it in mid-flight.
import type { JSONRPCRequest, RequestId, ServerContext } from "@modelcontextprotocol/server";
import * as z from "zod";
import { isJsonObject, type JsonObject, jsonResponse } from "../../platform/json.ts";
import { Cancellation } from "../../tools/cancellation.ts";
import { ToolResult } from "../../tools/result.ts";
import { type Exchange, watchConnection } from "./exchange.ts";
import { serveToolCall, toSdkResult } from "./tool-call.ts";

const jsonObject = z.custom<JsonObject>(isJsonObject);
/** Strict, so that any other parameter is left to the SDK. */
const plainParams = z.strictObject({
  name: z.string(),
  arguments: jsonObject.optional(),
  _meta: jsonObject.optional(),
});

/** `eraFields` are those that the request's revision adds to every result. */
export function serveDirectly(
  exchange: Exchange,
  { id, method, params }: JSONRPCRequest,
  eraFields: JsonObject,
  serveBySdk: (exchange: Exchange) => Promise<Response>,
): Promise<Response> {
  const call = method === "tools/call" ? plainParams.safeParse(params).data : undefined;
  if (!call) return serveBySdk(exchange);

  const { authed } = exchange;
  const response = Promise.withResolvers<Response>();
  const cancellation = new Cancellation();
  watchConnection(exchange, cancellation, authed.request.signal);
  // A 2025 request that is cancelled gets no reply.
  if (!exchange.disconnectCancels)
    cancellation.onCallerGone(() => response.resolve(new Response(null, { status: 202 })));

  let adoption: Promise<ServerContext["mcpReq"] | undefined> | undefined;
  const handOver = (): Promise<ServerContext["mcpReq"] | undefined> => {
    adoption ??= new Promise((adopted) => {
      // With nobody to send to, no server adopts the call, and the handler must not wait for one.
      cancellation.onCallerGone(() => adopted(undefined));
      if (cancellation.callerHasGone && !exchange.disconnectCancels) return;
      const adopt: Exchange["adopt"] = ({ mcpReq }) => {
        watchConnection(exchange, cancellation, mcpReq.signal);
        adopted(mcpReq);
        return outcome.then(toSdkResult);
      };
      response.resolve(serveBySdk({ ...exchange, adopt, cancellation }));
    });
    return adoption;
  };

  const outcome = serveToolCall(exchange, id, call, cancellation, {
    notify: async (notification) => (await handOver())?.notify(notification),
    log: async (level, data) => (await handOver())?.log(level, data),
  });
  outcome.then((result) => {
    const isPlain = result instanceof ToolResult && result.content.every(({ type }) => type === "text");
    if (adoption || !isPlain) return void handOver();
    response.resolve(replyTo(id, result, eraFields));
  }, handOver);
  return response.promise;
}

/** The structured result is JSON already, and goes in without being parsed. */
function replyTo(id: RequestId, { content, json, meta }: ToolResult, eraFields: JsonObject): Response {
  const fields = JSON.stringify({
    content,
    ...eraFields,
    ...(meta && { _meta: { ...meta, ...Object(eraFields._meta) } }),
  }).slice(1, -1);
  const structured = json === undefined ? "" : `,"structuredContent":${json}`;
  return jsonResponse(`{"result":{${fields}${structured}},"jsonrpc":"2.0","id":${JSON.stringify(id)}}`);
}
