// Passes an upstream's questions on to the caller, and tells the upstream which kinds the caller takes. It brings the
// SDK, so it is loaded only for a tool or a prompt that may ask.
import { type ClientCapabilities, isSpecType, type JSONRPCRequest } from "@modelcontextprotocol/server";
import * as z from "zod";
import type { JsonObject } from "../../platform/json.ts";
import { CLIENT_CAPABILITIES, MissingCapability, type Questions } from "../../tools/conversation.ts";
import { MISSING_CLIENT_CAPABILITY } from "../../tools/protocol.ts";
import { BadReply } from "./failure.ts";
import { EVERY_KIND } from "./shapes.ts";

export interface Asker {
  capabilities: ClientCapabilities;
  /** `name` is the question's key in the 2026 era. If this throws, the call ends with that error. */
  answer(question: Pick<JSONRPCRequest, "method" | "params">, name?: string): Promise<JsonObject>;
  /** The server was told what the caller offers, so what it finds missing is the caller's to supply. */
  missingIn(error: unknown): MissingCapability | undefined;
}

const missingCapability = z.object({
  code: z.literal(MISSING_CLIENT_CAPABILITY),
  data: z.object({ requiredCapabilities: z.record(z.string(), z.record(z.string(), z.json())) }),
});

export function askerFor(caller: Questions): Asker {
  const offered = CLIENT_CAPABILITIES.filter(caller.canAsk);
  return {
    capabilities: Object.fromEntries(offered.map((kind) => [kind, EVERY_KIND[kind]])),
    missingIn(error) {
      const required = missingCapability.safeParse(error).data?.data.requiredCapabilities;
      return required && new MissingCapability(required);
    },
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
