import * as z from "zod";
import { dropStatement } from "../../messaging/outbox.ts";
import { transactOrRepeat } from "../../messaging/sender.ts";
import { randomHex } from "../../platform/digest.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { anyOf, sql } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { dropEmptyDigestStatement, MAX_PENDING } from "./flood.ts";
import { NOTICE_KIND } from "./notifications.ts";

/** By id, so that a request which arrived after the operator looked is not denied unseen. */
export const requestIds = z.array(z.string().max(100)).min(1).max(MAX_PENDING);

/** Resolves to how many were still pending. The cron edits the Telegram messages of those that have one. */
export async function denyRequests({ db }: Runtime, actor: string, ids: readonly string[]): Promise<number> {
  const now = isoTime();
  const decisionId = randomHex(10);
  const open = sql`id IN ${anyOf(ids)} AND status = 'pending' AND expires_at > ${now}`;
  const [outcome] = await transactOrRepeat<{ denied: number }>(db, [
    sql`INSERT INTO audit_log (created_at, actor, action, subject, details)
      SELECT ${now}, ${actor}, 'request.deny', id, json_object('email', email) FROM access_requests WHERE ${open}`,
    dropStatement(
      sql`about IN (SELECT id FROM access_requests WHERE ${open}) AND kind = ${NOTICE_KIND}`,
      "The request was decided first.",
    ),
    sql`UPDATE access_requests SET status = 'denied', decided_at = ${now}, decided_by = ${actor},
      decision_id = ${decisionId}, shown_outcome = iif(digested, NULL, '') WHERE ${open}`,
    dropEmptyDigestStatement(),
    sql`SELECT count(*) AS denied FROM access_requests WHERE id IN ${anyOf(ids)} AND decision_id = ${decisionId}`,
  ]);
  return outcome?.denied ?? 0;
}
