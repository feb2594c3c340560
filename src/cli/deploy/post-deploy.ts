// What is done through the gateway itself, once it is up.

import * as z from "zod";
import type { AdminClient } from "../admin-client.ts";
import { CommandError } from "../errors.ts";
import { issuedKey } from "../keys.ts";
import { registerStripeWebhook } from "../stripe-webhook.ts";

export async function hasBuilders(admin: AdminClient): Promise<boolean> {
  const { builders } = await admin.json("GET", "builders?limit=1", z.object({ builders: z.array(z.unknown()) }));
  return builders.length > 0;
}

/** Resolves to what went wrong, if anything did. The gateway works without its bot, so the deploy goes on. */
export async function registerWebhook(admin: AdminClient): Promise<string | undefined> {
  try {
    await admin.json("POST", "telegram/webhook", z.object({}), { repeatable: true });
    return undefined;
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    return `The Telegram webhook is not registered. ${error.message}`;
  }
}

export function issueOwnerKey(admin: AdminClient, email: string): Promise<z.output<typeof issuedKey>> {
  return admin.json("POST", "keys", issuedKey, { body: { email, name: "Owner" } });
}

/** Resolves to what went wrong, if anything did. Until it is put right, the gateway's cron finds the payments. */
export async function connectStripe(
  admin: AdminClient,
  store: (secret: string) => Promise<void>,
): Promise<string | undefined> {
  let secret: string | undefined;
  try {
    ({ secret } = await registerStripeWebhook(admin));
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    return `The Stripe webhook is not registered. ${error.message}`;
  }
  if (secret) await store(secret);
  return undefined;
}
