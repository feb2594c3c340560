import * as z from "zod";
import { auditStatement } from "../platform/audit/audit-log.ts";
import { HttpError } from "../platform/errors.ts";
import type { Runtime } from "../platform/runtime.ts";
import { readSecretHistory, webhookRegisteredStatement } from "../platform/secret-history.ts";
import type { Settings } from "../platform/settings.ts";
import { fingerprintOf, secretsOf, sign, verify } from "../platform/signing.ts";
import { transact } from "../platform/sql.ts";
import { DAY_MS, SECOND_MS } from "../platform/time.ts";
import type { Check } from "./service-call.ts";
import { callBot } from "./telegram.ts";
import { readCurrentChat } from "./telegram-chat.ts";

export const WEBHOOK_PATH = "/admin/telegram";

const PURPOSE = "telegram-webhook";
const REGISTER = "Run `edgewicket telegram webhook`.";

const bot = z.object({ username: z.string() });
const webhookInfo = z.object({
  url: z.string(),
  last_error_date: z.number().default(0),
  last_error_message: z.string().default(""),
  pending_update_count: z.number().default(0),
});

/** Base64url, which is the alphabet that Telegram allows for it. */
function webhookSecret(settings: Settings): Promise<string> {
  return sign(settings, PURPOSE, "");
}

export function isWebhookSecret(settings: Settings, given: string): Promise<boolean> {
  return verify(settings, PURPOSE, "", given);
}

/** Which ADMIN_SECRET the secret that Telegram sends came from. With no registration on record, the oldest known. */
export async function webhookSecretSource({ db, settings }: Runtime): Promise<"current" | "previous" | "neither"> {
  const { previous } = secretsOf(settings);
  const [registered] = await readSecretHistory(db);
  if (previous && !registered?.webhook_registered_at) return "previous";
  if (!registered || registered.fingerprint === (await fingerprintOf(settings))) return "current";
  return previous && registered.fingerprint === (await fingerprintOf(previous)) ? "previous" : "neither";
}

/** Has Telegram send button presses to the gateway at `origin`. Needed again whenever ADMIN_SECRET changes. */
export async function registerWebhook(
  { settings, db }: Runtime,
  actor: string,
  origin: string,
): Promise<{ url: string }> {
  if (!settings.TELEGRAM_BOT_TOKEN) throw new HttpError(409, "TELEGRAM_BOT_TOKEN is not set.");
  const url = origin + WEBHOOK_PATH;
  const answer = await callBot(settings, "setWebhook", {
    url,
    secret_token: await webhookSecret(settings),
    allowed_updates: ["callback_query"],
  });
  if (answer.failure) throw new HttpError(502, answer.reason);
  await transact(db, [
    auditStatement({ actor, action: "telegram.webhook", subject: url }),
    await webhookRegisteredStatement(settings),
  ]);
  return { url };
}

/** Asks Telegram about the token, the chat and the webhook. It sends no message. */
export async function checkBot(runtime: Runtime, origin: string): Promise<Check[]> {
  const { settings } = runtime;
  const name = "Telegram bot";
  if (!settings.TELEGRAM_BOT_TOKEN && !settings.TELEGRAM_CHAT_ID) {
    const instead = settings.LOCAL_DEV ? "Messages are printed in the terminal." : "Requests wait in the console.";
    return [{ name, status: "off", detail: `TELEGRAM_BOT_TOKEN is not set. ${instead}` }];
  }
  const me = await callBot(settings, "getMe");
  if (me.failure) return [{ name, status: "failed", detail: me.reason }];
  const username = bot.safeParse(me.result).data?.username;
  return [
    { name, status: "ok", detail: username ? `The token is @${username}'s.` : "Telegram takes the token." },
    ...(await Promise.all([checkChat(runtime), checkWebhook(runtime, origin + WEBHOOK_PATH)])),
  ];
}

async function checkChat(runtime: Runtime): Promise<Check> {
  const name = "Telegram chat";
  const chat = await readCurrentChat(runtime);
  if (!chat) return { name, status: "failed", detail: "TELEGRAM_CHAT_ID is not set." };
  const answer = await callBot(runtime.settings, "getChat", { chat_id: chat });
  if (answer.failure && !answer.movedTo) return { name, status: "failed", detail: answer.reason };
  return { name, status: "ok", detail: `Messages go to chat ${(answer.failure && answer.movedTo) || chat}.` };
}

async function checkWebhook(runtime: Runtime, url: string): Promise<Check> {
  const failed = (detail: string): Check => ({ name: "Telegram webhook", status: "failed", detail });
  const answer = await callBot(runtime.settings, "getWebhookInfo");
  if (answer.failure) return failed(answer.reason);
  const info = webhookInfo.safeParse(answer.result).data;
  if (!info?.url) return failed(`None is registered, so the buttons do nothing. ${REGISTER}`);
  if (info.url !== url) return failed(`Button presses go to another address than ${url}. ${REGISTER}`);
  if ((await webhookSecretSource(runtime)) === "neither") {
    return failed(`Its secret came from another ADMIN_SECRET, so button presses are refused. ${REGISTER}`);
  }
  // Telegram goes on reporting its last error after deliveries have recovered.
  const recent = info.last_error_date * SECOND_MS > Date.now() - DAY_MS;
  if (recent && info.pending_update_count > 0) {
    return failed(`Telegram could not deliver a button press: ${info.last_error_message}. ${REGISTER}`);
  }
  return { name: "Telegram webhook", status: "ok", detail: `Button presses go to ${url}.` };
}
