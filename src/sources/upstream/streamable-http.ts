// The Streamable HTTP transport of both eras. The SDK's rounds large integers, refuses a null in an optional field and
// drops the error in a reply with an error status, so it cannot pass a server through unchanged.
import type { JsonObject } from "../../platform/json.ts";
import { headerValue } from "../../tools/protocol.ts";
import { discard, type Endpoint, type HttpRequest } from "./endpoint.ts";
import { BadReply, NotMcp, RpcFailure } from "./failure.ts";
import { type OutgoingRequest, resultIn } from "./messages.ts";
import { eventsOf, isEventStream, readBody } from "./streams.ts";
import type { RequestOptions, Session, Transport } from "./transport.ts";

const DEFAULT_RETRY_MS = 1000;
/** Each is a subrequest. */
const MAX_RESUMPTIONS = 30;
const MAX_FAILED_RESUMPTIONS = 2;
/** Some servers send a stream's headers only with its first event. */
const LISTEN_PATIENCE_MS = 1000;

/** Where a request's stream has got to. */
interface Position {
  lastEventId?: string;
  retryMs: number;
}

export class StreamableHttp implements Transport {
  readonly kind = "streamable-http";
  readonly session: Session;
  readonly #endpoint: Endpoint;

  constructor(endpoint: Endpoint, session: Session) {
    this.#endpoint = endpoint;
    this.session = session;
  }

  async request(request: OutgoingRequest, options: RequestOptions): Promise<JsonObject> {
    const { id, method, params } = request;
    const { signal, expectsQuestions } = options;
    if (expectsQuestions && this.session.id) await this.#listen(options);
    const name = params.name ?? params.uri;
    const routing = this.session.isModern && {
      "Mcp-Method": method,
      "Mcp-Name": typeof name === "string" ? headerValue(name) : undefined,
    };
    const headers = { ...options.headers, ...routing };
    const response = await this.#fetch({ method: "POST", headers, body: request, signal });
    if (!response.ok) return this.#endpoint.fail(response, id);
    // A proxy that copies the header as well as passing it on leaves it doubled.
    if (method === "initialize") this.session.id = response.headers.get("Mcp-Session-Id")?.split(", ")[0] || undefined;
    if (isEventStream(response)) return this.#follow(response, id, options);

    const text = await readBody(response);
    // A stream under another label.
    if (/^\s*(event|data|id|retry)?:/.test(text)) return this.#follow(new Response(text), id, options);
    const result = this.#take(text, id, options);
    if (result) return result;
    throw new NotMcp();
  }

  async post(message: JsonObject, signal: AbortSignal): Promise<void> {
    const headers = this.session.isModern ? { "Mcp-Method": String(message.method ?? "") } : {};
    const response = await this.#fetch({ method: "POST", headers, body: message, signal });
    if (!response.ok) await this.#endpoint.fail(response);
    discard(response);
  }

  async close(signal: AbortSignal): Promise<void> {
    if (this.session.id) discard(await this.#fetch({ method: "DELETE", signal }));
  }

  #fetch(request: HttpRequest): Promise<Response> {
    const { id, revision, cookies } = this.session;
    const Accept = request.method === "GET" ? "text/event-stream" : "application/json, text/event-stream";
    const headers = { ...request.headers, Accept, "Mcp-Session-Id": id, "MCP-Protocol-Version": revision };
    return this.#endpoint.fetch({ ...request, headers, cookies });
  }

  /** Hands on what the server says meanwhile, and returns the result if that is in `text`. */
  #take(text: string, id: string, { onMessage }: RequestOptions): JsonObject | undefined {
    for (const message of this.#endpoint.messagesIn(text)) {
      const result = resultIn(message, id);
      if (result) return result;
      if (typeof message.method === "string") onMessage?.(message);
    }
    return undefined;
  }

  /** A stream that a server or a proxy closes early is resumed by GET. The request itself is never sent again. */
  async #follow(first: Response, id: string, options: RequestOptions): Promise<JsonObject> {
    const { signal } = options;
    const position: Position = { retryMs: DEFAULT_RETRY_MS };
    let response: Response | undefined = first;
    for (let resumptions = 0, failures = 0; ; resumptions += 1) {
      const result = response && (await this.#readStream(response, id, position, options));
      if (result) return result;
      signal.throwIfAborted();
      const canResume = position.lastEventId && !this.session.isModern;
      if (!canResume || failures === MAX_FAILED_RESUMPTIONS)
        throw new BadReply("closed the connection before it answered");
      if (resumptions === MAX_RESUMPTIONS)
        throw new BadReply(`had not answered within the limit of ${MAX_RESUMPTIONS} resumptions of its stream`);
      await scheduler.wait(position.retryMs, { signal });
      response = await this.#openStream(signal, position.lastEventId);
      failures = response ? 0 : failures + 1;
    }
  }

  /** Undefined if the stream ends or breaks first. */
  async #readStream(
    response: Response,
    id: string,
    position: Position,
    options: RequestOptions,
  ): Promise<JsonObject | undefined> {
    const onRetry = (ms: number): void => {
      position.retryMs = ms;
    };
    try {
      for await (const { event = "message", id: eventId, data } of eventsOf(response, options.signal, onRetry)) {
        if (event === "endpoint") throw new NotMcp();
        position.lastEventId = eventId || position.lastEventId;
        const result = this.#take(data, id, options);
        if (result) return result;
      }
    } catch (error) {
      if (error instanceof BadReply || error instanceof RpcFailure) throw error;
    }
    return undefined;
  }

  async #openStream(signal: AbortSignal, lastEventId?: string): Promise<Response | undefined> {
    const headers = { "Last-Event-ID": lastEventId };
    const response = await this.#fetch({ method: "GET", headers, signal }).catch(() => undefined);
    if (response?.ok && isEventStream(response)) return response;
    if (response) discard(response);
    return undefined;
  }

  /** A 2025-era server may put its question on the session's own stream, which is read until `signal` is aborted. */
  async #listen({ signal, onMessage }: RequestOptions): Promise<void> {
    const opening = this.#openStream(signal);
    const reading = opening.then(async (response) => {
      for await (const { data } of response ? eventsOf(response, signal) : []) {
        for (const message of this.#endpoint.messagesIn(data)) if (message.method) onMessage?.(message);
      }
    });
    // The request's own stream is the one that matters.
    reading.catch(() => undefined);
    await Promise.race([opening, scheduler.wait(LISTEN_PATIENCE_MS)]);
  }
}
