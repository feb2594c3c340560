// What still depends on an earlier ADMIN_SECRET.

import { CLAIM_PURPOSE } from "../../builders/access/claim.ts";
import { REMEMBERED_MS } from "../../builders/billing/idempotency.ts";
import { SEAL_PURPOSE } from "../../messaging/outbox.ts";
import { webhookSecretSource } from "../../messaging/telegram-setup.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { readSecretHistory } from "../../platform/secret-history.ts";
import { fingerprintOf, secretsOf, unseal } from "../../platform/signing.ts";
import { selectRow, selectRows, sql } from "../../platform/sql.ts";
import { DAY_MS, isoTime } from "../../platform/time.ts";
import { countOf } from "../../ui/kit/format.ts";
import { type Finding, fault, ok, warning } from "./check.ts";

/** Of each kind, and the oldest first, since those are the ones from before a change. Each costs CPU time. */
const SEALED_CHECKED = 50;
/** The longest that a file link or an MCP session id lasts. */
const LONGEST_SIGNED_MS = 30 * DAY_MS;
/** SOURCE_SEAL_PURPOSE, which is in a layer that this one cannot import. */
const SOURCE_PURPOSE = "source";

interface Sealed {
  purpose: string;
  text: string;
}

export async function checkPreviousSecret(runtime: Runtime): Promise<Finding[]> {
  const { db, settings } = runtime;
  const { current, previous } = secretsOf(settings);
  if (previous?.ADMIN_SECRET === current.ADMIN_SECRET) {
    return [warning("ADMIN_SECRET_PREVIOUS is the same as ADMIN_SECRET.", "Change ADMIN_SECRET, or remove the other.")];
  }
  const old: Sealed[] = [];
  const lost: Sealed[] = [];
  for (const item of await oldestSealed(db)) {
    if ((await unseal(current, item.purpose, item.text)) !== undefined) continue;
    ((await unseal(settings, item.purpose, item.text)) === undefined ? lost : old).push(item);
  }
  const findings: Finding[] = [];
  if (lost.length > 0) {
    const remedy = "Set ADMIN_SECRET_PREVIOUS to that secret, then run `edgewicket outbox retry`.";
    findings.push(
      fault(`Another ADMIN_SECRET sealed ${describe(lost).join(" and ")}, which cannot be opened.`, remedy),
    );
  }
  const credentials = await credentialsByAge(runtime);
  if (credentials.lost > 0) {
    findings.push(
      warning(
        `Another ADMIN_SECRET sealed ${countOf(credentials.lost, "credential")} for sources, which cannot be opened.`,
        "Set ADMIN_SECRET_PREVIOUS to that secret, or have their owners give them again at /account.",
      ),
    );
  }
  return previous ? [...findings, await whetherItCanGo(runtime, old, credentials.old)] : findings;
}

/** Each row names its secret, so these are counted in full. */
async function credentialsByAge({ db, settings }: Runtime): Promise<{ old: number; lost: number }> {
  const { current, previous } = secretsOf(settings);
  const before = previous ? await fingerprintOf(previous) : null;
  const counts = await selectRow<{ old: number; lost: number }>(
    db,
    sql`SELECT count(*) FILTER (WHERE sealed_under IS ${before}) AS old,
      count(*) FILTER (WHERE sealed_under IS NOT ${before}) AS lost
      FROM credentials WHERE sealed_under != ${await fingerprintOf(current)}`,
  );
  return counts ?? { old: 0, lost: 0 };
}

async function whetherItCanGo(runtime: Runtime, sealed: readonly Sealed[], credentials: number): Promise<Finding> {
  const { db, settings } = runtime;
  const fingerprint = await fingerprintOf(settings);
  const changedAt =
    (await readSecretHistory(db)).find((use) => use.fingerprint === fingerprint)?.first_seen_at ?? isoTime();
  const { links = 0, results = 0 } =
    (await selectRow<{ links: number; results: number }>(
      db,
      sql`SELECT (SELECT count(*) FROM access_requests r WHERE status = 'pending' AND expires_at > ${isoTime()}
          AND created_at <= ${changedAt} AND EXISTS (SELECT 1 FROM outbox WHERE about = r.id)) AS links,
        (SELECT count(*) FROM idempotent_calls WHERE result IS NOT NULL AND expires_at > ${isoTime()}
          AND expires_at <= ${isoTime(Date.parse(changedAt) + REMEMBERED_MS)}) AS results`,
    )) ?? {};
  const needs = [
    ...describe(sealed),
    ...(links > 0 ? [countOf(links, "approval link")] : []),
    ...(results > 0 ? [countOf(results, "stored result")] : []),
    ...(credentials > 0 ? [`${countOf(credentials, "credential")} that the cron has yet to seal anew`] : []),
  ];
  if (settings.TELEGRAM_BOT_TOKEN && (await webhookSecretSource(runtime)) === "previous") {
    return warning(
      `Keep ADMIN_SECRET_PREVIOUS for now. It opens ${[...needs, "the Telegram webhook's secret"].join(", ")}.`,
      "Run `edgewicket telegram webhook`, which registers the new secret.",
    );
  }
  if (needs.length > 0) return ok(`Keep ADMIN_SECRET_PREVIOUS for now. It opens ${needs.join(", ")}.`);
  const lastExpiry = isoTime(Date.parse(changedAt) + LONGEST_SIGNED_MS);
  const signed =
    lastExpiry > isoTime()
      ? ` That ends any file link or MCP session from before the change; all will have expired by ${lastExpiry}.`
      : "";
  return warning(
    `ADMIN_SECRET_PREVIOUS can go: nothing stored needs it.${signed}`,
    "Remove it with `npx wrangler secret delete ADMIN_SECRET_PREVIOUS`.",
  );
}

function oldestSealed(db: D1Database): Promise<Sealed[]> {
  return selectRows<Sealed>(
    db,
    sql`SELECT * FROM (SELECT ${SEAL_PURPOSE} AS purpose, payload AS text FROM outbox
        WHERE status IN ('pending', 'failed') AND sealed ORDER BY created_at LIMIT ${SEALED_CHECKED})
      UNION ALL SELECT * FROM (SELECT ${CLAIM_PURPOSE}, sealed_key FROM key_claims c
        WHERE sealed_key IS NOT NULL AND expires_at > ${isoTime()}
          AND EXISTS (SELECT 1 FROM api_keys WHERE id = c.key_id AND status = 'active')
        ORDER BY expires_at LIMIT ${SEALED_CHECKED})
      UNION ALL SELECT * FROM (SELECT ${SOURCE_PURPOSE}, sealed FROM sources WHERE sealed != ''
        ORDER BY updated_at LIMIT ${SEALED_CHECKED})`,
  );
}

function describe(sealed: readonly Sealed[]): string[] {
  const names = {
    [SEAL_PURPOSE]: "unsent message",
    [CLAIM_PURPOSE]: "unclaimed key",
    [SOURCE_PURPOSE]: "source secret",
  };
  return Object.entries(names).flatMap(([purpose, name]) => {
    const count = sealed.filter((item) => item.purpose === purpose).length;
    return count === 0 ? [] : `${count === SEALED_CHECKED ? "at least " : ""}${countOf(count, name)}`;
  });
}
