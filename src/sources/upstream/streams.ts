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

export async function readBody(response: Response): Promise<string> {
  const bytes = await readAtMost(response, MAX_REPLY_BYTES);
  if (!bytes) throw overflow();
  return new TextDecoder().decode(bytes);
}

/** An error's body. Empty if it is too long or breaks off, as the status says enough. */
export async function readErrorBody(response: Response): Promise<string> {
  return new TextDecoder().decode(await readAtMost(response, MAX_ERROR_BYTES).catch(() => undefined));
}

/** Ends with the stream or with `signal`. The limit is on each event, as a long call may report progress for ever. */
export async function* eventsOf(
  { body }: Response,
  signal: AbortSignal,
  onRetry?: (ms: number) => void,
): AsyncGenerator<EventSourceMessage> {
  if (!body) return;
  const reader = body.getReader();
  const close = (): void => void reader.cancel().catch(() => undefined);
  const events: EventSourceMessage[] = [];
  const parser = createParser({ onEvent: (event) => events.push(event), onRetry });
  const decoder = new TextDecoder();
  signal.addEventListener("abort", close);
  try {
    for (let pending = 0; !signal.aborted; ) {
      const { value, done } = await reader.read();
      if (done) break;
      pending += value.byteLength;
      if (pending > MAX_REPLY_BYTES) throw overflow();
      parser.feed(decoder.decode(value, { stream: true }));
      if (events.length > 0) pending = 0;
      yield* events.splice(0);
    }
    // Some servers leave out the last blank line. The event may also be cut short, so its id is no place to resume from.
    parser.feed("\n\n");
    yield* events.map(({ event, data }) => ({ event, data }));
  } finally {
    signal.removeEventListener("abort", close);
    close();
  }
}
