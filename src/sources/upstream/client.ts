// An upstream server as its tools, resources and prompts use it, on a builder's behalf.

import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import type { Context } from "../../tools/context.ts";
import type { CredentialNeed } from "../../tools/credential.ts";
import { credentialNeed } from "../credentials/need.ts";
import type { Call, Connection } from "./connection.ts";
import { Endpoint } from "./endpoint.ts";
import { BadReply, InvalidResult } from "./failure.ts";
import { handshake } from "./handshake.ts";
import type { Inventory } from "./inventory.ts";
import type { Upstream } from "./options.ts";
import { inSession } from "./sessions.ts";
import type { Session } from "./transport.ts";
import { Uris } from "./uris.ts";

const MAX_ROUNDS = 25;

export class UpstreamClient {
  readonly options: Upstream;
  readonly uris: Uris;
  readonly need?: CredentialNeed;
  readonly #sessionless?: Session;
  readonly #isSse: boolean;

  constructor(options: Upstream, { revision, isModern, hasSessions, transport }: Omit<Inventory, "lists">) {
    this.options = options;
    this.uris = new Uris(options);
    this.need = credentialNeed(options);
    this.#sessionless = hasSessions ? undefined : { revision, isModern };
    this.#isSse = transport === "sse";
  }

  async request(context: Context, call: Call): Promise<JsonObject> {
    const { runtime, signal, builder } = context;
    // A tool's has been found already. A resource's or a prompt's has not.
    const { need } = this;
    const credential = need && (context.credential ?? (await need.require(context, this.options.name)));
    const endpoint = new Endpoint(this.options, runtime, context, credential);
    const work = (connection: Connection): Promise<JsonObject> => untilComplete(connection, call);
    const sessionless = this.#sessionless;
    if (!this.#isSse && (!call.asker || sessionless)) {
      return inSession({ endpoint, signal, upstream: this.options.name, builderId: builder.id, sessionless }, work);
    }
    // A question belongs to a session rather than to a call, so in a shared one it could reach the wrong call.
    const from = this.#isSse ? "sse" : "initialize";
    const { connection } = await handshake(endpoint, { signal, from, capabilities: call.asker?.capabilities });
    return work(connection).finally(() => connection.end());
  }
}

/** The 2026 era asks by ending the request, which is then repeated with the answers. */
async function untilComplete(connection: Connection, call: Call): Promise<JsonObject> {
  let params = call.params;
  for (let round = 0; round < MAX_ROUNDS; round += 1) {
    const result = await connection.send({ ...call, params }).catch((error: unknown) => {
      throw call.asker?.missingIn(error) ?? error;
    });
    if (result.resultType !== "input_required") return result;
    const { inputRequests = {}, requestState } = result;
    if (!isJsonObject(inputRequests) || !["string", "undefined"].includes(typeof requestState))
      throw new InvalidResult();
    const questions = Object.entries(inputRequests).map(([key, question]) => ({ key, question: toQuestion(question) }));
    // Side by side, so that the caller is asked them all in one round.
    const answers = await Promise.all(
      questions.map(async ({ key, question }) => {
        if (!call.asker) throw new BadReply("asked a question, which the operator has not allowed with mayAsk");
        return [key, await call.asker.answer(question, key)];
      }),
    );
    if (answers.length === 0) await scheduler.wait(250);
    params = { ...call.params, inputResponses: Object.fromEntries(answers), requestState };
  }
  throw new BadReply(`had not finished after ${MAX_ROUNDS} rounds`);
}

function toQuestion(given: unknown): { method: string; params?: JsonObject } {
  const { method, params } = Object(given);
  if (typeof method === "string" && (params === undefined || isJsonObject(params))) return { method, params };
  throw new InvalidResult();
}
