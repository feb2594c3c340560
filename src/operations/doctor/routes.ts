import { Hono } from "hono";
import * as z from "zod";
import { checkSender } from "../../messaging/postmark.ts";
import { checkBot } from "../../messaging/telegram-setup.ts";
import { readQuery } from "../../platform/body.ts";
import { HttpError, QuotaError, toHttpError, UnavailableError } from "../../platform/errors.ts";
import { logFault } from "../../platform/log.ts";
import { isLoopback } from "../../platform/loopback.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import type { Pack } from "../../tools/pack.ts";
import { toolFindings } from "../../tools/pack-health.ts";
import { ensureMigrated } from "../../tools/pack-migrations.ts";
import { type Check, causeOf, checkResult, type Finding, fault, QUOTA_REMEDY } from "./check.ts";
import { checkKeys, checkSecrets, issueProbeKey } from "./keys.ts";
import { checkCurrency, checkPayments } from "./payments.ts";
import { checkMessages, checkUpstreams, fromService } from "./services.ts";
import { checkBindings, checkMigrations, checkRestore } from "./stores.ts";

const doctorQuery = z.object({
  /** The migration files that should have been applied. */
  migrations: z
    .string()
    .transform((names) => names.split(","))
    .default([]),
  /** `apart` only names the packs that have checks, so that each can have a request's subrequests to itself. */
  packs: z.literal("apart").optional(),
});

/** A check that cannot be made is a finding too, and does not stop the others. */
async function run(name: string, check: () => Finding[] | Promise<Finding[]>): Promise<Check[]> {
  try {
    return (await check()).map((finding) => checkResult.parse({ ...finding, name: finding.name ?? name }));
  } catch (error) {
    logFault("doctor_check_failed", error, { check: name });
    return [{ name, ...uncheckable(error) }];
  }
}

function uncheckable(error: unknown): Finding {
  const refusal = toHttpError(error);
  const detail = `It could not be checked. ${refusal.message}`;
  if (refusal instanceof QuotaError) return fault(detail, QUOTA_REMEDY);
  if (refusal instanceof UnavailableError) return fault(detail, "Correct the bindings and migrations first.");
  return fault(`It could not be checked: ${causeOf(error)}`, "See the Worker's log with `npx wrangler tail`.");
}

async function checkGateway(runtime: Runtime, packs: readonly Pack[], request: Request): Promise<Check[]> {
  const { migrations } = readQuery(request, doctorQuery);
  const origin = runtime.publicUrl(request);
  // Plain `wrangler dev` does not set LOCAL_DEV.
  const isLocal = runtime.settings.LOCAL_DEV || isLoopback(new URL(origin));
  const checks = await Promise.all([
    run("Bindings", () => checkBindings(runtime)),
    run("Migrations", () => checkMigrations(runtime, packs, migrations, isLocal)),
    run("Secrets", () => checkSecrets(runtime, new URL(request.url))),
    run("Keys", () => checkKeys(runtime, isLocal)),
    run("Restore", () => checkRestore(runtime)),
    run("Telegram bot", async () =>
      (await checkBot(runtime, origin)).map((check) => fromService(runtime, check, isLocal)),
    ),
    run("Email sender", async () => (await checkSender(runtime)).map((check) => fromService(runtime, check, isLocal))),
    run("Currency", () => checkCurrency(runtime)),
    run("Stripe key", () => checkPayments(runtime, origin, isLocal)),
    run("Messages", () => checkMessages(runtime)),
    ...packs.map((pack) => run(`Tools of ${pack.name}`, () => toolFindings(runtime, pack))),
  ]);
  return checks.flat();
}

async function checkPack(runtime: Runtime, pack: Pack): Promise<Check[]> {
  const own = async (): Promise<Finding[]> =>
    pack.doctor ? ensureMigrated(runtime, pack).then(() => pack.doctor?.(runtime) ?? []) : [];
  const checks = await Promise.all([
    run("Upstreams", () => checkUpstreams(runtime, [pack])),
    run(`Pack ${pack.name}`, own),
  ]);
  return checks.flat();
}

export function doctorRoutes(packs: readonly Pack[]): Hono<AppEnv> {
  const checked = packs.filter(({ doctor, remote }) => doctor || remote);
  return new Hono<AppEnv>()
    .get("/doctor", async (c) => {
      const { runtime } = c.env;
      // Before any pack's, which could spend the request's subrequests and make a sound service look broken.
      const checks = await checkGateway(runtime, packs, c.req.raw);
      if (readQuery(c.req.raw, doctorQuery).packs) return c.json({ checks, packs: checked.map(({ name }) => name) });
      const ofPacks = await Promise.all(checked.map((pack) => checkPack(runtime, pack)));
      return c.json({ checks: [...checks, ...ofPacks.flat()] });
    })
    .get("/doctor/packs/:name", async (c) => {
      const pack = packs.find(({ name }) => name === c.req.param("name"));
      if (!pack) throw new HttpError(404, "No pack has that name.");
      return c.json({ checks: await checkPack(c.env.runtime, pack) });
    })
    .get("/doctor/version", (c) => c.json({ version_id: c.env.runtime.env.CF_VERSION_METADATA?.id ?? null }))
    .post("/doctor/key", async (c) => c.json({ key: await issueProbeKey(c.env.runtime) }, 201));
}
