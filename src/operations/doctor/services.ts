// Checks of what the gateway depends on outside Cloudflare.
import type { Check as ServiceCheck } from "../../messaging/service-call.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { selectRows, sql } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";
import type { Pack } from "../../tools/pack.ts";
import { upstreamHealth } from "../../tools/pack-health.ts";
import { type Check, type Finding, fault, ok, warning } from "./check.ts";

/** Longer than a passing failure, or a queue behind Telegram's rate limit, should hold a message. */
const STUCK_AFTER_MS = 15 * MINUTE_MS;
const SKIPPED_SHOWN = 5;

const REMEDIES: Record<string, string> = {
  "Telegram bot": "Set TELEGRAM_BOT_TOKEN to a token from @BotFather, and TELEGRAM_CHAT_ID to your chat's id.",
  "Telegram chat": "Add the bot to the chat, or send it /start, and set TELEGRAM_CHAT_ID to that chat's id.",
  "Telegram webhook":
    "Run `edgewicket telegram webhook`. It needs an https address that the zone's bot rules let Telegram reach.",
  "Email sender":
    "Set POSTMARK_SERVER_TOKEN to a live server's token, and EMAIL_FROM to a sender that it has confirmed.",
};

export function fromService({ settings }: Runtime, { name, status, detail }: ServiceCheck, isLocal: boolean): Check {
  const remedy = REMEDIES[name] ?? "Check the service's settings.";
  if (status === "ok" || (status === "off" && settings.LOCAL_DEV)) return { name, ...ok(detail) };
  // Telegram cannot reach a developer's machine, where the message's link decides instead of its buttons.
  const expected = status === "off" || (isLocal && name === "Telegram webhook");
  return { name, ...(expected ? warning : fault)(detail, remedy) };
}

export async function checkMessages({ db }: Runtime): Promise<Finding[]> {
  const stuck = await selectRows<{ channel: string; count: number; oldest: string; last_error: string | null }>(
    db,
    sql`SELECT channel, count(*) AS count, min(created_at) AS oldest, max(last_error) AS last_error FROM outbox
      WHERE status = 'failed' OR (status = 'pending' AND created_at < ${isoTime(Date.now() - STUCK_AFTER_MS)})
      GROUP BY channel`,
  );
  if (stuck.length === 0) return [ok("None is stuck.")];
  return stuck.map(({ channel, count, oldest, last_error }) =>
    fault(
      `${count} unsent by ${channel}, the oldest since ${oldest}. ${last_error ?? "None has been tried, so the cron may not be running."}`,
      "Remove the cause, then run `edgewicket outbox retry`. `edgewicket outbox list` shows each message.",
    ),
  );
}

export async function checkUpstreams(runtime: Runtime, packs: readonly Pack[]): Promise<Check[]> {
  return (await upstreamHealth(runtime, packs)).map((upstream) => {
    const name = `Upstream ${upstream.name}`;
    if (upstream.status === "down") {
      return { name, ...fault(upstream.error, "Check the upstream's URL and credentials, and that it is running.") };
    }
    const { tools, revision, skipped } = upstream;
    if (skipped.length === 0) return { name, ...ok(`It speaks ${revision}. Tools: ${tools}.`) };
    const examples = skipped.slice(0, SKIPPED_SHOWN).map((item) => `${item.name} (${item.reason})`);
    const detail = `${skipped.length} left out: ${examples.join("; ")}.`;
    return { name, ...warning(detail, "Correct them upstream, or exclude them where the upstream is declared.") };
  });
}
