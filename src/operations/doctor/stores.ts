// Checks of the bindings, and of the state that the stores are in.

import { askMeter } from "../../builders/metering/protocol.ts";
import type { Bindings } from "../../platform/env.ts";
import { asQuotaError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Pack } from "../../tools/pack.ts";
import { ensureMigrated } from "../../tools/pack-migrations.ts";
import { appliedMigrations } from "../backup/schema.ts";
import { currentProgress } from "../restore/progress.ts";
import { causeOf, type Finding, fault, ok, QUOTA_REMEDY } from "./check.ts";

const PROBE = "edgewicket-doctor";

interface Requirement {
  /** Its section in wrangler.toml. */
  section: string;
  /** What does not work without it. */
  loss: string;
  /** Reads only, since the free plan has few writes. */
  probe(runtime: Runtime): Promise<unknown> | undefined;
}

const REQUIRED: Partial<Record<keyof Bindings, Requirement>> = {
  DB: { section: "d1_databases", loss: "nothing can be stored", probe: ({ db }) => db.prepare("SELECT 1").first() },
  API_KEYS: { section: "kv_namespaces", loss: "no key works", probe: ({ env }) => env.API_KEYS?.get(PROBE) },
  SESSION_STORE: {
    section: "kv_namespaces",
    loss: "sessions cannot be ended",
    probe: ({ env }) => env.SESSION_STORE?.get(PROBE),
  },
  ASSET_BUCKET: {
    section: "r2_buckets",
    loss: "files cannot be served",
    probe: ({ env }) => env.ASSET_BUCKET?.head(PROBE),
  },
  METER: {
    section: "durable_objects.bindings",
    loss: "usage is not counted and each isolate keeps its own limits",
    probe: ({ env }) => askMeter(env, PROBE, (meter) => meter.flush()),
  },
  REQUEST_LIMITER: {
    section: "ratelimits",
    loss: "access requests and sign-ins are refused",
    probe: ({ env }) => env.REQUEST_LIMITER?.limit({ key: PROBE }),
  },
};

export async function checkBindings(runtime: Runtime): Promise<Finding[]> {
  const findings = await Promise.all(
    Object.entries(REQUIRED).map(async ([name, { section, loss, probe }]) => {
      const entry = `its [[${section}]] entry in wrangler.toml`;
      if (!runtime.env[name]) return [fault(`${name} is missing, so ${loss}.`, `Add ${entry}, and deploy.`)];
      try {
        await probe(runtime);
        return [];
      } catch (error) {
        const quota = asQuotaError(error);
        if (quota) return [fault(`${name} is refused. ${quota.message}`, QUOTA_REMEDY)];
        return [fault(`${name} does not answer: ${causeOf(error)}`, `Check ${entry}, and cloudflarestatus.com.`)];
      }
    }),
  );
  const faults = findings.flat();
  return faults.length > 0 ? faults : [ok(`${Object.keys(REQUIRED).join(", ")} all answer.`)];
}

/** The Worker is not bundled with its migration files, so the caller says which there are. */
export async function checkMigrations(
  runtime: Runtime,
  packs: readonly Pack[],
  expected: readonly string[],
  isLocal: boolean,
): Promise<Finding[]> {
  const applied = await appliedMigrations(runtime.db);
  const missing = expected.filter((name) => !applied.includes(name));
  if (missing.length > 0 || applied.length === 0) {
    const remedy = isLocal
      ? "Restart `npm start`, or run `npx wrangler d1 migrations apply DB --local`."
      : "Run `npm run deploy`, or `npx wrangler d1 migrations apply DB --remote` (`--local` under `wrangler dev`).";
    return [fault(applied.length > 0 ? `Not applied: ${missing.join(", ")}.` : "None has been applied.", remedy)];
  }
  const faults: Finding[] = [];
  for (const pack of packs) {
    await ensureMigrated(runtime, pack).catch((error: Error) => {
      const detail = `A migration of the ${pack.name} pack fails: ${causeOf(error)}`;
      faults.push(fault(detail, "Correct the pack's migration, and deploy."));
    });
  }
  return faults.length > 0 ? faults : [ok(`All ${applied.length} are applied.`)];
}

export async function checkRestore({ db }: Runtime): Promise<Finding[]> {
  const progress = await currentProgress(db);
  if (!progress) return [];
  const resume = "Run the same `edgewicket restore` again";
  return [
    progress.step.phase === "loading"
      ? fault("A restore has not finished uploading. The data is unchanged.", `${resume}, or \`restore --cancel\`.`)
      : fault("A restore has replaced the data, but has not finished.", `${resume}.`),
  ];
}
