import * as z from "zod";
import type { AdminClient } from "./admin-client.ts";

/** It has a secret only if a new endpoint was made. */
const registration = z.object({ url: z.string(), livemode: z.boolean(), secret: z.string().optional() });

export function registerStripeWebhook(admin: AdminClient, replace = false): Promise<z.output<typeof registration>> {
  return admin.json("POST", "stripe/webhook", registration, { body: { replace } });
}
