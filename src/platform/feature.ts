import type { Hono } from "hono";
import type { AppEnv, Runtime } from "./runtime.ts";

export type Job = (runtime: Runtime) => Promise<void>;

/** What one part of the gateway adds to the Worker. */
export interface Feature {
  /** Mounted at the root. They do their own authentication. */
  routes?: Hono<AppEnv>;
  /** Mounted under `/admin/api`, behind the admin secret. */
  admin?: Hono<AppEnv>;
  /** Run by the cron, each minute, by name. */
  jobs?: Record<string, Job>;
}
