// A handler's questions to the client. A run ends at the first questions that have no answer yet; the client then
// repeats the call with the answers so far, and the handler runs again from its start.
import type {
  ClientCapabilities,
  CreateMessageRequestParams,
  CreateMessageResult,
  InputRequest,
  Root,
} from "@modelcontextprotocol/server";
import type { JsonObject } from "../platform/json.ts";
import { ToolError } from "./errors.ts";
import type { Answer, FormSchema } from "./forms.ts";
import type { Schema } from "./schema.ts";

export type { Answer };

/** It needs the SDK. */
const loadForms = () => import("./forms.ts");

const MAX_QUESTIONS = 20;
export const DEFAULT_QUESTION_NAME = "question";

/** What a client can be asked, by the names under which it declares them. */
export const CLIENT_CAPABILITIES = ["elicitation", "sampling", "roots"] as const;
export type ClientCapability = (typeof CLIENT_CAPABILITIES)[number];

export interface QuestionOptions {
  /** Its key in `inputRequests`. Questions of one name get their answers in the order in which they are asked. */
  name?: string;
}

/** What a handler's context has for asking. Questions that are awaited together reach the client together. */
export interface Questions {
  /** Shows the user a form. */
  ask<Content = JsonObject>(
    message: string,
    form: Schema<unknown, Content> | FormSchema,
    options?: QuestionOptions,
  ): Promise<Answer<Content>>;
  /** Asks the client's model. */
  sample(request: CreateMessageRequestParams, options?: QuestionOptions): Promise<CreateMessageResult>;
  /** The folders that the client works in. */
  roots(options?: QuestionOptions): Promise<Root[]>;
  /** Whether this client, over this connection, takes that kind of question. */
  canAsk(capability: ClientCapability): boolean;
}

export interface Answers {
  offered: readonly ClientCapability[];
  /** By `questionId`. */
  replies: Readonly<Record<string, unknown>>;
}

export interface OpenQuestion {
  id: string;
  name: string;
  request(): InputRequest | Promise<InputRequest>;
}

/** `turn` counts the earlier questions of that name in the same run. */
export function questionId(name: string, turn: number): string {
  return `${turn}:${name}`;
}

export function capabilitiesIn(declared: ClientCapabilities = {}): ClientCapability[] {
  // A bare `elicitation` means forms, as it did before there was another mode.
  const takesForms = declared.elicitation?.form || !declared.elicitation?.url;
  return CLIENT_CAPABILITIES.filter(
    (capability) => declared[capability] && (capability !== "elicitation" || takesForms),
  );
}

/** Ends a call that cannot go on until the client answers. */
export class QuestionPending extends Error {
  readonly questions: OpenQuestion[] = [];

  constructor() {
    super("The call is waiting for the client's answer.");
  }
}

/** A call that cannot be served to this client. The 2026 era has an error code of its own for that. */
export class MissingCapability extends ToolError {
  readonly required: ClientCapabilities;

  constructor(required: ClientCapabilities) {
    super(`This call needs ${Object.keys(required).join(" and ")}, which this client does not offer.`, 422);
    this.required = required;
  }
}

export class Conversation {
  /** Kept as well as thrown, so that a handler which catches everything cannot lose the question. */
  pending?: QuestionPending;
  readonly #answers?: Answers;
  readonly #asked: string[] = [];
  #hasBegun = false;

  /** `answers` is undefined where the caller cannot be asked anything. */
  constructor(answers: Answers | undefined) {
    this.#answers = answers;
  }

  /** Whether the result may depend on which client is calling, or on what it said. */
  get hasBegun(): boolean {
    return this.#hasBegun;
  }

  get questions(): Questions {
    return {
      ask: (message, form, options) => mayGoUnawaited(this.#ask(message, form, options)),
      sample: (request, options) => mayGoUnawaited(this.#sample(request, options)),
      roots: (options) => mayGoUnawaited(this.#roots(options)),
      canAsk: (capability) => {
        this.#hasBegun = true;
        return this.#answers?.offered.includes(capability) ?? false;
      },
    };
  }

  async #ask<Content>(
    message: string,
    form: Schema<unknown, Content> | FormSchema,
    options?: QuestionOptions,
  ): Promise<Answer<Content>> {
    const reply = this.#replyTo(async () => (await loadForms()).formRequest(message, form), options);
    return (await loadForms()).formAnswer(reply, form);
  }

  async #sample(params: CreateMessageRequestParams, options?: QuestionOptions): Promise<CreateMessageResult> {
    const reply = this.#replyTo(() => ({ method: "sampling/createMessage", params }), options);
    return (await loadForms()).modelMessage(reply);
  }

  async #roots(options?: QuestionOptions): Promise<Root[]> {
    const reply = this.#replyTo(() => ({ method: "roots/list" }), options);
    return (await loadForms()).rootsIn(reply);
  }

  /** Called before anything is awaited, so that questions are numbered in the order in which they are asked. */
  #replyTo(request: OpenQuestion["request"], { name = DEFAULT_QUESTION_NAME }: QuestionOptions = {}): unknown {
    if (!this.#answers) {
      throw new ToolError(
        "This call has a question to ask, which this connection cannot carry. Make it from an MCP client that supports questions.",
        422,
      );
    }
    this.#hasBegun = true;
    const id = questionId(name, this.#asked.filter((earlier) => earlier === name).length);
    if (this.#asked.push(name) > MAX_QUESTIONS) throw new Error(`A call is limited to ${MAX_QUESTIONS} questions.`);
    if (Object.hasOwn(this.#answers.replies, id)) return this.#answers.replies[id];
    this.pending ??= new QuestionPending();
    this.pending.questions.push({ id, name, request });
    throw this.pending;
  }
}

/** A handler that starts two questions and awaits them in turn never reaches the second on its first run. */
function mayGoUnawaited<T>(answer: Promise<T>): Promise<T> {
  answer.catch(() => undefined);
  return answer;
}
