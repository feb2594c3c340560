// The HTTP response to one request. It is plain JSON, unless something has to be sent first, which makes it a stream.
import type { RequestId } from "@modelcontextprotocol/server";
import { stringifyJson } from "../../platform/json.ts";
import { SECOND_MS } from "../../platform/time.ts";
import type { Cancellation } from "../../tools/cancellation.ts";
import { messageFrame } from "../../tools/subscriptions/relay.ts";

/** Proxies close a connection that stays silent. */
const KEEP_ALIVE_MS = 15 * SECOND_MS;
const JSON_HEADERS = { "Content-Type": "application/json" };
const STREAM_HEADERS = {
  "Content-Type": "text/event-stream",
  "Cache-Control": "no-cache, no-transform",
  "X-Accel-Buffering": "no",
};

const encoder = new TextEncoder();

interface Stream {
  controller: ReadableStreamDefaultController<Uint8Array>;
  keepAlive: ReturnType<typeof setInterval>;
}

export class Reply {
  readonly id: RequestId;
  readonly cancellation: Cancellation;
  readonly #respond: (response: Response) => void;
  #stream?: Stream;
  #hasEnded = false;

  constructor(id: RequestId, cancellation: Cancellation, respond: (response: Response) => void) {
    this.id = id;
    this.cancellation = cancellation;
    this.#respond = respond;
  }

  /** A notification, or a request to the client. It is dropped once the reply has ended. */
  send(message: object): void {
    if (!this.#hasEnded) this.#write(messageFrame(stringifyJson({ jsonrpc: "2.0", ...message })));
  }

  /** `outcome` is the `"result":…` or `"error":…` member, as JSON. */
  end(outcome: string, status = 200): void {
    if (this.#hasEnded) return;
    const message = `{${outcome},"jsonrpc":"2.0","id":${JSON.stringify(this.id)}}`;
    if (this.#stream) this.#write(messageFrame(message));
    else this.#respond(new Response(message, { status, headers: JSON_HEADERS }));
    this.#close()?.close();
  }

  endUnanswered(): void {
    if (this.#hasEnded) return;
    if (!this.#stream) this.#respond(new Response(null, { status: 202 }));
    this.#close()?.close();
  }

  #write(frame: string): void {
    this.#stream ??= this.#open();
    this.#stream.controller.enqueue(encoder.encode(frame));
  }

  #open(): Stream {
    let controller!: Stream["controller"];
    const body = new ReadableStream<Uint8Array>({
      start: (given) => {
        controller = given;
      },
      cancel: () => {
        if (this.#hasEnded) return;
        this.#close();
        this.cancellation.disconnect();
      },
    });
    this.#respond(new Response(body, { headers: STREAM_HEADERS }));
    return { controller, keepAlive: setInterval(() => this.#write(": keepalive\n\n"), KEEP_ALIVE_MS) };
  }

  #close(): Stream["controller"] | undefined {
    this.#hasEnded = true;
    if (this.#stream) clearInterval(this.#stream.keepAlive);
    return this.#stream?.controller;
  }
}
