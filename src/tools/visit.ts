import { authenticate } from "../keys/authenticate.ts";
import type { KeyRecord } from "../keys/key-record.ts";
import type { Runtime } from "../platform/runtime.ts";

/** One request by a builder whose key has been checked. */
export interface Visit {
  runtime: Runtime;
  caller: KeyRecord;
  request: Request;
  requestId: string;
  startedAt: number;
}

export async function beginVisit(runtime: Runtime, request: Request, keyHash: string): Promise<Visit> {
  const startedAt = Date.now();
  return { runtime, request, startedAt, requestId: crypto.randomUUID(), caller: await authenticate(runtime, keyHash) };
}

/** Tells the caller the request's id, which the log line has too, and where the time went. */
export async function timed(visit: Visit, serve: () => Promise<Response>): Promise<Response> {
  const admittedAt = Date.now();
  const response = await serve();
  response.headers.set("X-Request-Id", visit.requestId);
  response.headers.set(
    "Server-Timing",
    `admit;dur=${admittedAt - visit.startedAt}, call;dur=${Date.now() - admittedAt}`,
  );
  return response;
}
