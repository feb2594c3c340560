import type { Command } from "commander";
import { contextOf } from "../output.ts";
import { registerStripeWebhook } from "../stripe-webhook.ts";

export function addStripeCommands(program: Command): void {
  program
    .command("stripe")
    .description("set up payments")
    .command("webhook")
    .description("register the gateway's webhook with Stripe, as deploy does")
    .option("--replace", "make a new endpoint, with a new secret")
    .action(async ({ replace }: { replace?: boolean }, command: Command) => {
      const { admin, print } = contextOf(command);
      const reply = await registerStripeWebhook(admin, replace);
      const next = `\nIts secret is shown only this once. Set it with \`npx wrangler secret put STRIPE_WEBHOOK_SECRET\`:\n\n  ${reply.secret}`;
      print(
        reply,
        () => `Stripe's ${reply.livemode ? "live" : "test"} events go to ${reply.url}.${reply.secret ? next : ""}`,
      );
    });
}
