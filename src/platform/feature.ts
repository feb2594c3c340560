import type { Hono } from "hono";
import type { AppEnv, Runtime } from "./runtime.ts";

export type Job = (runtime: Runtime) => Promise<void>;

/** Called when first needed. It imports its code with `import()`, which the bundler then leaves out of start-up. */
type Lazy<Value> = () => Value | Promise<Value>;

export interface LazyRoutes {
  /** Each covers all below it, except what a longer path of any feature covers. "/" covers only itself. */
  paths: readonly string[];
  load: Lazy<Hono<AppEnv>>;
}

/** What one part of the gateway adds to the Worker. */
export interface Feature {
  /** Mounted at the root. They do their own authentication. */
  routes?: readonly LazyRoutes[];
  /** Mounted under `/admin/api`, behind the admin secret. */
  admin?: readonly LazyRoutes[];
  /** Run by the cron, each minute, by name. */
  jobs?: Record<string, Lazy<Job>>;
}
