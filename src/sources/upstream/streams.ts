// Reads an upstream's bodies and event streams, within a limit.
import { createParser, type EventSourceMessage } from "eventsource-parser";
import { readAtMost } from "../../platform/body.ts";
import { BadReply } from "./failure.ts";

const MAX_REPLY_MIB = 8;
const MAX_REPLY_BYTES = MAX_REPLY_MIB * 1024 * 1024;
const MAX_ERROR_BYTES = 256 * 1024;

const overflow = (): BadReply => new BadReply(`sent a reply over the limit of ${MAX_REPLY_MIB} MiB`);

export function isEventStream({ headers }: Response): boolean {
  return /text\/event-stream/i.test(headers.get("Content-Type") ?? "");
}

/** The runtime holds a body to its declared length, unless that is of the compressed form. It is quickest read whole. */
function isWhole({ headers }: Response): boolean {
  return Number(headers.get("Content-Length") ?? Number.NaN) <= MAX_REPLY_BYTES && !headers.has("Content-Encoding");
}

export async function readBody(response: Response): Promise<string> {
  if (isWhole(response)) return response.text();
  const bytes = await readAtMost(response, MAX_REPLY_BYTES);
  if (!bytes) throw overflow();
  return new TextDecoder().decode(bytes);
}

/** An error's body. Empty if it is too long or breaks off, as the status says enough. */
export async function readErrorBody(response: Response): Promise<string> {
  return new TextDecoder().decode(await readAtMost(response, MAX_ERROR_BYTES).catch(() => undefined));
}

/** Ends with the stream or with `signal`. The limit is on each event, as progress may never end. */
export async function* eventsOf(
  response: Response,
  signal: AbortSignal,
  onRetry?: (ms: number) => void,
): AsyncGenerator<EventSourceMessage> {
  const events: EventSourceMessage[] = [];
  const parser = createParser({ onEvent: (event) => events.push(event), onRetry });
  let pending = 0;
  for await (const { text, bytes } of isWhole(response)
    ? [{ text: await response.text(), bytes: 0 }]
    : piecesOf(response, signal)) {
    pending += bytes;
    if (pending > MAX_REPLY_BYTES) throw overflow();
    parser.feed(text);
    if (events.length > 0) pending = 0;
    for (const event of events.splice(0)) yield event;
  }
  // Some servers leave out the last blank line. The event may also be cut short, so its id is no place to resume from.
  parser.feed("\n\n");
  yield* events.map(({ event, data }) => ({ event, data }));
}

async function* piecesOf({ body }: Response, signal: AbortSignal): AsyncGenerator<{ text: string; bytes: number }> {
  if (!body) return;
  const reader = body.getReader();
  const decoder = new TextDecoder();
  const close = (): void => void reader.cancel().catch(() => undefined);
  signal.addEventListener("abort", close);
  try {
    while (!signal.aborted) {
      const { value, done } = await reader.read();
      if (done) break;
      yield { text: decoder.decode(value, { stream: true }), bytes: value.byteLength };
    }
  } finally {
    signal.removeEventListener("abort", close);
    close();
  }
}
