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

/** One source, and the tool of it that is about to be asked for, which can then be read in the same round trip. */
export interface Wanted {
  name: string;
  tool?: string;
}

/** Resolves to the wanted source if there is one. With none named, to all: the same array until a source changes. */
export type StoredPacks = (runtime: Runtime, wanted?: Wanted) => Promise<readonly StoredPack[]>;
