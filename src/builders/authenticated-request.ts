import type { Runtime } from "../platform/runtime.ts";
import { authenticate, presentedKey } from "./keys/authenticate.ts";
import type { KeyRecord } from "./keys/key-record.ts";

/** One request by a builder whose key has been checked. */
export interface AuthenticatedRequest {
  runtime: Runtime;
  caller: KeyRecord;
  request: Request;
  requestId: string;
  startedAt: number;
}

export async function authenticateRequest(
  runtime: Runtime,
  request: Request,
  keyHash: string,
): Promise<AuthenticatedRequest> {
  const startedAt = Date.now();
  const caller = await authenticate(runtime, keyHash, presentedKey(request.headers));
  return { runtime, request, startedAt, requestId: crypto.randomUUID(), caller };
}

/** Tells the caller the request's id, which the log line has too, and where the time went. */
export async function timed(authed: AuthenticatedRequest, serve: () => Promise<Response>): Promise<Response> {
  const admittedAt = Date.now();
  const response = await serve();
  response.headers.set("X-Request-Id", authed.requestId);
  response.headers.set(
    "Server-Timing",
    `admit;dur=${admittedAt - authed.startedAt}, call;dur=${Date.now() - admittedAt}`,
  );
  return response;
}
