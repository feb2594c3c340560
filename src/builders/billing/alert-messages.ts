import { composeEmail } from "../../messaging/email-layout.tsx";
import { emailStatement, noteStatement, usesTelegram } from "../../messaging/outbox.ts";
import { sendSoon } from "../../messaging/sender.ts";
import { inline, lines } from "../../messaging/telegram-text.ts";
import { formatCents } from "../../platform/money.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Settings } from "../../platform/settings.ts";
import { type Sql, sql, transact } from "../../platform/sql.ts";
import { DAY_MS } from "../../platform/time.ts";

/** By then the balance that it names is stale. */
const WARNING_LIFETIME_MS = 2 * DAY_MS;

export interface Alert {
  entry_id: string;
  kind: "low" | "negative";
  builder_id: string;
  email: string;
  balance: number;
  origin: string | null;
}

const messageId = ({ kind, entry_id }: Alert): string => `msg_${kind}_${entry_id}`;

export async function queueAlerts(runtime: Runtime, alerts: readonly Alert[]): Promise<void> {
  const { db, settings } = runtime;
  const low = alerts.filter(({ kind }) => kind === "low");
  const negative = alerts.filter(({ kind }) => kind === "negative" && usesTelegram(settings));
  await transact(db, [
    ...(await Promise.all(low.map((alert) => lowBalanceEmail(settings, alert)))),
    ...negative.map((alert) => negativeBalanceNote(settings, alert)),
    ...alerts.map(
      ({ entry_id, kind }) => sql`DELETE FROM credit_alerts WHERE entry_id = ${entry_id} AND kind = ${kind}`,
    ),
  ]);
  if (low.length > 0) sendSoon(runtime, "email", low.map(messageId));
  if (negative.length > 0) sendSoon(runtime, "telegram", negative.map(messageId));
}

function lowBalanceEmail(settings: Settings, alert: Alert): Promise<Sql> {
  const content = composeEmail(settings, `Your ${settings.SERVICE_NAME} balance is low`, [
    {
      paragraph: `Your balance is ${formatCents(alert.balance, settings.CURRENCY)}. A paid call that it cannot cover is refused.`,
    },
    { button: "Add credit", url: `${settings.PUBLIC_URL ?? alert.origin}/account` },
    { smallPrint: "You get this once for each time that credit is added." },
  ]);
  const envelope = { id: messageId(alert), kind: "low_balance", about: alert.builder_id, routine: true };
  return emailStatement(
    settings,
    { ...envelope, expiresAtMs: Date.now() + WARNING_LIFETIME_MS },
    { to: alert.email, ...content },
  );
}

function negativeBalanceNote({ CURRENCY }: Settings, alert: Alert): Sql {
  const { email, balance, builder_id } = alert;
  const text = lines(
    "<b>A balance is negative</b>",
    `${inline(email)} is at ${formatCents(balance, CURRENCY)} after a refund, dispute or correction. Their paid calls are refused.`,
    "To see why: <code>edgewicket credit statement ADDRESS</code>",
  );
  const summary = `${email} has a negative balance`;
  return noteStatement({ id: messageId(alert), kind: "negative_balance", about: builder_id, summary }, text);
}
