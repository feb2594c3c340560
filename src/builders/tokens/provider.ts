// @cloudflare/workers-oauth-provider, which is loaded by the first request that needs it.
import type * as Library from "@cloudflare/workers-oauth-provider";
import type { Runtime } from "../../platform/runtime.ts";
import { ProviderStore } from "./store.ts";

export interface ProviderEnv {
  OAUTH_KV: ProviderStore;
  runtime: Runtime;
}

export function loadLibrary(): Promise<typeof Library> {
  return import("@cloudflare/workers-oauth-provider");
}

export function providerEnv(runtime: Runtime, store = new ProviderStore(runtime)): ProviderEnv {
  return { OAUTH_KV: store, runtime };
}

/** Reads and ends stored grants. That issues nothing, so the address it is given is never used. */
export async function storedGrants(
  runtime: Runtime,
): Promise<Pick<Library.OAuthHelpers, "unwrapToken" | "listUserGrants" | "revokeGrant">> {
  const { OAuthAuthorizationServer } = await loadLibrary();
  const issuer = "https://unused.invalid";
  return new OAuthAuthorizationServer<ProviderEnv>({ issuer, resources: [issuer] }).getOAuthApi(providerEnv(runtime));
}
