// Sources register their own checks here, so that reporting on them brings no source's code into a gateway without it.
import type { Finding } from "../platform/finding.ts";
import type { Runtime } from "../platform/runtime.ts";
import type { Pack, RemoteContents } from "./pack.ts";
import type { Tool } from "./tool.ts";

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

type ToolCheck = (runtime: Runtime) => Finding[];

/** By `run`, which a copy of a tool under another name or price still has. */
const toolChecks = new WeakMap<Tool["run"], ToolCheck>();

/** Has `doctor` run the check for any pack that holds one of these tools. */
export function addCheck(tools: readonly Tool[], check: ToolCheck): void {
  for (const { run } of tools) toolChecks.set(run, check);
}

/** Each is given once, however many tools share it. */
export function toolFindings(runtime: Runtime, { tools = [] }: Pack): Finding[] {
  const findings = [...new Set(tools.flatMap(({ run }) => toolChecks.get(run) ?? []))].flatMap((check) =>
    check(runtime),
  );
  return [...new Map(findings.map((finding) => [finding.detail, finding])).values()];
}
