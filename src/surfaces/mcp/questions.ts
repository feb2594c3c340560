// Carries a handler's questions to the client and brings back the answers, in whichever way the connection allows.
import {
  INVALID_PARAMS,
  type InputRequest,
  type InputRequiredResult,
  inputRequired,
  MissingRequiredClientCapabilityError,
  ProtocolError,
  type ServerContext,
} from "@modelcontextprotocol/server";
import * as z from "zod";
import { sha256Hex } from "../../platform/digest.ts";
import { canonicalJson } from "../../platform/json.ts";
import { issueToken, readToken } from "../../platform/signing.ts";
import { MINUTE_MS } from "../../platform/time.ts";
import {
  type Answers,
  DEFAULT_QUESTION_NAME,
  MissingCapability,
  type OpenQuestion,
  QuestionPending,
  questionId,
} from "../../tools/conversation.ts";
import type { Exchange } from "./exchange.ts";

const ANSWER_WITHIN_MS = 30 * MINUTE_MS;

/** What a repeated request brings, and the signal of its connection. */
export type Answering = Partial<Pick<ServerContext["mcpReq"], "requestState" | "inputResponses" | "signal">>;
type Run<Result> = (answers: Answers | undefined) => Promise<Result>;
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
export function withQuestions<Result>(
  exchange: Exchange,
  subject: readonly unknown[],
  request: Answering,
  run: Run<Result>,
): Promise<Result | InputRequiredResult> {
  const { asking, clientCapabilities: offered } = exchange;
  if (asking === undefined) return run(undefined);
  if (asking === "in-result") return askInResult(exchange, subject, request, run);
  return askAtOnce(
    (replies) => run({ offered, replies }),
    (question) => asking(question, request.signal),
  );
}

async function askInResult<Result>(
  { authed, clientCapabilities: offered }: Exchange,
  subject: readonly unknown[],
  request: Answering,
  run: Run<Result>,
): Promise<Result | InputRequiredResult> {
  const { settings } = authed.runtime;
  const fingerprint = (): Promise<string> => sha256Hex(canonicalJson([authed.caller.builder_id, ...subject]));
  const token = request.requestState?.();
  const state = typeof token === "string" ? await readToken(settings, "request-state", token, requestState) : undefined;
  if (typeof token === "string" && state?.call !== (await fingerprint())) {
    throw new ProtocolError(INVALID_PARAMS, "Invalid or expired requestState. Make the call again without it.");
  }

  const replies: Replies = { ...state?.replies };
  const open = new Map(Object.entries(state?.open ?? {}));
  for (const [key, reply] of Object.entries(request.inputResponses ?? {})) {
    // With no state, only a name that the handler chose can say which question is meant.
    const id = state || key === DEFAULT_QUESTION_NAME ? open.get(key) : questionId(key, 0);
    if (id !== undefined) replies[id] = reply;
  }

  try {
    return await run({ offered, replies });
  } catch (error) {
    if (error instanceof MissingCapability)
      throw new MissingRequiredClientCapabilityError({ requiredCapabilities: error.required });
    if (!(error instanceof QuestionPending)) throw error;
    const asked = [...byKey(error.questions)];
    const next = {
      call: await fingerprint(),
      replies,
      open: Object.fromEntries(asked.map(([key, { id }]) => [key, id])),
    };
    return inputRequired({
      inputRequests: Object.fromEntries(asked.map(([key, question]) => [key, question.request])),
      requestState: await issueToken(settings, "request-state", next, Date.now() + ANSWER_WITHIN_MS),
    });
  }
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
async function askAtOnce<Result>(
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
      for (const { id, request } of error.questions) replies[id] = await ask(request);
    }
  }
}
