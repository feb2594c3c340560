import type { Context } from "hono";
import { presentedCredential, visitWith } from "../oauth/identify.ts";
import type { AppEnv } from "../platform/runtime.ts";
import type { Catalog } from "../tools/catalog.ts";
import type { Visit } from "../tools/visit.ts";
import { findSession, type Session } from "./sessions.ts";

interface Entry {
  visit: Visit;
  /** Undefined when no id was given, or a dead one. */
  session?: Session;
  /** Everything, or the one pack that the path names. */
  offered: Catalog;
}

export async function enter(c: Context<AppEnv>, catalog: Catalog, sessionId: string | null): Promise<Entry> {
  const { runtime } = c.env;
  const credential = await presentedCredential(runtime, c.req.raw);
  // Side by side, so that a cold isolate waits for KV once.
  const [visit, session] = await Promise.all([
    visitWith(runtime, c.req.raw, credential),
    sessionId ? findSession(runtime, credential.keyHash, sessionId) : undefined,
  ]);
  const pack = c.req.param("pack");
  return { visit, session, offered: pack === undefined ? catalog : catalog.only(pack) };
}
