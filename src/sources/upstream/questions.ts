// Passes an upstream's questions on to the caller, and tells the upstream which kinds the caller takes.
import { type ClientCapabilities, isSpecType, type JSONRPCRequest } from "@modelcontextprotocol/server";
import type { JsonObject } from "../../platform/json.ts";
import { CLIENT_CAPABILITIES, type Questions } from "../../tools/conversation.ts";
import { BadReply } from "./failure.ts";

export interface Asker {
  capabilities: ClientCapabilities;
  /** `name` is the question's key in the 2026 era. If this throws, the call ends with that error. */
  answer(question: Pick<JSONRPCRequest, "method" | "params">, name?: string): Promise<JsonObject>;
}

export const EVERY_KIND = { elicitation: { form: {} }, sampling: {}, roots: {} } satisfies ClientCapabilities;

export function askerFor(caller: Questions): Asker {
  const offered = CLIENT_CAPABILITIES.filter(caller.canAsk);
  return {
    capabilities: Object.fromEntries(offered.map((kind) => [kind, EVERY_KIND[kind]])),
    async answer({ method, params }, name) {
      if (method === "elicitation/create" && isSpecType.ElicitRequestFormParams(params)) {
        return caller.ask(params.message, params.requestedSchema, { name });
      }
      if (method === "sampling/createMessage" && isSpecType.CreateMessageRequestParams(params)) {
        const { _meta, ...request } = params;
        return caller.sample(request, { name });
      }
      if (method === "roots/list") return { roots: await caller.roots({ name }) };
      throw new BadReply("asked a kind of question that the gateway does not pass on");
    },
  };
}
