// What is done through the gateway itself, once it is up.
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod";
import { type AdminClient, GatewayRefusal } from "../admin-client.ts";
import { describeFault, probe } from "../doctor/probe.ts";
import { CommandError } from "../errors.ts";
import { issuedKey } from "../keys.ts";

const POLL_MS = 2000;

/** A new domain needs a DNS record and a certificate. The secret is not sent until a gateway answers there. */
export async function waitUntilUp(url: URL, seconds: number, say: (text: string) => void): Promise<void> {
  const deadline = Date.now() + seconds * 1000;
  let shown: string | undefined;
  for (;;) {
    const check = await probe(url);
    if (check.status === "ok") return;
    if (Date.now() + POLL_MS > deadline) {
      throw new CommandError(
        `The Worker is deployed, but is not answering after ${seconds} s. ${describeFault(check)} Then run this again to finish.`,
      );
    }
    if (check.detail !== shown) say(`Not yet: ${check.detail}`);
    shown = check.detail;
    await sleep(POLL_MS);
  }
}

export async function hasBuilders(admin: AdminClient, secretsFile: string): Promise<boolean> {
  try {
    return (
      (await admin.json("GET", "builders?limit=1", z.object({ builders: z.array(z.unknown()) }))).builders.length > 0
    );
  } catch (error) {
    if (!(error instanceof GatewayRefusal && error.status === 401)) throw error;
    throw new CommandError(
      `The Worker is deployed, and has kept its ADMIN_SECRET, which is not the one in EDGEWICKET_ADMIN_SECRET or ${secretsFile}. Correct that, or replace the Worker's with \`npx wrangler secret put ADMIN_SECRET\`.`,
    );
  }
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
