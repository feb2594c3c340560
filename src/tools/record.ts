import type { AuthenticatedRequest } from "../builders/authenticated-request.ts";
import { type Outcome, recordUsage } from "../builders/metering/usage.ts";
import { toHttpError } from "../platform/errors.ts";
import { logEvent, logFault } from "../platform/log.ts";
import { QuestionPending } from "./conversation.ts";

const logged = new WeakSet<object>();

/** For a surface: logs a fault that did not come out of a recorded call. */
export function logIfUnrecorded(error: unknown): void {
  if (toHttpError(error).status >= 500 && !logged.has(Object(error))) logFault("request_failed", error);
}

/** Counts a call in usage, and gives it its one log line, which never holds arguments or results. */
export async function recorded<T>(
  authed: AuthenticatedRequest,
  name: string,
  call: () => Promise<{ value: T; cached?: boolean }>,
): Promise<T> {
  const startedAt = Date.now();
  const record = (outcome: Outcome, failure?: unknown): void => {
    recordUsage(authed, name, outcome);
    const status = outcome === "error" ? toHttpError(failure).status : undefined;
    const { requestId, caller } = authed;
    const fields = {
      request_id: requestId,
      builder: caller.builder_id,
      key_id: caller.id,
      tool: name,
      outcome,
      status,
      duration_ms: Date.now() - startedAt,
    };
    if (status !== undefined && status >= 500) logFault("call", failure, fields);
    else logEvent("call", fields);
  };
  try {
    const { value, cached } = await call();
    record(cached ? "cached" : "ok");
    return value;
  } catch (error) {
    record(error instanceof QuestionPending ? "question" : "error", error);
    logged.add(Object(error));
    throw error;
  }
}
