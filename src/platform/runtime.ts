import { binding, type Env } from "./env.ts";
import { logFault } from "./log.ts";
import { type Settings, settingsOf } from "./settings.ts";

/** What one request or cron run has to work with. */
export class Runtime {
  readonly env: Env;
  readonly settings: Settings;
  /** Stands for one gateway in one isolate; see `isolateLocal`. */
  readonly isolate: object;
  readonly #execution: Pick<ExecutionContext, "waitUntil">;

  constructor(env: Env, execution: Pick<ExecutionContext, "waitUntil">, isolate: object) {
    this.env = env;
    this.settings = settingsOf(env);
    this.isolate = isolate;
    this.#execution = execution;
  }

  get db(): D1Database {
    return binding(this.env, "DB");
  }

  /** The address that builders should use, without a trailing slash. */
  publicUrl(request: Request): string {
    return this.settings.PUBLIC_URL ?? new URL(request.url).origin;
  }

  /** Lets work finish after the response. It may still be cut short, so what must happen needs a record in D1. */
  defer(event: string, work: Promise<unknown>): void {
    this.#execution.waitUntil(work.catch((error: unknown) => logFault(`${event}_failed`, error)));
  }
}

export type Isolate = Pick<Runtime, "isolate">;

/** The type of every Hono router here. */
export interface AppEnv {
  Bindings: { runtime: Runtime };
}

/**
 * Declares memory that outlives a request. It belongs to a gateway rather than to the module, so two gateways in one
 * process share nothing, just as two isolates do. Keep plain, bounded data in it: a pending promise or a stream
 * belongs to the request that made it.
 */
export function isolateLocal<T>(create: () => T): (runtime: Isolate) => T {
  const values = new WeakMap<object, T>();
  return ({ isolate }) => {
    const known = values.get(isolate);
    if (known !== undefined) return known;
    const value = create();
    values.set(isolate, value);
    return value;
  };
}
