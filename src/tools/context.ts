import type { LoggingLevel } from "@modelcontextprotocol/server";
import type { AuthenticatedRequest } from "../builders/authenticated-request.ts";
import type { ChargeRequest, Receipt } from "../builders/billing/charge.ts";
import { hasScope } from "../builders/keys/scopes.ts";
import type { Env } from "../platform/env.ts";
import type { Runtime } from "../platform/runtime.ts";
import type { Settings } from "../platform/settings.ts";
import type { Questions } from "./conversation.ts";
import { type HandlerAssets, handlerAssets } from "./handler-assets.ts";

/** A builder's own secret for a source, or the operator's. */
export interface Credential {
  /** Changes whenever it is set anew, but not when a token is refreshed. */
  id: string;
  value: string;
  /** What to do if the source refuses it: a sentence without its full stop. */
  remedy: string;
  /** For an OAuth token that the source has refused. Undefined if there is no newer one to be had. */
  renew?(): Promise<Credential | undefined>;
  /** For an OAuth token that lacks scopes: has the next sign-in ask for them. */
  wantScope?(scope: string): Promise<void>;
}

/** What every handler is given. It never holds the builder's key itself. */
export interface Context {
  builder: { id: string; email: string; name: string };
  key: { id: string; scopes: readonly string[]; hasScope(scope: string): boolean };
  /** The Worker's bindings and secrets. */
  env: Env;
  /** The gateway's own D1 database. */
  readonly db: D1Database;
  /** Lists the gateway's files, and signs links to them. */
  readonly assets: HandlerAssets;
  settings: Settings;
  /** The gateway's own address, without a trailing slash. */
  readonly publicUrl: string;
  /** For the library's helpers, such as `MemoryCache`, and for work after the response. */
  runtime: Runtime;
  /** Aborted when the caller cancels or the time is up. */
  signal: AbortSignal;
  requestId: string;
  /** The caller's W3C trace context, to pass on to other services. */
  traceparent?: string;
  /** In a call to a source that takes `{credential}` or `oauth`. */
  credential?: Credential;
}

export interface ToolContext extends Context, Questions {
  /** Those of the request's headers that the tool declares, by lower-case name. */
  headers: Record<string, string>;
  /** The caller's, if it gave one. */
  idempotencyKey?: string;
  /** Reaches the client if it asked for progress and takes a stream. */
  progress(progress: number, total?: number, message?: string): Promise<void>;
  /** Reaches the client, not the operator's log. */
  log(level: LoggingLevel, data: unknown): Promise<void>;
  /** Reserves the amount, so call it before the work. It is charged if the call succeeds. Rejects a repeat or a refusal. */
  charge(request: ChargeRequest): Promise<Receipt>;
  /**
   * Call it just before sending what may take effect. It throws if the call has been cancelled. From then on,
   * cancelling a paid call no longer aborts `signal`, and a crash leaves its charge in doubt.
   */
  beginWrite(): void;
  /** Once a call's price or key is reserved: an idempotency key for other services, the same on each of the caller's retries. */
  outboundKey(): string | undefined;
  /** Keeps this result in the cache no later than the given time. */
  cacheUntil(epochMs: number): void;
}

const TRACEPARENT = /^[0-9a-f]{2}-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}$/;

/** `traceparent` is the one in an MCP message, which is more specific than the request's header. */
export function contextOf(
  { runtime, caller, request, requestId }: AuthenticatedRequest,
  stopper: { signal: AbortSignal },
  traceparent?: unknown,
): Context {
  const trace = typeof traceparent === "string" ? traceparent : request.headers.get("traceparent");
  return {
    builder: { id: caller.builder_id, email: caller.email, name: caller.name },
    key: { id: caller.id, scopes: caller.scopes, hasScope: (scope) => hasScope(caller.scopes, scope) },
    env: runtime.env,
    get db() {
      return runtime.db;
    },
    get assets() {
      return handlerAssets(runtime, request);
    },
    settings: runtime.settings,
    get publicUrl() {
      return runtime.publicUrl(request);
    },
    runtime,
    get signal() {
      return stopper.signal;
    },
    requestId,
    traceparent: trace && TRACEPARENT.test(trace) ? trace : undefined,
  };
}
