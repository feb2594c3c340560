// Requests in one session with an upstream, whatever its era and transport.

import { version } from "../../../package.json";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import {
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  LOG_LEVEL_META_KEY,
  METHOD_NOT_FOUND,
  PROTOCOL_VERSION_META_KEY,
} from "../../tools/protocol.ts";
import type { Endpoint } from "./endpoint.ts";
import { BadReply, SessionLost } from "./failure.ts";
import { isSessionLost } from "./lost-session.ts";
import type { Asker } from "./questions.ts";
import type { Session, Transport } from "./transport.ts";

export interface Call {
  method: string;
  params?: JsonObject;
  headers?: Record<string, string>;
  /** If it throws, nothing is sent. */
  beforeSending?(): void;
  /** What was sent did not run. */
  onSessionLost?(): void;
  onNotification?(method: string, params: JsonObject): void;
  /** Absent where the server may not ask. */
  asker?: Asker;
}

export const CLIENT_INFO = { name: "edgewicket", version };
const FAREWELL_TIMEOUT_MS = 5000;

export class Connection {
  readonly transport: Transport;
  readonly #endpoint: Endpoint;
  readonly #signal: AbortSignal;
  #cancelling?: Promise<unknown>;

  constructor(endpoint: Endpoint, transport: Transport, signal: AbortSignal) {
    this.transport = transport;
    this.#endpoint = endpoint;
    this.#signal = signal;
  }

  get session(): Session {
    return this.transport.session;
  }

  async send(call: Call): Promise<JsonObject> {
    this.#signal.throwIfAborted();
    // A session outlives the request, so a counter would give its ids out twice.
    const id = crypto.randomUUID();
    const { method, headers, asker } = call;
    const { promise: interruption, reject } = Promise.withResolvers<never>();
    // Only these two leave a request open beside the call's own, and a signal is costly to make and to abort.
    const streams = asker || this.transport.kind === "sse" ? new AbortController() : undefined;
    const signal = streams?.signal ?? this.#signal;
    let hasBegun = false;
    const onMessage = (message: JsonObject): void => {
      hasBegun = true;
      const params = isJsonObject(message.params) ? message.params : {};
      if (message.id === undefined) call.onNotification?.(String(message.method), params);
      else this.#reply(message.id, String(message.method), params, asker, signal).catch(reject);
    };
    const cancel = (): void => {
      reject(this.#signal.reason);
      // In the 2026 era, closing the stream says it.
      if (this.session.isModern || method === "initialize") return;
      const notice = { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: id } };
      this.#cancelling = this.#afterwards((later) => this.transport.post(notice, later));
    };

    const params = { ...call.params, _meta: this.#metaFor(call, id) };
    call.beforeSending?.();
    this.#signal.addEventListener("abort", cancel);
    try {
      const options = { signal, headers, onMessage, expectsQuestions: asker !== undefined };
      return await Promise.race([
        interruption,
        this.transport.request({ jsonrpc: "2.0", id, method, params }, options),
      ]);
    } catch (error) {
      if (hasBegun || !isSessionLost(error, this.session.id, call.params)) throw error;
      call.onSessionLost?.();
      throw new SessionLost("The session is over.", { cause: error });
    } finally {
      this.#signal.removeEventListener("abort", cancel);
      streams?.abort();
    }
  }

  end(): void {
    void this.#afterwards(async (later) => {
      await this.#cancelling;
      await this.transport.close(later);
    });
  }

  /** A courtesy, so a failure is of no interest. */
  #afterwards(work: (signal: AbortSignal) => Promise<void>): Promise<unknown> {
    const done = work(AbortSignal.timeout(FAREWELL_TIMEOUT_MS)).catch(() => undefined);
    this.#endpoint.runtime.defer("upstream_close", done);
    return done;
  }

  async #reply(
    id: unknown,
    method: string,
    params: JsonObject,
    asker: Asker | undefined,
    signal: AbortSignal,
  ): Promise<void> {
    const post = (outcome: JsonObject): Promise<void> =>
      this.transport.post({ jsonrpc: "2.0", id, ...outcome }, signal);
    // Some servers ask every client for its roots, and carry on when it has none.
    if (method === "ping" || !asker || (method === "roots/list" && !asker.capabilities.roots)) {
      const refusal = { error: { code: METHOD_NOT_FOUND, message: "This client cannot be asked that." } };
      return post(method === "ping" ? { result: {} } : refusal).catch(() => undefined);
    }
    await post({ result: await asker.answer({ method, params }) }).catch(() => {
      throw new BadReply("did not take the answer to its question");
    });
  }

  #metaFor({ onNotification, asker }: Call, id: string): JsonObject | undefined {
    const { isModern, revision } = this.session;
    const { traceparent } = this.#endpoint;
    const listens = onNotification !== undefined;
    if (!isModern && !listens && !traceparent) return undefined;
    return {
      traceparent,
      progressToken: listens ? id : undefined,
      ...(isModern && {
        [PROTOCOL_VERSION_META_KEY]: revision,
        [CLIENT_INFO_META_KEY]: CLIENT_INFO,
        [CLIENT_CAPABILITIES_META_KEY]: asker?.capabilities ?? {},
        [LOG_LEVEL_META_KEY]: listens ? "debug" : undefined,
      }),
    };
  }
}
