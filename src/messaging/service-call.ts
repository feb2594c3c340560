import { readAtMost } from "../platform/body.ts";
import { parseJson } from "../platform/json.ts";
import { SECOND_MS } from "../platform/time.ts";
import { USER_AGENT } from "../platform/user-agent.ts";
import { clip } from "./text.ts";

/** Two calls fit in the 30 seconds that deferred work gets, and one in the time that a button press can wait. */
const TIMEOUT_MS = 8 * SECOND_MS;
const MAX_REPLY_BYTES = 256 * 1024;
const MAX_REASON_LENGTH = 300;

/** Why a message did not go. */
export interface Failure {
  /**
   * - `permanent`: trying again is useless until the operator has changed something.
   * - `passing`: the service refused it for now.
   * - `throttled`: the service wants fewer messages, this one or any other.
   * - `unanswered`: no reply came from the service itself, so it may have been delivered.
   */
  failure: "permanent" | "passing" | "throttled" | "unanswered";
  /** For the operator. */
  reason: string;
  retryAfterSeconds?: number;
}

export type Outcome = Failure | { failure?: undefined; receipt?: string };

/** The receipt of a message that was printed instead of sent. */
export const PRINTED = "terminal";

/** What `doctor` learns about one thing. */
export interface Check {
  name: string;
  status: "ok" | "off" | "failed";
  detail: string;
}

interface Reply {
  failure?: undefined;
  status: number;
  headers: Headers;
  /** Undefined unless it is JSON. */
  body: unknown;
}

type ServiceRequest = Pick<RequestInit, "method" | "body"> & { headers: Record<string, string> };

export async function callService(service: string, url: string, init: ServiceRequest): Promise<Reply | Failure> {
  const headers = { "User-Agent": USER_AGENT, ...init.headers };
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  try {
    // Following a redirect would hand the token to whoever it names.
    const response = await fetch(url, { ...init, headers, signal, redirect: "manual" });
    const bytes = await readAtMost(response, MAX_REPLY_BYTES);
    return { status: response.status, headers: response.headers, body: parseJson(new TextDecoder().decode(bytes)) };
  } catch {
    // The error's own text is left out, since it may quote the URL, which holds Telegram's token.
    const what = signal.aborted ? `did not answer within ${TIMEOUT_MS / SECOND_MS} seconds` : "could not be reached";
    return { failure: "unanswered", reason: `${service} ${what}.` };
  }
}

/** A service's own words, which may quote what it was sent, made fit to store and show. */
export function quoted(words: string, token: string): string {
  const safe = words.replaceAll(token, "[secret]").replace(/pk_live_[\w-]+|(?<=token=)[\w.-]+/g, "[secret]");
  return clip(safe, MAX_REASON_LENGTH).replace(/\.$/, "");
}
