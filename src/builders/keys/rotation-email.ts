import { composeEmail } from "../../messaging/email-layout.tsx";
import { canEmail, emailStatement, newMessageId } from "../../messaging/outbox.ts";
import { emailAddress } from "../../platform/email-address.ts";
import type { Settings } from "../../platform/settings.ts";
import type { Sql } from "../../platform/sql.ts";
import type { KeyRecord } from "./key-record.ts";

interface Rotated {
  actor: string;
  origin: string;
  old: Pick<KeyRecord, "id" | "prefix">;
  successor: KeyRecord;
  oldEnd: string;
}

const toMinute = (time: string): string => `${time.slice(0, 16).replace("T", " ")} UTC`;

/** It holds no key, and no link that signs anyone in. Undefined if no email could reach the owner. */
export async function rotationEmail(
  settings: Settings,
  { actor, origin, old, successor, oldEnd }: Rotated,
  onlyIf: Sql,
): Promise<{ id: string; statement: Sql } | undefined> {
  if (!canEmail(settings) || !emailAddress.safeParse(successor.email).success) return undefined;
  const byBuilder = actor.startsWith("builder:");
  const who = byBuilder ? "Someone signed in to your account" : "The operator";
  const ending = oldEnd <= successor.created_at ? "has stopped working" : `stops working at ${toMinute(oldEnd)}`;
  const content = composeEmail(settings, `Your ${settings.SERVICE_NAME} API key was rotated`, [
    {
      paragraph: `${who} replaced your key ${old.prefix}… with ${successor.prefix}… at ${toMinute(successor.created_at)}. The old key ${ending}.`,
    },
    {
      paragraph: byBuilder
        ? "If that was not you or a colleague, the key has leaked. Sign in by email, revoke both keys, and tell the operator."
        : "The operator has the new key. If you did not expect this, ask them.",
    },
    { button: "Open your account", url: `${origin}/account` },
  ]);
  const envelope = { id: newMessageId(), kind: "rotation", about: old.id, routine: true };
  const statement = await emailStatement(settings, envelope, { to: successor.email, ...content }, onlyIf);
  return { id: envelope.id, statement };
}
