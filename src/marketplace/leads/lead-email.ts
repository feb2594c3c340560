// Tells a business of a new match. Only its `lead_email` is ever written to: an address in a public register is no consent.
import { type Context, emailStatement, plainLines, randomHex, type Sql, sha256Hex, sql } from "../../library.ts";
import { composeEmail, type EmailBlock } from "../../library-lazy.ts";
import { LEAD_KIND, leadMessageId, STOP_PATH } from "./names.ts";

const STOP_TOKEN_BYTES = 20;

export interface Lead {
  to: string;
  businessName: string;
  dealTitle?: string;
  buyerContext?: string;
}

/** For the charge's transaction. They queue nothing unless it was `charged` anew and the address has not said stop. */
export async function leadStatements(
  { settings, publicUrl }: Context,
  lead: Lead,
  charged: Sql,
  chargeId: string,
): Promise<Sql[]> {
  // Stored, and not signed, so that the link outlives any change of ADMIN_SECRET.
  const token = randomHex(STOP_TOKEN_BYTES);
  const stopUrl = `${publicUrl}/packs/marketplace${STOP_PATH}?token=${token}`;
  const address = lead.to.toLowerCase();
  const email = {
    to: lead.to,
    ...composeEmail(settings, `A buyer chose you on ${settings.SERVICE_NAME}`, blocksOf(lead, stopUrl)),
    headers: { "List-Unsubscribe": `<${stopUrl}>`, "List-Unsubscribe-Post": "List-Unsubscribe=One-Click" },
  };
  const envelope = { id: leadMessageId(chargeId), kind: LEAD_KIND, about: chargeId, routine: true };
  return [
    sql`INSERT INTO lead_emails (charge_id, email, stop_hash) SELECT ${chargeId}, ${address}, ${await sha256Hex(token)}
      WHERE ${charged} AND NOT EXISTS (SELECT 1 FROM lead_stops WHERE email = ${address}) ON CONFLICT DO NOTHING`,
    await emailStatement(
      settings,
      envelope,
      email,
      sql`EXISTS (SELECT 1 FROM lead_emails WHERE charge_id = ${chargeId})`,
    ),
  ];
}

function blocksOf({ businessName, dealTitle, buyerContext }: Lead, stopUrl: string): EmailBlock[] {
  const about = dealTitle ? ` They asked about “${plainLines(dealTitle)}”.` : "";
  return [
    { paragraph: `A buyer was given the details of ${plainLines(businessName)}, and may be in touch.${about}` },
    buyerContext
      ? { label: "What they want, in their own words, which nobody has checked", code: plainLines(buyerContext) }
      : { paragraph: "They left no message." },
    { smallPrint: "You get one of these for each new match, because this address was given for leads." },
    { button: "Stop these emails", url: stopUrl },
  ];
}
