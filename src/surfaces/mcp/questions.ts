// Carries a handler's questions to the client and brings back the answers, in whichever way the connection allows.
import type { ClientCapabilities, InputRequest } from "@modelcontextprotocol/server";
import * as z from "zod";
import { sha256Hex } from "../../platform/digest.ts";
import { canonicalJson, isJsonObject, type JsonObject } from "../../platform/json.ts";
import { issueToken, readToken } from "../../platform/signing.ts";
import { MINUTE_MS } from "../../platform/time.ts";
import {
  type Answers,
  capabilitiesIn,
  DEFAULT_QUESTION_NAME,
  MissingCapability,
  type OpenQuestion,
  QuestionPending,
  questionId,
} from "../../tools/conversation.ts";
import { INVALID_PARAMS, MISSING_CLIENT_CAPABILITY } from "../../tools/protocol.ts";
import { askClient } from "./client-requests.ts";
import type { Exchange } from "./exchange.ts";
import type { Reply } from "./reply.ts";
import { type Result, resultOf } from "./result.ts";
import { ProtocolError } from "./rpc-error.ts";

const ANSWER_WITHIN_MS = 30 * MINUTE_MS;

type Run = (answers: Answers | undefined) => Promise<Result>;
type Replies = Record<string, unknown>;

/** The answers so far travel with the client, signed and bound to one builder's one call. */
const requestState = z.union([
  z.object({
    call: z.string(),
    replies: z.record(z.string(), z.unknown()),
    /** The id of each open question, by its key in `inputRequests`. */
    open: z.record(z.string(), z.string()),
  }),
  // As version 0.1.0 wrote it, with one unnamed question to a round.
  z.object({ call: z.string(), answers: z.array(z.unknown()) }).transform(({ call, answers }) => ({
    call,
    replies: Object.fromEntries(answers.map((answer, turn) => [questionId(DEFAULT_QUESTION_NAME, turn), answer])),
    open: { [DEFAULT_QUESTION_NAME]: questionId(DEFAULT_QUESTION_NAME, answers.length) },
  })),
]);

/** `subject` is what tells this call from the builder's others: its name and arguments. */
export function withQuestions(
  exchange: Exchange,
  subject: readonly unknown[],
  params: JsonObject,
  reply: Reply,
  run: Run,
): Promise<Result> {
  const { authed, era, session, holdsSessions, canStream } = exchange;
  if (era === "modern") return askInResult(exchange, subject, params, run);
  if (!session || !holdsSessions || !canStream) return run(undefined);
  return askAtOnce(
    (replies) => run({ offered: session.clientCapabilities, replies }),
    (question) => askClient(authed.runtime.env, session, reply, question),
  );
}

async function askInResult(
  { authed, capabilities = {} }: Exchange,
  subject: readonly unknown[],
  { requestState: token, inputResponses }: JsonObject,
  run: Run,
): Promise<Result> {
  const { settings } = authed.runtime;
  const fingerprint = (): Promise<string> => sha256Hex(canonicalJson([authed.caller.builder_id, ...subject]));
  const state = typeof token === "string" ? await readToken(settings, "request-state", token, requestState) : undefined;
  if (token !== undefined && state?.call !== (await fingerprint())) {
    throw new ProtocolError(INVALID_PARAMS, "Invalid or expired requestState. Make the call again without it.");
  }
  const replies: Replies = {
    ...state?.replies,
    ...(isJsonObject(inputResponses) && byId(inputResponses, state?.open)),
  };

  try {
    return await run({ offered: capabilitiesIn(capabilities), replies });
  } catch (error) {
    if (error instanceof MissingCapability) throw missing(error.required);
    if (!(error instanceof QuestionPending)) throw error;
    const asked = [...byKey(error.questions)];
    const requests = await Promise.all(asked.map(async ([key, { request }]) => [key, await request()] as const));
    for (const [, request] of requests) assertTakes(capabilities, request);
    const open = Object.fromEntries(asked.map(([key, { id }]) => [key, id]));
    const next = { call: await fingerprint(), replies, open };
    const fields = {
      inputRequests: Object.fromEntries(requests),
      requestState: await issueToken(settings, "request-state", next, Date.now() + ANSWER_WITHIN_MS),
    };
    return { ...resultOf(fields), isInputRequired: true };
  }
}

/** `open` is absent for a request that brings no state. */
function byId(responses: JsonObject, open?: Record<string, string>): Replies {
  const replies: Replies = {};
  const ids = new Map(Object.entries(open ?? {}));
  for (const [key, response] of Object.entries(responses)) {
    // With no state, only a name that the handler chose can say which question is meant.
    const id = open || key === DEFAULT_QUESTION_NAME ? ids.get(key) : questionId(key, 0);
    // An answer in a wrapper, as a draft of the revision had it, counts as none. The question is then asked again.
    const isBare = isJsonObject(response) && !("method" in response || "result" in response);
    if (id !== undefined && isBare) replies[id] = response;
  }
  return replies;
}

function assertTakes(declared: ClientCapabilities, request: InputRequest): void {
  const offered = capabilitiesIn(declared);
  if (request.method === "elicitation/create" && !offered.includes("elicitation"))
    throw missing({ elicitation: { form: {} } });
  if (request.method === "roots/list" && !offered.includes("roots")) throw missing({ roots: {} });
  if (request.method !== "sampling/createMessage") return;
  const usesTools = request.params.tools !== undefined || request.params.toolChoice !== undefined;
  if (usesTools ? !declared.sampling?.tools : !declared.sampling)
    throw missing({ sampling: usesTools ? { tools: {} } : {} });
}

function missing(requiredCapabilities: ClientCapabilities): ProtocolError {
  const message = `Missing required client capabilities: ${Object.keys(requiredCapabilities).join(", ")}`;
  return new ProtocolError(MISSING_CLIENT_CAPABILITY, message, { requiredCapabilities });
}

/** Each under its name, numbered where a round has several of one name. */
function byKey(questions: readonly OpenQuestion[]): Map<string, OpenQuestion> {
  const keyed = new Map<string, OpenQuestion>();
  for (const question of questions) {
    let key = question.name;
    for (let number = 2; keyed.has(key); number += 1) key = `${question.name}_${number}`;
    keyed.set(key, question);
  }
  return keyed;
}

/** Plays the 2026 client's part for a client that can be asked directly: each round of answers runs the call again. */
async function askAtOnce(
  run: (replies: Replies) => Promise<Result>,
  ask: (question: InputRequest) => Promise<unknown>,
): Promise<Result> {
  const replies: Replies = {};
  for (;;) {
    try {
      return await run({ ...replies });
    } catch (error) {
      if (!(error instanceof QuestionPending)) throw error;
      // In turn, since few clients can show two forms at once.
      for (const { id, request } of error.questions) replies[id] = await ask(await request());
    }
  }
}
