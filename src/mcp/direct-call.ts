// Making an SDK server and transport costs more than most tools do. So a tools/call that the SDK has found well formed
// starts without them, and a plain result is sent as it is. Once the call needs more, to notify, to ask or to fail in
// JSON-RPC's terms, an SDK server is made after all and adopts it in mid-flight.
import {
  type CallToolResult,
  type InputRequiredResult,
  isInputRequiredResult,
  type JSONRPCRequest,
  type ServerContext,
} from "@modelcontextprotocol/server";
import { z } from "zod";
import { isJsonObject, type JsonObject } from "../platform/json.ts";
import { watchForCancel } from "./cancellation.ts";
import type { Exchange } from "./exchange.ts";
import { serveToolCall } from "./tool-call.ts";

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

  const { visit, session } = exchange;
  const response = Promise.withResolvers<Response>();
  const cancellation = new AbortController();
  const cancel = (): void => {
    // A cancelled request gets no reply.
    response.resolve(new Response(null, { status: 202 }));
    cancellation.abort();
  };
  onAbort(visit.request.signal, cancel);
  const stopWatching = session && watchForCancel(visit.runtime, session, false, id, cancel);

  let adoption: Promise<ServerContext["mcpReq"]> | undefined;
  const handOver = (): Promise<ServerContext["mcpReq"]> => {
    adoption ??= new Promise((adopted) => {
      stopWatching?.();
      const adopt: Exchange["adopt"] = ({ mcpReq }) => {
        onAbort(mcpReq.signal, cancel);
        adopted(mcpReq);
        return outcome;
      };
      response.resolve(serveBySdk({ ...exchange, adopt }));
    });
    return adoption;
  };

  const outcome = serveToolCall(exchange, call, {
    signal: cancellation.signal,
    notify: async (notification) => (await handOver()).notify(notification),
    log: async (level, data) => (await handOver()).log(level, data),
  });
  outcome
    .then((result) => {
      if (adoption || !isPlain(result)) return void handOver();
      stopWatching?.();
      response.resolve(Response.json({ result: { ...result, ...eraFields }, jsonrpc: "2.0", id }));
    })
    .catch(handOver);
  return response.promise;
}

function isPlain(result: CallToolResult | InputRequiredResult): boolean {
  return !isInputRequiredResult(result) && result.content.every(({ type }) => type === "text");
}

function onAbort(signal: AbortSignal, act: () => void): void {
  if (signal.aborted) act();
  else signal.addEventListener("abort", act);
}
