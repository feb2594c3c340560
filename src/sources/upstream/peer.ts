// An upstream server as its tools, resources and prompts use it, on a builder's behalf.
import type { ContentBlock } from "@modelcontextprotocol/server";
import * as z from "zod";
import type { JsonObject } from "../../platform/json.ts";
import type { Context } from "../../tools/context.ts";
import { portableName } from "../../tools/declaration.ts";
import type { Resource, ResourceTemplate } from "../../tools/resource.ts";
import { type Call, Connection, type Session } from "./connection.ts";
import { BadReply, missingCapabilityIn } from "./failure.ts";
import type { UpstreamOptions } from "./options.ts";
import { inSession } from "./sessions.ts";

const MAX_ROUNDS = 25;

const inputRequired = z.object({
  inputRequests: z
    .record(z.string(), z.object({ method: z.string(), params: z.looseObject({}).optional() }))
    .optional(),
  requestState: z.string().optional(),
});

export class UpstreamClient {
  readonly options: UpstreamOptions;
  readonly #sessionless?: Session;
  #uris = new Set<string>();
  #templates: readonly ResourceTemplate[] = [];

  /** `sessionless` is how to speak to a server that keeps no sessions. */
  constructor(options: UpstreamOptions, sessionless?: Session) {
    this.options = options;
    this.#sessionless = sessionless;
  }

  get uriPrefix(): string {
    return this.options.prefix === false ? "" : `${this.options.name}+`;
  }

  publicName(name: string): string {
    return portableName(this.options.prefix === false ? name : `${this.options.name}__${name}`);
  }

  /** Records what can be read through the gateway. */
  offer(resources: readonly Resource[], templates: readonly ResourceTemplate[]): void {
    this.#uris = new Set(resources.map(({ uri }) => uri));
    this.#templates = templates;
  }

  /** Points a link or an embedded resource at the gateway's copy. Others, such as web pages, stay as they are. */
  relinked(block: ContentBlock): ContentBlock {
    if (block.type === "resource_link") return { ...block, uri: this.#publicUri(block.uri) };
    if (block.type !== "resource") return block;
    return { ...block, resource: { ...block.resource, uri: this.#publicUri(block.resource.uri) } };
  }

  #publicUri(uri: string): string {
    const prefixed = this.uriPrefix + uri;
    return this.#uris.has(prefixed) || this.#templates.some((template) => template.match(prefixed)) ? prefixed : uri;
  }

  async request(context: Context, call: Call): Promise<JsonObject> {
    const { runtime, signal, builder } = context;
    const connection = new Connection(this.options, runtime, signal, context);
    const work = (session: Session): Promise<JsonObject> => untilComplete(connection, session, call);
    if (!call.asker || this.#sessionless) {
      const owner = {
        runtime,
        connection,
        upstream: this.options.name,
        builderId: builder.id,
        sessionless: this.#sessionless,
      };
      return inSession(owner, work);
    }
    // A question belongs to a session rather than to a call, so in a shared one it could reach the wrong call.
    const { session } = await connection.handshake(call.asker.capabilities);
    return work(session).finally(() => connection.end(session));
  }
}

/** The 2026 era asks by ending the request, which is then repeated with the answers. */
async function untilComplete(connection: Connection, session: Session, call: Call): Promise<JsonObject> {
  let params = call.params;
  for (let round = 0; round < MAX_ROUNDS; round += 1) {
    const result = await connection.send(session, { ...call, params }).catch((error: unknown) => {
      throw (call.asker && missingCapabilityIn(error)) ?? error;
    });
    if (result.resultType !== "input_required") return result;
    const { inputRequests = {}, requestState } = inputRequired.parse(result);
    // Side by side, so that the caller is asked them all in one round.
    const answers = await Promise.all(
      Object.entries(inputRequests).map(async ([key, question]) => {
        if (!call.asker) throw new BadReply("asked a question, which the operator has not allowed with mayAsk");
        return [key, await call.asker.answer(question, key)];
      }),
    );
    if (answers.length === 0) await scheduler.wait(250);
    params = { ...call.params, inputResponses: Object.fromEntries(answers), requestState };
  }
  throw new BadReply(`had not finished after ${MAX_ROUNDS} rounds`);
}
