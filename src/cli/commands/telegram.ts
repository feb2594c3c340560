import type { Command } from "commander";
import * as z from "zod";
import { contextOf, table } from "../output.ts";

const botChecks = z.object({ checks: z.array(z.object({ name: z.string(), status: z.string(), detail: z.string() })) });
const webhook = z.object({ url: z.string() });

export function addTelegramCommands(program: Command): void {
  const telegram = program.command("telegram").description("check the Telegram bot, or connect its buttons");

  telegram
    .command("check", { isDefault: true })
    .description("ask Telegram about the token, the chat and the webhook")
    .action(async (_options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const reply = await admin.json("GET", "telegram", botChecks);
      print(reply, () => table(reply.checks, "Nothing was checked."));
      if (reply.checks.some(({ status }) => status === "failed")) process.exitCode = 1;
    });

  telegram
    .command("webhook")
    .description("have Telegram send button presses to the gateway")
    .option("--origin <url>", "where Telegram can reach it, if not at its public address: a tunnel, say")
    .action(async (body: { origin?: string }, command: Command) => {
      const { admin, print } = contextOf(command);
      const reply = await admin.json("POST", "telegram/webhook", webhook, { body, repeatable: true });
      print(reply, () => `Telegram now sends button presses to ${reply.url}.`);
    });
}
