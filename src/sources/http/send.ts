import type { ToolAnnotations } from "@modelcontextprotocol/server";
import { HttpError } from "../../platform/errors.ts";
import type { Context } from "../../tools/context.ts";
import { ToolError } from "../../tools/errors.ts";
import type { Outbound } from "../outbound.ts";
import type { HttpOptions, Method, Prepared } from "./endpoint.ts";
import { readReply } from "./reply.ts";

const PASSING_FAILURES = new Set([408, 429, 502, 503, 504]);
const FIRST_PAUSE_MS = 200;
/** If the API asks for a longer pause, the caller is told instead. */
const MAX_PAUSE_MS = 3000;
const MAX_REDIRECTS = 3;

export function annotationsFor(method: Method): ToolAnnotations {
  return { readOnlyHint: method === "GET" || method === "HEAD" };
}

export interface SendOptions extends Pick<HttpOptions, "maxReplyBytes" | "retries"> {
  annotations: ToolAnnotations;
}

/** Resolves to the reply as a handler would return it: parsed JSON, a text, or content. */
export async function send(
  request: Prepared,
  { annotations, retries = 2, maxReplyBytes }: SendOptions,
  { signal }: Context,
  outbound: Outbound,
): Promise<unknown> {
  const isRepeatable = annotations.readOnlyHint || annotations.idempotentHint;
  for (let attempt = 0; ; attempt += 1) {
    const mayRetry = isRepeatable && attempt < retries;
    let pauseMs = FIRST_PAUSE_MS * 2 ** attempt * (0.5 + Math.random() / 2);
    try {
      const response = await withinOrigin(request, signal, outbound);
      pauseMs = Math.max(pauseMs, askedPauseMs(response));
      if (!mayRetry || !PASSING_FAILURES.has(response.status) || askedPauseMs(response) > MAX_PAUSE_MS) {
        return await readReply(response, outbound, maxReplyBytes);
      }
      await response.body?.cancel();
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof HttpError) throw error;
      // The runtime's own message is left out, even of the log, as it can quote a URL that holds a secret.
      const advice = isRepeatable
        ? "Try again shortly."
        : "The request may have taken effect; check before repeating it.";
      if (!mayRetry) throw new ToolError(`The connection to the API failed. ${advice}`, 502);
    }
    await scheduler.wait(pauseMs, { signal });
  }
}

function askedPauseMs({ headers }: Response): number {
  const asked = headers.get("Retry-After") ?? "0";
  return (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || 0;
}

async function withinOrigin(first: Prepared, signal: AbortSignal, outbound: Outbound): Promise<Response> {
  let { url, init } = first;
  for (let followed = 0; ; followed += 1) {
    const response = await outbound.fetch(url, { ...init, signal });
    const location = response.headers.get("Location");
    if (location === null || ![301, 302, 303, 307, 308].includes(response.status)) return response;
    await response.body?.cancel();
    const next = URL.parse(location, url.href);
    if (next?.origin !== url.origin)
      throw new ToolError("The API redirected to another host, which is not followed.", 502);
    if (followed === MAX_REDIRECTS) throw new ToolError(`The API redirected more than ${MAX_REDIRECTS} times.`, 502);
    if (response.status === 303) init = { ...init, method: "GET", body: undefined };
    // After a write, these do not say whether it was done.
    else if (response.status < 303 && init.method !== "GET" && init.method !== "HEAD") {
      throw new ToolError(
        `The API answered ${init.method} with a ${response.status} redirect, which is not followed.`,
        502,
      );
    }
    url = next;
  }
}
