import * as z from "zod";
import { dropStatement, emailStatement, newMessageId } from "../../messaging/outbox.ts";
import { sendNow, transactOrRepeat } from "../../messaging/sender.ts";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { randomHex } from "../../platform/digest.ts";
import { logFault } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Sql, sql } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { rateLimit } from "../keys/key-record.ts";
import { draftRecord, generateKey, insertKeyStatements, selectKeyRows } from "../keys/key-store.ts";
import { UNPUBLISHED_WARNING } from "../keys/key-view.ts";
import { publishKeys } from "../keys/publish.ts";
import { grantedScopes } from "../keys/scopes.ts";
import { holdForClaim } from "./claim.ts";
import { claimEmail, keyEmail } from "./key-email.ts";
import { NOTICE_KIND, showOutcome } from "./notifications.ts";
import { findRequestRow, type RequestRow, type RequestView, requestRowsQuery, toView } from "./requests.ts";

export const decisionName = z.enum(["approve", "deny"], "must be approve or deny");
export const keyOptions = z.strictObject({ scopes: grantedScopes.optional(), rate_limit: rateLimit.optional() });

const STATUS_AFTER = { approve: "approved", deny: "denied" } as const;

interface Decision {
  id: string;
  decision: z.output<typeof decisionName>;
  /** The gateway's public address, for the email. */
  origin: string;
  options?: z.output<typeof keyOptions>;
  /** The receipt of the Telegram message whose button was pressed. */
  pressed?: string;
}

export interface Decided {
  request: RequestView;
  /** `repeated`: the same was decided earlier. `refused`: the opposite was, or the request has expired. */
  result: "decided" | "repeated" | "refused";
  warning?: string;
}

/** However many decide one request at once, one of them does, and the others are told what came of it. */
export async function decideRequest(runtime: Runtime, actor: string, decision: Decision): Promise<Decided> {
  const found = await findRequestRow(runtime.db, decision.id);
  const decisionId = randomHex(10);
  let row = found.status === "pending" ? await commit(runtime, actor, decision, found, decisionId) : found;
  let result: Decided["result"] = row.status === STATUS_AFTER[decision.decision] ? "repeated" : "refused";
  let warning: string | undefined;
  if (row.decision_id === decisionId) {
    result = "decided";
    if (row.key_id) warning = await deliver(runtime, row);
    row = await findRequestRow(runtime.db, row.id).catch(() => row);
  }
  if (result === "decided" || decision.pressed) {
    runtime.defer("show_outcome", showOutcome(runtime, row.id, decision.pressed));
  }
  return { request: toView(row), result, warning };
}

/** The decision, the key, its email and the audit entry are written together or not at all. */
async function commit(
  runtime: Runtime,
  actor: string,
  decision: Decision,
  request: RequestRow,
  decisionId: string,
): Promise<RequestRow> {
  const { id, email } = request;
  const now = isoTime();
  // True until the UPDATE below, and never again, which also makes the transaction safe to repeat.
  const open = sql`EXISTS (SELECT 1 FROM access_requests WHERE id = ${id} AND status = 'pending' AND expires_at > ${now})`;
  const grant = decision.decision === "approve" ? await grantKey(runtime, request, decision, open) : undefined;
  const details = { email, key_id: grant?.keyId, ...decision.options };
  const [row] = await transactOrRepeat<RequestRow>(runtime.db, [
    ...(grant?.statements ?? []),
    auditStatement({ actor, action: `request.${decision.decision}`, subject: id, details }, open),
    dropStatement(sql`about = ${id} AND kind = ${NOTICE_KIND} AND ${open}`, "The request was decided first."),
    sql`UPDATE access_requests SET status = ${STATUS_AFTER[decision.decision]}, decided_at = ${now}, decided_by = ${actor},
      decision_id = ${decisionId}, key_id = ${grant?.keyId}, email_id = ${grant?.emailId}, shown_outcome = ''
      WHERE id = ${id} AND ${open}`,
    requestRowsQuery(sql`r.id = ${id}`),
  ]);
  return row ?? request;
}

async function grantKey(
  { settings }: Runtime,
  { id, email, name }: RequestRow,
  { origin, options }: Decision,
  onlyIf: Sql,
): Promise<{ keyId: string; emailId: string; statements: Sql[] }> {
  const key = generateKey();
  const record = await draftRecord(key, { email, name: name || email.slice(0, email.indexOf("@")), ...options });
  const claim =
    settings.KEY_DELIVERY === "link" ? await holdForClaim(settings, origin, record.id, key, onlyIf) : undefined;
  const content = claim ? claimEmail(settings, name, claim) : keyEmail(settings, name, origin, key);
  const envelope = { id: newMessageId(), kind: "key", about: id, expiresAtMs: claim?.expiresAtMs };
  const statements = [
    ...insertKeyStatements(record, onlyIf, "issued"),
    ...(claim ? [claim.statement] : []),
    await emailStatement(settings, envelope, { to: email, ...content }, onlyIf),
  ];
  return { keyId: record.id, emailId: envelope.id, statements };
}

/**
 * Makes the key work, then mails it, and resolves to a warning if it does not work yet. The approval stands whatever fails here, since
 * the cron finishes both.
 */
async function deliver(runtime: Runtime, { id, key_id, email_id }: RequestRow): Promise<string | undefined> {
  const leaveToCron = (error: unknown): string => {
    logFault("delivery_interrupted", error, { access_request_id: id });
    return UNPUBLISHED_WARNING;
  };
  const work = async (): Promise<string | undefined> => {
    const warning = await selectKeyRows(runtime.db, sql`k.id = ${key_id}`)
      .then(async (rows) => (await publishKeys(runtime, rows))?.warning)
      .catch(leaveToCron);
    await sendNow(runtime, "email", email_id ? [email_id] : []).catch(leaveToCron);
    return warning;
  };
  const working = work();
  // The operator may close the page, which would otherwise end the request in mid-send.
  runtime.defer("delivery", working);
  return working;
}

/** Nobody should be mailed a key that has stopped working. Any request whose email is unsent has a `shown_outcome`. */
export function dropRevokedKeysStatement(): Sql {
  const emails = sql`SELECT r.email_id FROM access_requests r CROSS JOIN api_keys k ON k.id = r.key_id
    WHERE r.shown_outcome IS NOT NULL AND (k.status != 'active' OR k.expires_at <= ${isoTime()})`;
  return dropStatement(sql`id IN (${emails})`, "Its key was revoked first.");
}
