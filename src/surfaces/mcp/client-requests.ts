// Server-initiated requests in a held 2025 session. The question goes out on the call's own stream, and the answer
// comes back as another POST, perhaps to another isolate.

import type { InputRequest, JSONRPCResponse } from "@modelcontextprotocol/server";
import * as z from "zod";
import { randomId } from "../../platform/digest.ts";
import type { Env } from "../../platform/env.ts";
import { parseJson } from "../../platform/json.ts";
import { MINUTE_MS } from "../../platform/time.ts";
import { type ClientCapability, MissingCapability } from "../../tools/conversation.ts";
import { ToolError } from "../../tools/errors.ts";
import { relayOf } from "../../tools/subscriptions/relay.ts";
import type { Reply } from "./reply.ts";
import type { Session } from "./sessions.ts";

const ANSWER_WITHIN_MS = 10 * MINUTE_MS;

const NEEDED_FOR: Record<InputRequest["method"], ClientCapability> = {
  "elicitation/create": "elicitation",
  "sampling/createMessage": "sampling",
  "roots/list": "roots",
};

const answered = z.object({ result: z.looseObject({}) });

export async function askClient(env: Env, session: Session, reply: Reply, question: InputRequest): Promise<unknown> {
  const capability = NEEDED_FOR[question.method];
  if (!session.clientCapabilities.includes(capability)) throw new MissingCapability({ [capability]: {} });
  if (reply.cancellation.callerHasGone) throw new ToolError("The client has gone, and cannot be asked.", 499);
  const id = randomId("ask");
  const relay = relayOf(env, session.nonce);
  reply.send({ id, ...question });
  let isWaiting = true;
  // The relay is billed while anyone waits on it.
  reply.cancellation.onCallerGone(() => void (isWaiting && relay.deliver(id, "").catch(() => undefined)));
  const received = await relay.receive(id, ANSWER_WITHIN_MS).finally(() => {
    isWaiting = false;
  });
  if (received === undefined) throw new ToolError("The question was not answered within ten minutes.", 504);
  const answer = answered.safeParse(parseJson(received)).data;
  if (!answer) throw new ToolError("The client could not answer the question.", 422);
  return answer.result;
}

export function deliverAnswer(env: Env, session: Session, answer: JSONRPCResponse): Promise<void> {
  return relayOf(env, session.nonce).deliver(String(answer.id), JSON.stringify(answer));
}
