import type { Context } from "hono";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { identifyWith, presentedCredential } from "../../builders/identify.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { findSession, type Session } from "./sessions.ts";

interface ResolvedRequest {
  authed: AuthenticatedRequest;
  /** Undefined when no id was given, or a dead one. */
  session?: Session;
  /** Everything, or the one pack that the path names. */
  offered: Catalog;
}

export async function resolveRequest(
  runtime: Runtime,
  request: Request,
  catalog: Catalog,
  pack: string | undefined,
  sessionId: string | null,
): Promise<ResolvedRequest> {
  const credential = await presentedCredential(runtime, request);
  const identifying = identifyWith(runtime, request, credential);
  // Side by side, so that a cold isolate waits for KV once.
  const [authed, session] = sessionId
    ? await Promise.all([identifying, findSession(runtime, credential.keyHash, sessionId)])
    : [await identifying];
  return { authed, session, offered: pack === undefined ? catalog : await catalog.at(runtime, pack) };
}

/** For a route with a `pack` parameter. */
export function resolveRoute(c: Context<AppEnv>, catalog: Catalog, sessionId: string | null): Promise<ResolvedRequest> {
  return resolveRequest(c.env.runtime, c.req.raw, catalog, c.req.param("pack"), sessionId);
}
