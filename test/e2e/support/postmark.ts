// Stands in for Postmark's API, and refuses what Postmark documents that it refuses.
import { standIn } from "./stand-in.ts";

const TOKEN = "00000000-stand-in-server-token";
const CONFIRMED_SENDER = "keys@gateway.example";

export function postmarkError(ErrorCode: number, Message: string, status = 422) {
  return { status, body: { ErrorCode, Message } };
}

function refusal(ErrorCode: number, Message: string, status = 422) {
  return Response.json({ ErrorCode, Message }, { status });
}

export function postmarkStandIn() {
  const emails = [];
  /** Addresses that have bounced. */
  const suppressed = new Set<string>();

  function send(email) {
    const recipients = String(email.To).split(",");
    if (!email.From?.includes(CONFIRMED_SENDER)) return refusal(400, "The 'From' address is not a Sender Signature.");
    if (recipients.length > 50 || !recipients.every((address) => /^[^\s@]+@[^\s@]+$/.test(address.trim()))) {
      return refusal(300, "Invalid 'To' address.");
    }
    if (/[\r\n]/.test(email.Subject) || !(email.TextBody || email.HtmlBody))
      return refusal(300, "Invalid email request.");
    if (suppressed.has(email.To))
      return refusal(406, "You tried to send to a recipient that has been marked as inactive.");
    const MessageID = crypto.randomUUID();
    emails.push({ ...email, MessageID });
    return Response.json({ ErrorCode: 0, Message: "OK", MessageID, SubmittedAt: new Date(), To: email.To });
  }

  function search(query: URLSearchParams) {
    if (!query.has("count") || !query.has("offset")) return refusal(700, "count and offset are required.");
    const [name, value] = [...query].find(([parameter]) => parameter.startsWith("metadata_")) ?? [];
    const found = emails.filter(({ Metadata = {} }) => !name || Metadata[name.slice("metadata_".length)] === value);
    const Messages = found
      .slice(0, Number(query.get("count")))
      .map(({ MessageID, Metadata }) => ({ MessageID, Metadata }));
    return Response.json({ TotalCount: found.length, Messages });
  }

  const service = standIn(async (request) => {
    const { pathname, searchParams } = new URL(request.url);
    const route = `${request.method} ${pathname}`;
    if (request.headers.get("X-Postmark-Server-Token") !== TOKEN) return refusal(10, "Bad or missing API token.", 401);
    if (request.headers.get("Accept") !== "application/json") return refusal(409, "JSON required.");
    if (route === "GET /server") return Response.json({ ID: 1, Name: "Stand-in", DeliveryType: "Live" });
    if (route === "GET /messages/outbound") return search(searchParams);
    if (route !== "POST /email") return new Response(null, { status: 404 });
    if (request.headers.get("Content-Type") !== "application/json") return refusal(409, "JSON required.");
    return request.json().then(send, () => refusal(402, "Invalid JSON."));
  });

  return {
    ...service,
    emails,
    suppressed,
    emailsTo: (address: string) => emails.filter(({ To }) => To === address),
    /** The gateway's settings, for a stand-in that is served at `url`. */
    settings: (url: string) => ({
      POSTMARK_SERVER_TOKEN: TOKEN,
      EMAIL_FROM: `Gateway <${CONFIRMED_SENDER}>`,
      POSTMARK_API_URL: url,
    }),
  };
}
