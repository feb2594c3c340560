import * as z from "zod";
import type { Settings } from "../platform/settings.ts";
import type { TelegramMessage } from "./outbox.ts";
import { callService, type Failure, type Outcome, PRINTED, quoted } from "./service-call.ts";

const botReply = z.object({
  ok: z.boolean(),
  result: z.unknown().optional(),
  description: z.string().default("no reason given"),
  parameters: z.object({ retry_after: z.number(), migrate_to_chat_id: z.number() }).partial().optional(),
});
const sentMessage = z.object({ message_id: z.number() });

const REMEDIES: Record<number, string> = {
  401: " Check TELEGRAM_BOT_TOKEN.",
  403: " Unblock the bot, or add it to the chat again.",
  404: " Check TELEGRAM_BOT_TOKEN.",
};

type BotAnswer = (Failure & { movedTo?: string }) | { failure?: undefined; result: unknown };

export async function callBot(settings: Settings, method: string, parameters: object = {}): Promise<BotAnswer> {
  const token = settings.TELEGRAM_BOT_TOKEN;
  if (!token) return { failure: "permanent", reason: "TELEGRAM_BOT_TOKEN is not set." };
  const reply = await callService("Telegram", `${settings.TELEGRAM_API_URL}/bot${token}/${method}`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(parameters),
  });
  if (reply.failure) return reply;
  const { status } = reply;
  const body = botReply.safeParse(reply.body).data;
  if (body?.ok) return { result: body.result };
  const remedy = body?.description.includes("chat not found")
    ? " Check TELEGRAM_CHAT_ID, and that the chat has written to the bot once."
    : (REMEDIES[status] ?? "");
  const reason = `Telegram answered ${status}: ${quoted(body?.description ?? "not its usual JSON", token)}.${remedy}`;
  if (status === 429) return { failure: "throttled", reason, retryAfterSeconds: body?.parameters?.retry_after };
  // A refusal that is not in Telegram's own form came from something in front of it.
  const failure = body && status >= 400 && status < 500 ? "permanent" : "passing";
  return { failure, reason, movedTo: body?.parameters?.migrate_to_chat_id?.toString() };
}

/** Names a message well enough to edit it later. */
export function telegramReceipt(chatId: string | number, messageId: number): string {
  return `${chatId}:${messageId}`;
}

/** `movedTo` is the chat's new id, if Telegram said that it has one. */
export async function sendTelegram(
  settings: Settings,
  chat: string | null,
  message: TelegramMessage,
): Promise<Outcome & { movedTo?: string }> {
  if (!chat) return { failure: "permanent", reason: "TELEGRAM_CHAT_ID is not set." };
  const content = {
    text: message.text,
    parse_mode: "HTML",
    link_preview_options: { is_disabled: true },
    reply_markup: { inline_keyboard: message.buttons ? [message.buttons] : [] },
  };
  if (message.replaces && message.replaces !== PRINTED) {
    const [chat_id, messageId] = message.replaces.split(":");
    const edit = await callBot(settings, "editMessageText", { chat_id, message_id: Number(messageId), ...content });
    if (!edit.failure || edit.reason.includes("message is not modified")) return { receipt: message.replaces };
    // The old message was deleted or left behind in a migration, so the news goes as a new one.
    if (edit.failure !== "permanent") return edit;
  }
  const first = await send(settings, chat, content);
  return first.movedTo ? { ...(await send(settings, first.movedTo, content)), movedTo: first.movedTo } : first;
}

async function send(settings: Settings, chat: string, content: object): Promise<Outcome & { movedTo?: string }> {
  const answer = await callBot(settings, "sendMessage", { chat_id: chat, ...content });
  if (answer.failure) return answer;
  const sent = sentMessage.safeParse(answer.result).data;
  return { receipt: sent && telegramReceipt(chat, sent.message_id) };
}
