import { Hono } from "hono";
import * as z from "zod";
import { checkSender } from "../../messaging/postmark.ts";
import { checkBot } from "../../messaging/telegram-setup.ts";
import { readQuery } from "../../platform/body.ts";
import { toHttpError } from "../../platform/errors.ts";
import { logFault } from "../../platform/log.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import type { Pack } from "../../tools/pack.ts";
import { ensureMigrated } from "../../tools/pack-migrations.ts";
import { type Check, checkResult, type Finding, fault } from "./check.ts";
import { checkKeys, checkSecrets, issueProbeKey } from "./keys.ts";
import { checkMessages, checkUpstreams, fromService } from "./services.ts";
import { checkBindings, checkMigrations, checkRestore } from "./stores.ts";

const doctorQuery = z.object({
  /** The migration files that should have been applied. */
  migrations: z
    .string()
    .transform((names) => names.split(","))
    .default([]),
});

/** A check that cannot be made is a finding too, and does not stop the others. */
async function run(name: string, check: () => Finding[] | Promise<Finding[]>): Promise<Check[]> {
  try {
    return (await check()).map((finding) => checkResult.parse({ ...finding, name: finding.name ?? name }));
  } catch (error) {
    logFault("doctor_check_failed", error, { check: name });
    const detail = `It could not be checked. ${toHttpError(error).message}`;
    return [{ name, ...fault(detail, "Correct the bindings and migrations first.") }];
  }
}

async function checkPack(runtime: Runtime, pack: Pack): Promise<Finding[]> {
  if (!pack.doctor) return [];
  await ensureMigrated(runtime, pack);
  return pack.doctor(runtime);
}

async function runChecks(runtime: Runtime, packs: readonly Pack[], request: Request): Promise<Check[]> {
  const { migrations } = readQuery(request, doctorQuery);
  const origin = runtime.publicUrl(request);
  const checks = await Promise.all([
    run("Bindings", () => checkBindings(runtime)),
    run("Migrations", () => checkMigrations(runtime, packs, migrations)),
    run("Secrets", () => checkSecrets(runtime, new URL(request.url))),
    run("Keys", () => checkKeys(runtime)),
    run("Restore", () => checkRestore(runtime)),
    run("Telegram bot", async () => (await checkBot(runtime, origin)).map((check) => fromService(runtime, check))),
    run("Email sender", async () => (await checkSender(runtime)).map((check) => fromService(runtime, check))),
    run("Messages", () => checkMessages(runtime)),
    run("Upstreams", () => checkUpstreams(runtime, packs)),
    ...packs.map((pack) => run(`Pack ${pack.name}`, () => checkPack(runtime, pack))),
  ]);
  return checks.flat();
}

export function doctorRoutes(packs: readonly Pack[]): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .get("/doctor", async (c) => c.json({ checks: await runChecks(c.env.runtime, packs, c.req.raw) }))
    .post("/doctor/key", async (c) => c.json({ key: await issueProbeKey(c.env.runtime) }, 201));
}
