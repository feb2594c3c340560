import * as z from "zod";
import { defineTool, formatCents, sendSoon, sql, ToolError } from "../../library.ts";
import { usableContact } from "../contacts.ts";
import { leadMessageId } from "../leads/names.ts";
import { attributesSchema } from "../listings/cards.ts";
import { businessFiles, filesOutput } from "../records/files.ts";
import { type Business, isClosed, selectBusinesses, selectDeals } from "../records/records.ts";
import { matchFee } from "./match-fee.ts";

const optionalText = (maxLength: number): z.ZodOptional<z.ZodString> => z.string().trim().max(maxLength).optional();

export const matchBuyer = defineTool({
  name: "match_buyer",
  title: "Match a buyer (paid)",
  scope: "marketplace:match",
  description: ({ LEAD_FEE_CENTS, NO_CONTACT_FEE_CENTS, CURRENCY }) =>
    `Reveals the business behind one deal or profile: its name, contact details and any files. PAID: it charges this key's owner ${formatCents(LEAD_FEE_CENTS, CURRENCY)}, ` +
    "so call it only for the listing that the user has chosen, never to browse. Give exactly one of deal_id and profile_id. " +
    `A listing whose contact list is empty gives only a name and address, and ${NO_CONTACT_FEE_CENTS ? `costs ${formatCents(NO_CONTACT_FEE_CENTS, CURRENCY)}` : "is free"}. ` +
    "The same business and buyer_ref are charged once in 30 days, so a retry is safe and comes back with fee_cents 0.",
  quotedCents: ({ LEAD_FEE_CENTS }) => LEAD_FEE_CENTS,
  annotations: { readOnlyHint: false, destructiveHint: false, idempotentHint: true, openWorldHint: false },
  input: z
    .strictObject({
      deal_id: optionalText(100).describe("From fetch_deals."),
      profile_id: optionalText(100).describe("From fetch_profiles."),
      buyer_context: optionalText(2000).describe(
        "What the buyer wants, in a sentence or two. The operator sees it, and it may be emailed to the business.",
      ),
      buyer_ref: optionalText(200).describe(
        "Your own stable id for this buyer, if you serve several. Leaving it out counts as one buyer.",
      ),
    })
    .refine(({ deal_id, profile_id }) => !deal_id !== !profile_id, "Give exactly one of deal_id and profile_id"),
  output: z.object({
    status: z.literal("matched"),
    match_id: z.string(),
    fee_cents: z.int().describe("What this call cost: 0 if the match is free or already paid for."),
    profile_id: z.string(),
    business_name: z.string(),
    city: z.string(),
    address: z.string().optional(),
    phone: z.string().optional(),
    email: z.string().optional(),
    website: z.string().optional(),
    attributes: attributesSchema,
    ...filesOutput.shape,
  }),
  async handler({ deal_id, profile_id, buyer_context, buyer_ref }, context) {
    const business = await listedBusiness(context.db, deal_id, profile_id);
    const { id, record } = business;
    const { name, city, address, attributes, lead_email } = record;
    // Before the charge, so that a failure here costs nothing.
    const [files, fee, [deal]] = await Promise.all([
      businessFiles(context, id),
      matchFee(context, business, buyer_ref),
      lead_email && deal_id ? selectDeals(context.db, sql`id = ${deal_id}`) : [],
    ]);
    const lead = lead_email && {
      to: lead_email,
      businessName: name,
      dealTitle: deal?.record.title,
      buyerContext: buyer_context,
    };
    const receipt = await context.charge({
      ...fee,
      final: true,
      subject: { id, name },
      details: { deal_id: deal_id || undefined, buyer_ref, buyer_context },
      statements: async (charged, chargeId) =>
        lead ? (await import("../leads/lead-email.ts")).leadStatements(context, lead, charged, chargeId) : [],
    });
    if (lead && !receipt.repeat) sendSoon(context.runtime, "email", [leadMessageId(receipt.id)]);
    const payment = { match_id: receipt.id, fee_cents: receipt.amountCents };
    return {
      status: "matched" as const,
      ...payment,
      profile_id: id,
      business_name: name,
      city,
      address,
      phone: usableContact("phone", record.phone),
      email: usableContact("email", record.email),
      website: usableContact("website", record.website),
      attributes,
      ...files,
    };
  },
});

async function listedBusiness(
  db: D1Database,
  dealId: string | undefined,
  profileId: string | undefined,
): Promise<Business> {
  const [business] = await selectBusinesses(
    db,
    sql`id = ${dealId ? sql`(SELECT business_id FROM deals WHERE id = ${dealId})` : profileId} AND EXISTS (
      SELECT 1 FROM listings WHERE id = ${dealId || profileId} AND (expires_at IS NULL OR expires_at > ${new Date().toISOString()}))`,
  );
  if (business && !isClosed(business.record)) return business;
  const [field, tool] = dealId ? ["deal_id", "fetch_deals"] : ["profile_id", "fetch_profiles"];
  throw new ToolError(
    `No current listing has this ${field}; it may have expired, closed or been withdrawn. Nothing was charged. Call ${tool} for current ones.`,
    404,
  );
}
