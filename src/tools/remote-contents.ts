// Asks a pack for the contents that it knows only at run time, and limits how long a request waits for them.
import type { AuthenticatedRequest } from "../builders/authenticated-request.ts";
import { logFault } from "../platform/log.ts";
import { type Context, contextOf } from "./context.ts";
import type { Pack, PackContents } from "./pack.ts";

/** A list goes out without a remote pack that takes longer, and the load goes on for the next list. */
const LIST_PATIENCE_MS = 1000;
const REMOTE_LOAD_TIMEOUT_MS = 20_000;

export function loadingContext(authed: AuthenticatedRequest): Context {
  return contextOf(authed, { signal: AbortSignal.timeout(REMOTE_LOAD_TIMEOUT_MS) });
}

export async function loadRemote(
  authed: AuthenticatedRequest,
  pack: Pack,
  need: "list" | "use",
): Promise<PackContents> {
  return (await pack.remote?.load(loadingContext(authed), need)) ?? {};
}

export async function loadForList(authed: AuthenticatedRequest, pack: Pack): Promise<PackContents> {
  const loading = loadRemote(authed, pack, "list").catch((error: unknown): PackContents => {
    logFault("pack_load_failed", error, { pack: pack.name });
    return {};
  });
  authed.runtime.defer("pack_load", loading);
  const { promise: impatience, resolve } = Promise.withResolvers<PackContents>();
  const timer = setTimeout(() => resolve({}), LIST_PATIENCE_MS);
  return Promise.race([loading, impatience]).finally(() => clearTimeout(timer));
}
