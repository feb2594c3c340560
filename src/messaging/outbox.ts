// Puts messages into the outbox. Each statement goes into the same transaction as the change that it tells of, so
// neither can exist without the other. sender.ts takes them out.
import { randomId } from "../platform/digest.ts";
import type { Settings } from "../platform/settings.ts";
import { seal } from "../platform/signing.ts";
import { ALWAYS, type Sql, sql } from "../platform/sql.ts";
import { isoTime } from "../platform/time.ts";
import type { EmailContent } from "./email-layout.tsx";

export type Channel = "email" | "telegram";

export const SEAL_PURPOSE = "outbox";
export const SIGN_IN_KIND = "sign-in";

// RFC 5322, sections 2.2 and 3.6.8.
const HEADER_NAME = /^[!-9;-~]+$/;
const HEADER_VALUE = /^[ -~]*$/;

export interface Envelope {
  /** A second message with the same id is ignored. */
  id: string | Sql;
  /** As in `key` or `charge`. */
  kind: string;
  /** The id of what it concerns. */
  about?: string;
  /** It is dropped if still unsent by then, as when it holds a link that has stopped working. */
  expiresAtMs?: number;
  /** It waits for all other messages, so that a burst of its kind cannot hold them up. */
  routine?: boolean;
  /** SQL for the time before which it is not sent. */
  notBefore?: Sql;
}

export interface Email extends EmailContent {
  to: string;
  /** Such as List-Unsubscribe. A name or value that could not stand on one header line throws. */
  headers?: Readonly<Record<string, string>>;
}

export interface TelegramMessage {
  /** In Telegram's HTML; see telegram-text.ts. */
  text: string;
  buttons?: { text: string; callback_data: string }[];
  /** The receipt of an earlier message, which this one replaces. */
  replaces?: string;
}

export function newMessageId(): string {
  return randomId("msg");
}

/** Telegram is optional. With neither setting, and no terminal to print in, nothing is queued for it. */
export function usesTelegram(settings: Settings): boolean {
  return Boolean(settings.TELEGRAM_BOT_TOKEN || settings.TELEGRAM_CHAT_ID || settings.LOCAL_DEV);
}

/** On a developer's machine, emails are printed. */
export function canEmail({ POSTMARK_SERVER_TOKEN, LOCAL_DEV }: Settings): boolean {
  return Boolean(POSTMARK_SERVER_TOKEN) || LOCAL_DEV;
}

export async function emailStatement(
  settings: Settings,
  envelope: Envelope,
  email: Email,
  onlyIf: Sql = ALWAYS,
): Promise<Sql> {
  for (const [name, value] of Object.entries(email.headers ?? {})) {
    if (!HEADER_NAME.test(name) || !HEADER_VALUE.test(value)) {
      throw new TypeError(`The email header ${JSON.stringify(name)} must be one line of printable ASCII.`);
    }
  }
  const payload = await seal(settings, SEAL_PURPOSE, JSON.stringify(email));
  return insert(envelope, { channel: "email", recipient: email.to, summary: email.subject, payload }, onlyIf);
}

export async function telegramStatement(
  settings: Settings,
  envelope: Envelope & { summary: string },
  message: TelegramMessage,
  onlyIf: Sql = ALWAYS,
): Promise<Sql> {
  const payload = await seal(settings, SEAL_PURPOSE, JSON.stringify(message));
  return insert(envelope, { channel: "telegram", summary: envelope.summary, payload }, onlyIf);
}

/** A Telegram message that holds nothing secret. It is not sealed, so SQL can write part of its text. */
export function noteStatement(envelope: Envelope & { summary: string }, text: string | Sql, onlyIf: Sql = ALWAYS): Sql {
  const payload = sql`json_object('text', ${text})`;
  return insert(envelope, { channel: "telegram", summary: envelope.summary, payload }, onlyIf);
}

/** Gives up on unsent messages, and erases what they hold. */
export function dropStatement(where: Sql, reason: string): Sql {
  return sql`UPDATE outbox SET status = 'dropped', payload = NULL, last_error = ${reason}
    WHERE (${where}) AND payload IS NOT NULL`;
}

interface Content {
  channel: Channel;
  recipient?: string;
  summary: string;
  /** Sealed text, or SQL that gives plain JSON. */
  payload: string | Sql;
}

function insert(envelope: Envelope, { channel, recipient, summary, payload }: Content, onlyIf: Sql): Sql {
  const { id, kind, about, expiresAtMs, routine = false, notBefore } = envelope;
  const now = isoTime();
  return sql`INSERT INTO outbox (id, channel, kind, about, recipient, summary, payload, sealed, routine, next_attempt_at, created_at, expires_at)
    SELECT ${id}, ${channel}, ${kind}, ${about}, ${recipient}, ${summary}, ${payload}, ${typeof payload === "string"},
      ${routine}, ${notBefore ?? now}, ${now}, ${expiresAtMs === undefined ? null : isoTime(expiresAtMs)}
    WHERE ${onlyIf} ON CONFLICT (id) DO NOTHING`;
}
