// A handler's questions to the client. The first time a question is reached the call ends with it; the client then
// repeats the call with the answers so far, and the handler runs again from its start.
import {
  type CreateMessageRequestParams,
  type CreateMessageResult,
  type ElicitRequestFormParams,
  fromJsonSchema,
  type InputRequest,
  inputRequired,
  inputResponse,
  isSpecType,
} from "@modelcontextprotocol/server";
import { describeIssues } from "../platform/errors.ts";
import type { JsonObject } from "../platform/json.ts";
import { ToolError } from "./errors.ts";
import type { Schema } from "./schema.ts";

const MAX_QUESTIONS = 20;

export type Answer<Content> = { action: "accept"; content: Content } | { action: "decline" | "cancel" };
export type FormSchema = ElicitRequestFormParams["requestedSchema"];

export type Answers = readonly unknown[];
/** What a handler's context has for asking. */
export type Questions = Pick<Conversation, "ask" | "sample">;

/** Ends a call that cannot go on until the client answers. */
export class QuestionPending extends Error {
  readonly question: InputRequest;

  constructor(question: InputRequest) {
    super("The call is waiting for the client's answer.");
    this.question = question;
  }
}

export class Conversation {
  /** Kept as well as thrown, so that a handler which catches everything cannot lose the question. */
  pending?: QuestionPending;
  readonly #answers?: Answers;
  #asked = 0;

  /** `answers` is undefined where the caller cannot be asked anything. */
  constructor(answers: Answers | undefined) {
    this.#answers = answers;
  }

  get hasBegun(): boolean {
    return this.#asked > 0;
  }

  get questions(): Questions {
    return { ask: this.ask.bind(this), sample: this.sample.bind(this) };
  }

  async ask<Content = JsonObject>(
    message: string,
    form: Schema<unknown, Content> | FormSchema,
  ): Promise<Answer<Content>> {
    const reply = this.#answerTo(inputRequired.elicit({ message, requestedSchema: form }));
    const answer = inputResponse({ reply }, "reply");
    if (answer.kind !== "elicit") throw new ToolError("The client's reply is not an answer to the question.");
    if (answer.action !== "accept") return { action: answer.action };
    const schema = isSchema(form) ? form : fromJsonSchema<Content>(form as JsonObject);
    const checked = await schema["~standard"].validate(answer.content ?? {});
    if (checked.issues) throw new ToolError(`The answer does not fit the question. ${describeIssues(checked)}`);
    return { action: "accept", content: checked.value };
  }

  async sample(request: CreateMessageRequestParams): Promise<CreateMessageResult> {
    const reply = this.#answerTo(inputRequired.createMessage(request));
    if (!isSpecType.CreateMessageResult(reply)) throw new ToolError("The client's reply is not a model's message.");
    return reply;
  }

  #answerTo(question: InputRequest): unknown {
    if (!this.#answers) {
      throw new ToolError(
        "This tool has a question to ask, which this connection cannot carry. Call it from an MCP client that supports questions.",
        422,
      );
    }
    const position = this.#asked++;
    if (position < this.#answers.length) return this.#answers[position];
    if (position >= MAX_QUESTIONS) throw new Error(`A call is limited to ${MAX_QUESTIONS} questions.`);
    this.pending ??= new QuestionPending(question);
    throw this.pending;
  }
}

function isSchema<Content>(form: Schema<unknown, Content> | FormSchema): form is Schema<unknown, Content> {
  return "~standard" in form;
}
