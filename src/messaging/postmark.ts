import * as z from "zod";
import type { Runtime } from "../platform/runtime.ts";
import type { Settings } from "../platform/settings.ts";
import { selectRow, sql } from "../platform/sql.ts";
import type { Email } from "./outbox.ts";
import { type Check, callService, type Failure, type Outcome, quoted } from "./service-call.ts";

const MAINTENANCE = 100;
const RATE_LIMITED = 429;
const CONFIRM_SENDER = "Confirm EMAIL_FROM, or its domain, in Postmark.";
/** By Postmark's ErrorCode. */
const REMEDIES: Record<number, string> = {
  10: "Check POSTMARK_SERVER_TOKEN.",
  400: CONFIRM_SENDER,
  401: CONFIRM_SENDER,
  406: "The address bounced or complained before. Reactivate it in Postmark.",
  412: "Until Postmark approves the account, it only sends to the account's own domains.",
};

const refusal = z.object({ ErrorCode: z.number(), Message: z.string().default("no reason given") });
const accepted = z.object({ MessageID: z.string() });
const searchResult = z.object({
  Messages: z.array(z.object({ MessageID: z.string(), Metadata: z.record(z.string(), z.unknown()) })),
});
const server = z.object({ DeliveryType: z.string() });

async function callPostmark(
  settings: Settings,
  path: string,
  body?: object,
): Promise<Failure | { failure?: undefined; body: unknown }> {
  const token = settings.POSTMARK_SERVER_TOKEN;
  if (!token) return { failure: "permanent", reason: "POSTMARK_SERVER_TOKEN is not set." };
  const reply = await callService("Postmark", settings.POSTMARK_API_URL + path, {
    method: body ? "POST" : "GET",
    headers: { Accept: "application/json", "Content-Type": "application/json", "X-Postmark-Server-Token": token },
    body: body && JSON.stringify(body),
  });
  if (reply.failure) return reply;
  const { status } = reply;
  const error = refusal.safeParse(reply.body).data;
  if (status === 200 && reply.body !== undefined && !error?.ErrorCode) return { body: reply.body };

  const code = error?.ErrorCode ?? 0;
  const words = error ? `, error ${code}: ${quoted(error.Message, token)}` : "";
  const reason = `Postmark answered ${status}${words}. ${REMEDIES[code] ?? ""}`.trim();
  if (status === 429 || code === RATE_LIMITED) {
    return { failure: "throttled", reason, retryAfterSeconds: Number(reply.headers.get("Retry-After")) || undefined };
  }
  // These come from something in front of Postmark, which may have passed the email on.
  if (!error && (status === 200 || status >= 500)) return { failure: "unanswered", reason };
  const refusedForGood = status < 500 && code !== MAINTENANCE && (code > 0 || [401, 404, 413, 422].includes(status));
  return { failure: refusedForGood ? "permanent" : "passing", reason };
}

interface Sending {
  id: string;
  kind: string;
  /** Whether an earlier attempt may have been delivered. */
  inDoubt: boolean;
}

export async function sendEmail(settings: Settings, email: Email, { id, kind, inDoubt }: Sending): Promise<Outcome> {
  if (settings.POSTMARK_SERVER_TOKEN && !settings.EMAIL_FROM) {
    return { failure: "permanent", reason: "EMAIL_FROM is not set." };
  }
  const earlier = inDoubt ? await findSent(settings, id) : undefined;
  if (earlier) return { receipt: earlier };
  const answer = await callPostmark(settings, "/email", {
    From: settings.EMAIL_FROM,
    To: email.to,
    Subject: email.subject,
    HtmlBody: email.html,
    TextBody: email.text,
    Headers: email.headers && Object.entries(email.headers).map(([Name, Value]) => ({ Name, Value })),
    Tag: kind,
    Metadata: { outbox_id: id },
    MessageStream: "outbound",
    // Tracking would send a secret link through Postmark's redirector.
    TrackLinks: "None",
    TrackOpens: false,
  });
  return answer.failure ? answer : { receipt: accepted.safeParse(answer.body).data?.MessageID };
}

/** Postmark has no idempotency keys, but it can be searched. If that fails too, a second copy is better than none. */
async function findSent(settings: Settings, id: string): Promise<string | undefined> {
  const answer = await callPostmark(settings, `/messages/outbound?count=1&offset=0&metadata_outbox_id=${id}`);
  const found = answer.failure ? undefined : searchResult.safeParse(answer.body).data?.Messages;
  return found?.find(({ Metadata }) => Metadata.outbox_id === id)?.MessageID;
}

/** Sends nothing. A server token cannot ask whether EMAIL_FROM is confirmed, so the last email has to tell. */
export async function checkSender({ settings, db }: Runtime): Promise<Check[]> {
  const check = (status: Check["status"], detail: string): Check[] => [{ name: "Email sender", status, detail }];
  if (!settings.POSTMARK_SERVER_TOKEN) {
    const instead = settings.LOCAL_DEV ? "Emails are printed in the terminal." : "Approved keys cannot be mailed.";
    return check("off", `POSTMARK_SERVER_TOKEN is not set. ${instead}`);
  }
  if (!settings.EMAIL_FROM) return check("failed", "EMAIL_FROM is not set.");
  if (settings.POSTMARK_SERVER_TOKEN === "POSTMARK_API_TEST") {
    return check("failed", "POSTMARK_SERVER_TOKEN is Postmark's test token, which delivers nothing.");
  }
  const answer = await callPostmark(settings, "/server");
  if (answer.failure) return check("failed", answer.reason);
  if (server.safeParse(answer.body).data?.DeliveryType === "Sandbox") {
    return check("failed", "The token is a sandbox server's, which delivers nothing.");
  }
  const last = await selectRow<{ status: string; last_error: string | null }>(
    db,
    sql`SELECT status, last_error FROM outbox WHERE channel = 'email' AND status IN ('sent', 'failed') ORDER BY seq DESC LIMIT 1`,
  );
  if (last?.status === "failed") return check("failed", `The last email was not sent. ${last.last_error}`);
  const untried = " No email has been sent yet: try `edgewicket outbox test ADDRESS`.";
  return check("ok", `Postmark takes the token. Emails come from ${settings.EMAIL_FROM}.${last ? "" : untried}`);
}
