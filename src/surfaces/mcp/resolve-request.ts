import type { Context } from "hono";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { identifyWith, presentedCredential } from "../../builders/identify.ts";
import type { AppEnv } from "../../platform/runtime.ts";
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
  c: Context<AppEnv>,
  catalog: Catalog,
  sessionId: string | null,
): Promise<ResolvedRequest> {
  const { runtime } = c.env;
  const credential = await presentedCredential(runtime, c.req.raw);
  // Side by side, so that a cold isolate waits for KV once.
  const [authed, session] = await Promise.all([
    identifyWith(runtime, c.req.raw, credential),
    sessionId ? findSession(runtime, credential.keyHash, sessionId) : undefined,
  ]);
  const pack = c.req.param("pack");
  return { authed, session, offered: pack === undefined ? catalog : await catalog.at(runtime, pack) };
}
