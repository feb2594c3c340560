import * as z from "zod";

export const attributesSchema = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));

export const CONTACT_KINDS = ["phone", "email", "website"] as const;

// A listing of 0.1.0 lacks `tags` and `contact` until it is republished. The last three are added as a page is read.
const forChoosing = {
  tags: z.array(z.string()).optional().describe("Cuisine, make, trade or speciality."),
  contact: z.array(z.enum(CONTACT_KINDS)).optional().describe("What a match gives besides the name and address."),
  area: z.string().optional(),
  distance_km: z.number().optional().describe("From near, and only approximate."),
  match_fee_cents: z.int().optional().describe("What a match costs, given when contact is empty."),
};

export const dealCard = z.object({
  deal_id: z.string(),
  title: z.string(),
  description: z.string(),
  city: z.string(),
  price_cents: z.int().optional(),
  attributes: attributesSchema,
  expires_at: z.string().optional(),
  ...forChoosing,
});
export type DealCard = z.output<typeof dealCard>;

export const profileCard = z.object({
  profile_id: z.string(),
  category: z.string(),
  city: z.string(),
  description: z.string().optional(),
  attributes: attributesSchema,
  ...forChoosing,
});
export type ProfileCard = z.output<typeof profileCard>;
