// Upstreams register their own checks here, so that reporting on them brings no MCP client into a gateway without one.
import type { Runtime } from "../platform/runtime.ts";
import type { Pack, RemoteContents } from "./pack.ts";

/** Something that a source describes and the gateway does not offer. */
export interface Skipped {
  name: string;
  reason: string;
}

export type UpstreamHealth = { name: string; duration_ms: number } & (
  | { status: "down"; error: string }
  | {
      status: "ok";
      /** Of the protocol. */
      revision: string;
      server?: string;
      tools: number;
      resources: number;
      prompts: number;
      skipped: Skipped[];
    }
);

type Check = (runtime: Runtime) => Promise<UpstreamHealth>;

const checks = new WeakMap<RemoteContents, Check>();

export function watchHealth(remote: RemoteContents, check: Check): void {
  checks.set(remote, check);
}

/** Connects to each upstream now, all at once, which also refreshes this isolate's lists. It never rejects. */
export function upstreamHealth(runtime: Runtime, packs: readonly Pack[]): Promise<UpstreamHealth[]> {
  return Promise.all(packs.flatMap(({ remote }) => (remote && checks.get(remote)?.(runtime)) ?? []));
}
