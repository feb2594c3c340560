// One-time sign-in links, for a builder who has lost their key.
import { composeEmail } from "../../../messaging/email-layout.tsx";
import { emailStatement, newMessageId, SIGN_IN_KIND } from "../../../messaging/outbox.ts";
import { sendNow } from "../../../messaging/sender.ts";
import { randomHex, sha256Hex } from "../../../platform/digest.ts";
import type { Runtime } from "../../../platform/runtime.ts";
import { type Sql, selectRow, sql, transact } from "../../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../../platform/time.ts";
import type { PageContext } from "../../../ui/kit/html.ts";
import { openSession } from "./session.ts";

export const LINK_PATH = "/account/link";
export const LINK_MINUTES = 30;
/** Someone else can use these up, but each is then in the builder's inbox and works. */
const MAX_LIVE_LINKS = 3;

/** Does nothing for an address that is unknown, suspended or has enough links. */
export async function sendLink(runtime: Runtime, origin: string, email: string): Promise<void> {
  const { db, settings } = runtime;
  const token = randomHex(32);
  const hash = await sha256Hex(token);
  const id = newMessageId();
  const expiresAtMs = Date.now() + LINK_MINUTES * MINUTE_MS;
  const message = composeEmail(settings, `Sign in to ${settings.SERVICE_NAME}`, [
    { paragraph: `This link opens your account. It works once, within ${LINK_MINUTES} minutes.` },
    { button: "Sign in", url: `${origin}${LINK_PATH}?token=${token}` },
    { smallPrint: "If you did not ask for it, ignore this email. Nothing has changed." },
  ]);
  const made = sql`EXISTS (SELECT 1 FROM account_links WHERE hash = ${hash})`;
  const queued = await transact(db, [
    sql`DELETE FROM account_links WHERE expires_at <= ${isoTime()}`,
    sql`INSERT INTO account_links (hash, builder_id, expires_at)
      SELECT ${hash}, b.id, ${isoTime(expiresAtMs)} FROM builders b WHERE b.email = ${email} AND NOT b.suspended
        AND (SELECT count(*) FROM account_links WHERE builder_id = b.id) < ${MAX_LIVE_LINKS}`,
    await emailStatement(settings, { id, kind: SIGN_IN_KIND, expiresAtMs }, { ...message, to: email }, made),
    sql`SELECT 1 WHERE ${made}`,
  ]);
  if (queued.length > 0) await sendNow(runtime, "email", [id]);
}

async function linkQuery(token: string): Promise<Sql> {
  return sql`SELECT l.builder_id, NULL AS key_id, b.email FROM account_links l JOIN builders b ON b.id = l.builder_id
    WHERE l.hash = ${await sha256Hex(token)} AND l.expires_at > ${isoTime()} AND NOT b.suspended`;
}

/** The address that a working link was sent to. Looking does not spend it, as mail scanners look too. */
export async function linkAddress(db: D1Database, token: string): Promise<string | undefined> {
  return (await selectRow<{ email: string }>(db, await linkQuery(token)))?.email;
}

/** Opens a session, and ends every link that the builder was sent. */
export async function spendLink(c: PageContext, token: string): Promise<boolean> {
  const proof = await linkQuery(token);
  const after = [sql`DELETE FROM account_links WHERE builder_id IN (SELECT builder_id FROM (${proof}))`];
  return openSession(c, { proof, after });
}
