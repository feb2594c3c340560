// One Durable Object for each held session. Tools still run in the Worker; the relay only joins requests that land on
// different isolates. It stores nothing, and is billed only while a stream or a wait is open.
import { DurableObject } from "cloudflare:workers";
import QuickLRU from "quick-lru";
import { binding, type Env } from "../../platform/env.ts";
import { MINUTE_MS, SECOND_MS } from "../../platform/time.ts";

const KEEP_ALIVE_MS = 20 * SECOND_MS;
/** A key is checked when its stream opens, so the stream must end for a revoked key to lose it. Clients reconnect. */
const MAX_STREAM_MS = 60 * MINUTE_MS;
/** A client that has stopped reading is dropped rather than buffered for. */
const MAX_UNREAD_BYTES = 8 * 1024 * 1024;

const encoder = new TextEncoder();

export interface RelayApi {
  fetch(request: Request): Promise<Response>;
  isListening(): Promise<boolean>;
  write(frames: string): Promise<void>;
  hangUp(): Promise<void>;
  receive(topic: string, timeoutMs: number): Promise<string | undefined>;
  deliver(topic: string, message: string): Promise<void>;
}

export function relayOf(env: Env, nonce: string): RelayApi {
  return binding(env, "RELAY").getByName(nonce) as unknown as RelayApi;
}

/** The session's event stream, which starts with `firstFrames`. */
export async function openStream(env: Env, nonce: string, firstFrames: string): Promise<Response> {
  const { body } = await relayOf(env, nonce).fetch(
    new Request("https://relay/stream", { method: "POST", body: firstFrames }),
  );
  return new Response(body, {
    headers: { "Content-Type": "text/event-stream", "Cache-Control": "no-store, no-transform" },
  });
}

/** A line break in JSON is only spacing, but would end the event's data. */
export function messageFrame(json: string): string {
  return `event: message\ndata: ${json.replace(/[\r\n]+/g, " ")}\n\n`;
}

export class Relay extends DurableObject<Env> implements RelayApi {
  #stream?: { controller: ReadableStreamDefaultController<Uint8Array>; keepAlive: ReturnType<typeof setInterval> };
  readonly #waiting = new Map<string, (message: string) => void>();
  /** A message may arrive just before anyone waits for it. */
  readonly #early = new QuickLRU<string, string>({ maxSize: 20, maxAge: 10 * SECOND_MS });

  override async fetch(request: Request): Promise<Response> {
    const firstFrames = await request.text();
    await this.hangUp();
    const endsAt = Date.now() + MAX_STREAM_MS;
    const keepAlive = setInterval(
      () => void (Date.now() < endsAt ? this.write(": keep-alive\n\n") : this.hangUp()),
      KEEP_ALIVE_MS,
    );
    const body = new ReadableStream<Uint8Array>(
      {
        start: (controller) => {
          this.#stream = { controller, keepAlive };
          controller.enqueue(encoder.encode(firstFrames));
        },
        cancel: () => {
          clearInterval(keepAlive);
          if (this.#stream?.keepAlive === keepAlive) this.#stream = undefined;
        },
      },
      new ByteLengthQueuingStrategy({ highWaterMark: MAX_UNREAD_BYTES }),
    );
    return new Response(body);
  }

  async isListening(): Promise<boolean> {
    return this.#stream !== undefined;
  }

  async write(frames: string): Promise<void> {
    if ((this.#stream?.controller.desiredSize ?? 0) > 0) this.#stream?.controller.enqueue(encoder.encode(frames));
    else await this.hangUp();
  }

  async hangUp(): Promise<void> {
    const stream = this.#stream;
    if (!stream) return;
    this.#stream = undefined;
    clearInterval(stream.keepAlive);
    stream.controller.close();
  }

  async receive(topic: string, timeoutMs: number): Promise<string | undefined> {
    const early = this.#early.get(topic);
    if (this.#early.delete(topic)) return early;
    const { promise, resolve } = Promise.withResolvers<string | undefined>();
    const timer = setTimeout(() => resolve(undefined), timeoutMs);
    this.#waiting.set(topic, resolve);
    try {
      return await promise;
    } finally {
      clearTimeout(timer);
      if (this.#waiting.get(topic) === resolve) this.#waiting.delete(topic);
    }
  }

  async deliver(topic: string, message: string): Promise<void> {
    const waiter = this.#waiting.get(topic);
    if (waiter) waiter(message);
    else this.#early.set(topic, message);
  }
}
