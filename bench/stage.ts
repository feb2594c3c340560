// One workerd under Miniflare, running any number of Workers over the same local stores.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { convertV4MiniflareOptions, Miniflare, type V4WorkerOptions } from "miniflare";
import { unstable_splitSqlQuery as splitStatements } from "wrangler";
import { z } from "zod";
import { config, ROOT } from "./bundle.ts";

const ADMIN_SECRET = "bench-admin-secret-0123456789abcdef";

export interface WorkerSpec {
  script: string;
  isGateway?: boolean;
  /** Workers that name the same database share it. */
  database?: string;
}

function workerOptions(name: string, { script, isGateway, database = "main" }: WorkerSpec): V4WorkerOptions {
  const common = {
    name,
    script,
    modules: true,
    routes: [`${name}.bench/*`],
    compatibilityDate: config.compatibility_date,
    compatibilityFlags: config.compatibility_flags,
    d1Databases: { DB: database },
  };
  if (!isGateway) return { ...common, kvNamespaces: { KEYS: "baselines" }, r2Buckets: { BUCKET: "files" } };
  return {
    ...common,
    kvNamespaces: { API_KEYS: `${database}-keys`, SESSION_STORE: `${database}-sessions` },
    r2Buckets: { ASSET_BUCKET: "files" },
    durableObjects: { METER: { className: "Meter", useSQLite: true } },
    bindings: { ADMIN_SECRET },
  };
}

export class Stage {
  readonly miniflare: Miniflare;
  /** What the Workers have logged as errors. */
  readonly faults: string[] = [];

  constructor(workers: Record<string, WorkerSpec>, folder: string) {
    this.miniflare = new Miniflare({
      ...convertV4MiniflareOptions({
        workers: Object.entries(workers).map(([name, spec]) => workerOptions(name, spec)),
      }),
      resourcePersistencePath: folder,
      handleStructuredLogs: ({ level, message }) => void (level === "error" && this.faults.push(message)),
    });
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
    const response = await this.miniflare.dispatchFetch(`http://${worker}.bench/admin/api/${path}`, {
      method,
      headers: { Authorization: `Bearer ${ADMIN_SECRET}` },
      body: body && JSON.stringify(body),
    });
    const text = await response.text();
    assert(response.ok, text);
    return reply.parse(JSON.parse(text));
  }

  /** Its rate limit and quota are enforced, and too high to reach. */
  async issueKey(worker: string, email: string): Promise<string> {
    const terms = { email, name: "Benchmark", rate_limit: { requests: 1_000_000, seconds: 1 } };
    return (await this.admin(worker, "POST", "keys", z.object({ key: z.string() }), terms)).key;
  }

  /** The workerd that this process started. Only one stage may run at a time. */
  get pid(): number {
    const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,comm="], { encoding: "utf8" }).split("\n");
    const [pid] =
      rows
        .map((row) => row.trim().split(/\s+/))
        .find(([, parent, command]) => Number(parent) === process.pid && command?.includes("workerd")) ?? [];
    assert(pid, "workerd is not running.");
    return Number(pid);
  }
}

/** The CPU time of the thread that runs every Worker and local store. NaN where there is no /proc. */
export function cpuMs(pid: number): number {
  return process.platform === "linux"
    ? Number.parseInt(readFileSync(`/proc/${pid}/schedstat`, "utf8"), 10) / 1e6
    : Number.NaN;
}

export function residentMb(pid: number): number {
  return Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "utf8" })) / 1024;
}
