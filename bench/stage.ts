// One workerd under Miniflare, running any number of Workers over the same local stores.
import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare, type MiniflareOptions, type V4WorkerOptions } from "miniflare";
import { unstable_splitSqlQuery as splitStatements } from "wrangler";
import { z } from "zod";
import { COMPATIBILITY, type Modules, ROOT } from "./bundle.ts";
import { send } from "./load.ts";
import { runningWorkerds } from "./processes.ts";

const ADMIN_SECRET = "bench-admin-secret-0123456789abcdef";

export interface WorkerSpec {
  modules: Modules;
  isGateway?: boolean;
  /** Workers that name the same database share it. */
  database?: string;
  /** Plain bindings. */
  vars?: Record<string, string>;
  /** In place of the usual ones. */
  options?: Partial<V4WorkerOptions>;
}

export interface Server {
  url: URL;
  pid: number;
}

function workerOptions(name: string, { modules, isGateway, database = "main", vars }: WorkerSpec): V4WorkerOptions {
  const common = {
    name,
    modules: Object.entries(modules).map(([path, contents]) => ({ type: "ESModule" as const, path, contents })),
    routes: [`${name}.bench/*`],
    ...COMPATIBILITY,
    d1Databases: { DB: database },
    bindings: { ...vars },
  };
  if (!isGateway) return { ...common, kvNamespaces: { KEYS: "baselines" }, r2Buckets: { BUCKET: "files" } };
  return {
    ...common,
    kvNamespaces: { API_KEYS: `${database}-keys`, SESSION_STORE: `${database}-sessions` },
    r2Buckets: { ASSET_BUCKET: "files" },
    durableObjects: { METER: { className: "Meter", useSQLite: true } },
    bindings: { ADMIN_SECRET, ...vars },
  };
}

export class Stage {
  readonly miniflare: Miniflare;
  /** What the Workers have logged as errors. */
  readonly faults: string[] = [];
  readonly #earlier = runningWorkerds();
  readonly #workers: Record<string, WorkerSpec>;
  readonly #folder: string;
  #pid: number | undefined;

  /** Resolves once workerd answers. Start one at a time, so that each can tell which process is its own. */
  static async start(...args: ConstructorParameters<typeof Stage>): Promise<Stage> {
    const stage = new Stage(...args);
    await stage.miniflare.ready;
    assert(stage.pid);
    return stage;
  }

  constructor(workers: Record<string, WorkerSpec>, folder: string, options: Partial<MiniflareOptions> = {}) {
    this.#workers = workers;
    this.#folder = folder;
    this.miniflare = new Miniflare({
      ...convertV4MiniflareOptions({
        workers: Object.entries(workers).map(
          ([name, spec]) => ({ ...workerOptions(name, spec), ...spec.options }) as V4WorkerOptions,
        ),
      }),
      resourcePersistencePath: folder,
      handleStructuredLogs: ({ level, message }) => void (level === "error" && this.faults.push(message)),
      ...options,
    });
  }

  /** The same Workers in another workerd, over a copy of the stores as they are now. */
  copy(): Promise<Stage> {
    const folder = mkdtempSync(`${this.#folder}-`);
    // Held still, so that each database and its log are copied in one state.
    process.kill(this.pid, "SIGSTOP");
    try {
      cpSync(this.#folder, folder, { recursive: true });
    } finally {
      process.kill(this.pid, "SIGCONT");
    }
    return Stage.start(this.#workers, folder);
  }

  async server(): Promise<Server> {
    return { url: await this.miniflare.ready, pid: this.pid };
  }

  async migrate(worker: string): Promise<void> {
    const db = await this.miniflare.getD1Database("DB", worker);
    const folder = join(ROOT, "migrations");
    for (const file of readdirSync(folder).sort())
      await db.batch(
        splitStatements(readFileSync(join(folder, file), "utf8")).map((statement) => db.prepare(statement)),
      );
  }

  async admin<T>(worker: string, method: string, path: string, reply: z.ZodType<T>, body?: object): Promise<T> {
    const { status, text } = await send(await this.miniflare.ready, {
      worker,
      method,
      path: `/admin/api/${path}`,
      headers: { Authorization: `Bearer ${ADMIN_SECRET}` },
      body: body ? JSON.stringify(body) : "",
    });
    assert(status < 300, text);
    return reply.parse(JSON.parse(text));
  }

  /** Its rate limit and quota are enforced, and too high to reach. */
  async issueKey(worker: string, email: string): Promise<string> {
    const terms = { email, name: "Benchmark", rate_limit: { requests: 1_000_000, seconds: 1 } };
    return (await this.admin(worker, "POST", "keys", z.object({ key: z.string() }), terms)).key;
  }

  get pid(): number {
    this.#pid ??= runningWorkerds().find((pid) => !this.#earlier.includes(pid));
    assert(this.#pid, "workerd is not running.");
    return this.#pid;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.miniflare.dispose();
    assert.deepEqual(this.faults.slice(0, 3), [], "A Worker logged a fault.");
  }
}
