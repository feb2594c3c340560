import type { ToolAnnotations } from "@modelcontextprotocol/server";
import { HttpError } from "../../platform/errors.ts";
import type { ToolContext } from "../../tools/context.ts";
import { OutcomeUnknownError, ToolError } from "../../tools/errors.ts";
import type { Outbound } from "../outbound.ts";
import type { Method } from "./encoding.ts";
import type { Prepared } from "./endpoint.ts";
import type { HttpOptions } from "./options.ts";
import { fetchFollowing } from "./redirects.ts";
import { type ReplyOptions, readReply } from "./reply.ts";

/** From 525 up, these are Cloudflare's, for a connection that was never made. */
const PASSING_FAILURES = new Set([408, 429, 502, 503, 504, 525, 526, 527, 528, 529, 530]);
/** A proxy's word that it lost the API, which says nothing of whether the API had the request by then. */
const LOST_ON_THE_WAY = new Set([502, 504, 520, 521, 522, 523, 524]);
const MAY_HAVE_WRITTEN = "The request may have taken effect; check before repeating it.";
const FIRST_PAUSE_MS = 200;
/** If the API asks for a longer pause, the caller is told instead. */
const MAX_PAUSE_MS = 3000;

export function annotationsFor(method: Method): ToolAnnotations {
  return { readOnlyHint: method === "GET" || method === "HEAD" || method === "OPTIONS" };
}

export interface SendOptions extends Pick<HttpOptions, "retries" | "followRedirects">, ReplyOptions {
  annotations: ToolAnnotations;
}

/** Resolves to the reply as a handler would return it: parsed JSON, a text, or content. */
export async function send(
  request: Prepared,
  { annotations, retries = 2, followRedirects: origins = [], ...replyOptions }: SendOptions,
  context: ToolContext,
  outbound: Outbound,
): Promise<unknown> {
  const { signal } = context;
  const writes = !annotations.readOnlyHint;
  const isRepeatable = !writes || annotations.idempotentHint;
  const { headers } = request.init;
  const key = writes && !headers.has("Idempotency-Key") && context.outboundKey();
  if (key) headers.set("Idempotency-Key", key);
  context.beginWrite();
  // Once an attempt may have written, a later one's refusal does not show that nothing was done.
  let mayHaveWritten = false;
  for (let attempt = 0; ; attempt += 1) {
    const mayRetry = isRepeatable && attempt < retries;
    let pauseMs = FIRST_PAUSE_MS * 2 ** attempt * (0.5 + Math.random() / 2);
    try {
      const response = await fetchFollowing(request, { signal, writes, origins }, outbound);
      mayHaveWritten ||= writes && (response.ok || LOST_ON_THE_WAY.has(response.status));
      pauseMs = Math.max(pauseMs, askedPauseMs(response));
      const isPassing = PASSING_FAILURES.has(response.status) || LOST_ON_THE_WAY.has(response.status);
      if (!mayRetry || !isPassing || askedPauseMs(response) > MAX_PAUSE_MS) {
        return await readReply(response, outbound, replyOptions);
      }
      await response.body?.cancel();
    } catch (error) {
      signal.throwIfAborted();
      const isLost = !(error instanceof HttpError);
      mayHaveWritten ||= writes && (isLost || error instanceof OutcomeUnknownError);
      if (!isLost || !mayRetry) {
        // The runtime's own message is left out, even of the log, as it can quote a URL that holds a secret.
        const cause = error instanceof HttpError ? error.message : "The connection to the API failed.";
        if (mayHaveWritten)
          throw new OutcomeUnknownError(`${cause} ${isRepeatable ? "Try again shortly." : MAY_HAVE_WRITTEN}`);
        throw isLost ? new ToolError(`${cause} Try again shortly.`, 502) : error;
      }
    }
    await scheduler.wait(pauseMs, { signal });
  }
}

function askedPauseMs({ headers }: Response): number {
  const asked = headers.get("Retry-After") ?? "0";
  return (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || 0;
}
