import { Hono } from "hono";
import * as z from "zod";
import { callBot, telegramReceipt } from "../../messaging/telegram.ts";
import { readCurrentChat } from "../../messaging/telegram-chat.ts";
import { isWebhookSecret, WEBHOOK_PATH } from "../../messaging/telegram-setup.ts";
import { clip } from "../../messaging/text.ts";
import { readJson } from "../../platform/body.ts";
import { HttpError } from "../../platform/errors.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import { decideRequest, decisionName } from "./decide.ts";
import { describeOutcome, STATUS_TITLES } from "./describe.ts";

const MAX_ANSWER_LENGTH = 200;

const chatId = z.union([z.number(), z.string()]).transform(String);
const buttonPress = z.object({
  id: z.string(),
  from: z.object({ id: chatId }),
  message: z
    .object({ message_id: z.number(), chat: z.object({ id: chatId, username: z.string().optional() }) })
    .optional(),
  data: z.string().default(""),
});
type ButtonPress = z.output<typeof buttonPress>;
/** Telegram delivers again whatever is refused, so an update that is not a button press is taken and ignored. */
const update = z.object({ callback_query: buttonPress.optional().catch(undefined) });

interface Answer {
  text: string;
  /** A dialog rather than a passing toast. */
  show_alert: boolean;
}

async function isOperatorsChat(runtime: Runtime, chat: { id: string; username?: string }): Promise<boolean> {
  const configured = runtime.settings.TELEGRAM_CHAT_ID?.toLowerCase();
  if (chat.id === configured || (chat.username && `@${chat.username.toLowerCase()}` === configured)) return true;
  return chat.id === (await readCurrentChat(runtime));
}

async function handlePress(runtime: Runtime, origin: string, { from, message, data }: ButtonPress): Promise<Answer> {
  const refusal = (text: string): Answer => ({ text, show_alert: true });
  if (!message || !(await isOperatorsChat(runtime, message.chat))) return refusal("This chat cannot decide requests.");
  const [verb, id] = data.split(":");
  const decision = decisionName.safeParse(verb).data;
  if (!decision || !id) return refusal("This button does nothing.");
  try {
    const pressed = telegramReceipt(message.chat.id, message.message_id);
    const { request, result } = await decideRequest(runtime, `telegram:${from.id}`, { id, decision, origin, pressed });
    const title = STATUS_TITLES[request.status];
    const text = `${result === "decided" ? title : `Already ${title.toLowerCase()}`}. ${describeOutcome(request)}`;
    return { text: clip(text, MAX_ANSWER_LENGTH), show_alert: result === "refused" || !!request.delivery?.error };
  } catch (error) {
    if (error instanceof HttpError && error.status === 404) return refusal("This request no longer exists.");
    throw error;
  }
}

export const telegramWebhook = new Hono<AppEnv>().post(WEBHOOK_PATH, async (c) => {
  const { runtime } = c.env;
  const given = c.req.header("X-Telegram-Bot-Api-Secret-Token") ?? "";
  if (!(await isWebhookSecret(runtime.settings, given))) {
    throw new HttpError(403, "X-Telegram-Bot-Api-Secret-Token is missing or wrong.");
  }
  const { callback_query: press } = await readJson(c.req.raw, update);
  if (!press) return c.json({ ok: true });
  // It stops the button's spinner. An answer is useless when late, so it does not go through the outbox.
  const reply = (answer: Answer): Promise<unknown> =>
    callBot(runtime.settings, "answerCallbackQuery", { callback_query_id: press.id, ...answer });
  try {
    await reply(await handlePress(runtime, runtime.publicUrl(c.req.raw), press));
  } catch (error) {
    await reply({
      text: "The gateway could not finish that. If this message does not change, press again.",
      show_alert: true,
    });
    // The error status makes Telegram deliver the press again.
    throw error;
  }
  return c.json({ ok: true });
});
