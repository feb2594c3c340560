import type { Runtime } from "../platform/runtime.ts";
import type { CredentialNeed } from "./credential.ts";
import type { ToolSummary } from "./pack.ts";
import type { Tool } from "./tool.ts";

/** The tools of a source that was added at run time. They never change: a changed source is another object. */
export interface StoredPack {
  name: string;
  description: string;
  scopes: readonly string[];
  credential?: CredentialNeed;
  /** Loads that tool alone. */
  find(runtime: Runtime, name: string): Promise<Tool | undefined>;
  list(runtime: Runtime): Promise<readonly Tool[]>;
  summaries(runtime: Runtime): Promise<readonly ToolSummary[]>;
}

/** Resolves to the same array for as long as no source changes. */
export type StoredPacks = (runtime: Runtime) => Promise<readonly StoredPack[]>;
