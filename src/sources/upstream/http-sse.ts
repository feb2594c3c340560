// The HTTP+SSE transport of 2024-11-05. Its session is its stream, so it ends with the request to the gateway.
import type { EventSourceMessage } from "eventsource-parser";
import type { JsonObject } from "../../platform/json.ts";
import { discard, type Endpoint } from "./endpoint.ts";
import { BadReply, NotMcp } from "./failure.ts";
import { type OutgoingRequest, resultIn } from "./messages.ts";
import { eventsOf, isEventStream } from "./streams.ts";
import type { RequestOptions, Session, Transport } from "./transport.ts";

interface Waiter extends PromiseWithResolvers<JsonObject> {
  onMessage?: RequestOptions["onMessage"];
}

/** Resolves once the stream has said where to POST. `signal` bounds only that wait. */
export async function openHttpSse(endpoint: Endpoint, signal: AbortSignal): Promise<Transport> {
  const session: Session = { revision: "", isModern: false, cookies: {} };
  const stream = new AbortController();
  const giveUp = (): void => stream.abort(signal.reason);
  signal.throwIfAborted();
  signal.addEventListener("abort", giveUp);
  try {
    const headers = { Accept: "text/event-stream", "Cache-Control": "no-cache" };
    const response = await endpoint.fetch({ method: "GET", headers, cookies: session.cookies, signal: stream.signal });
    if (!response.ok) await endpoint.fail(response);
    if (!isEventStream(response)) throw new NotMcp();
    const events = eventsOf(response, stream.signal);
    let next = await events.next();
    while (!next.done && next.value.event !== "endpoint") next = await events.next();
    signal.throwIfAborted();
    if (next.done) throw new NotMcp();
    const url = endpoint.sameOrigin(next.value.data.trim());
    if (!url) throw new BadReply("speaks HTTP+SSE, and wants its messages sent to another origin than its `url`");
    return new HttpSse(endpoint, session, url, events, stream);
  } catch (error) {
    stream.abort();
    throw error;
  } finally {
    signal.removeEventListener("abort", giveUp);
  }
}

class HttpSse implements Transport {
  readonly kind = "sse";
  readonly session: Session;
  readonly #endpoint: Endpoint;
  readonly #url: URL;
  readonly #stream: AbortController;
  readonly #waiters = new Map<string, Waiter>();
  #ended?: BadReply;

  constructor(
    endpoint: Endpoint,
    session: Session,
    url: URL,
    events: AsyncIterable<EventSourceMessage>,
    stream: AbortController,
  ) {
    this.session = session;
    this.#endpoint = endpoint;
    this.#url = url;
    this.#stream = stream;
    void this.#read(events);
  }

  async request(request: OutgoingRequest, { signal, headers, onMessage }: RequestOptions): Promise<JsonObject> {
    if (this.#ended) throw this.#ended;
    const waiter = { ...Promise.withResolvers<JsonObject>(), onMessage };
    this.#waiters.set(request.id, waiter);
    // The answer can arrive before the POST returns, and some servers return only once the tool has finished.
    this.#send(request, signal, headers).catch(waiter.reject);
    return waiter.promise.finally(() => this.#waiters.delete(request.id));
  }

  post(message: JsonObject, signal: AbortSignal): Promise<void> {
    return this.#send(message, signal);
  }

  async close(): Promise<void> {
    this.#stream.abort();
  }

  async #send(body: OutgoingRequest | JsonObject, signal: AbortSignal, extra?: Record<string, string>): Promise<void> {
    const { revision, cookies } = this.session;
    const headers = { ...extra, Accept: "application/json, text/event-stream", "MCP-Protocol-Version": revision };
    const response = await this.#endpoint.fetch({ method: "POST", url: this.#url, headers, body, cookies, signal });
    if (!response.ok) await this.#endpoint.fail(response, String(body.id));
    discard(response);
  }

  async #read(events: AsyncIterable<EventSourceMessage>): Promise<void> {
    try {
      for await (const { data } of events)
        for (const message of this.#endpoint.messagesIn(data)) this.#deliver(message);
    } catch (error) {
      if (error instanceof BadReply) this.#ended = error;
    }
    this.#ended ??= new BadReply("closed the connection before it answered");
    for (const { reject } of this.#waiters.values()) reject(this.#ended);
  }

  #deliver(message: JsonObject): void {
    // A session carries one call at a time. Only lists go side by side, and any of them can answer a ping.
    const [oldest] = this.#waiters;
    const addressee = this.#waiters.get(String(message.id));
    if (typeof message.method === "string") {
      oldest?.[1].onMessage?.(message);
      return;
    }
    const [id, waiter] = message.id === undefined ? (oldest ?? []) : [String(message.id), addressee];
    try {
      const result = id === undefined ? undefined : resultIn(message, id);
      if (result) waiter?.resolve(result);
      else waiter?.reject(new NotMcp());
    } catch (error) {
      waiter?.reject(error);
    }
  }
}
