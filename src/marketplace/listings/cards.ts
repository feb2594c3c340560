import * as z from "zod";

export const attributesSchema = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]));

export const dealCard = z.object({
  deal_id: z.string(),
  title: z.string(),
  description: z.string(),
  city: z.string(),
  price_cents: z.int().optional(),
  attributes: attributesSchema,
  expires_at: z.string().optional(),
});
export type DealCard = z.output<typeof dealCard>;

export const profileCard = z.object({
  profile_id: z.string(),
  category: z.string(),
  city: z.string(),
  description: z.string().optional(),
  attributes: attributesSchema,
});
export type ProfileCard = z.output<typeof profileCard>;
