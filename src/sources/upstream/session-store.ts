// Builders' sessions with upstreams, sealed in KV.
import * as z from "zod";
import { sha256Hex } from "../../platform/digest.ts";
import { parseJson } from "../../platform/json.ts";
import { KvTable } from "../../platform/kv.ts";
import { logFault } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { seal, unseal } from "../../platform/signing.ts";
import type { Session } from "./transport.ts";

const KEPT_SECONDS = 24 * 60 * 60;
const PURPOSE = "upstream-session";

const inKv = new KvTable({
  namespace: "SESSION_STORE",
  prefix: "upstream:",
  version: 1,
  schema: z.object({ sealed: z.string() }),
});
const storedSession = z.object({
  revision: z.string(),
  isModern: z.boolean(),
  id: z.string(),
  cookies: z.record(z.string(), z.string()).optional(),
});

/** If KV is down, the builder gets a new session. */
export async function readSession({ env, settings }: Runtime, key: string): Promise<Session | undefined> {
  const stored = await inKv
    .get(env, await sha256Hex(key))
    .catch((error: unknown) => logFault("upstream_session_read_failed", error));
  const text = stored ? await unseal(settings, PURPOSE, stored.sealed) : undefined;
  return storedSession.safeParse(parseJson(text ?? "")).data;
}

export async function storeSession({ env, settings }: Runtime, key: string, session: Session): Promise<void> {
  const sealed = await seal(settings, PURPOSE, JSON.stringify(session));
  await inKv.put(env, await sha256Hex(key), { sealed }, KEPT_SECONDS);
}
