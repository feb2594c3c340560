// Hands one message to its service, or to the terminal on a developer's machine.
import type { Settings } from "../platform/settings.ts";
import { unseal } from "../platform/signing.ts";
import { type Channel, type Email, SEAL_PURPOSE, type TelegramMessage } from "./outbox.ts";
import { sendEmail } from "./postmark.ts";
import { type Outcome, PRINTED } from "./service-call.ts";
import { sendTelegram } from "./telegram.ts";
import { withoutMarkup } from "./telegram-text.ts";

/** An outbox row under this sender's lease. Its counts include the attempt that is about to be made. */
export interface LeasedMessage {
  id: string;
  channel: Channel;
  kind: string;
  recipient: string | null;
  summary: string;
  payload: string;
  sealed: number;
  attempts: number;
  unanswered: number;
  lease: string;
  /** The operator's chat. */
  chat: string | null;
}

export async function transmit(settings: Settings, message: LeasedMessage): Promise<Outcome & { movedTo?: string }> {
  const json = message.sealed ? await unseal(settings, SEAL_PURPOSE, message.payload) : message.payload;
  if (json === undefined) {
    const reason = "It was encrypted under another ADMIN_SECRET. Set ADMIN_SECRET_PREVIOUS to that one, then retry it.";
    return { failure: "permanent", reason };
  }
  if (message.channel === "telegram") {
    const content: TelegramMessage = JSON.parse(json);
    return settings.LOCAL_DEV && !settings.TELEGRAM_BOT_TOKEN
      ? print("Telegram message", withoutMarkup(content.text))
      : sendTelegram(settings, message.chat, content);
  }
  const email: Email = JSON.parse(json);
  return settings.LOCAL_DEV && !settings.POSTMARK_SERVER_TOKEN
    ? print(`Email to ${email.to}: ${email.subject}`, email.text)
    : sendEmail(settings, email, { id: message.id, kind: message.kind, inDoubt: message.unanswered > 1 });
}

/** The one place where a key may be printed, and so the one that does not go through log.ts. */
function print(title: string, text: string): Outcome {
  console.log(`\n──── ${title} (printed, not sent) ────\n${text}\n────\n`);
  return { receipt: PRINTED };
}
