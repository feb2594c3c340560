import { type Command, Option } from "commander";
import * as z from "zod";
import { contextOf, table } from "../output.ts";

const messageView = z.looseObject({
  id: z.string(),
  channel: z.string(),
  recipient: z.string().nullable(),
  summary: z.string(),
  status: z.string(),
  attempts: z.number(),
  last_error: z.string().nullable(),
  created_at: z.string(),
});
const retryReport = z.object({ sent: z.number(), unsent: z.number() });

async function list(filter: { status?: string; search?: string }, command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  const outbox = await admin.list("outbox", "outbox", messageView, filter);
  const rows = outbox.map(({ id, created_at, channel, recipient, summary, status, attempts, last_error }) => ({
    id,
    time: created_at,
    status,
    attempts,
    to: recipient ?? channel,
    message: summary,
    error: last_error,
  }));
  print({ outbox }, () => table(rows, "No messages."));
}

/** One call sends only so many, so it calls again for as long as that gets more sent. */
async function retryAll(command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  let sent = 0;
  let round: z.output<typeof retryReport>;
  do {
    round = await admin.json("POST", "outbox/retry", retryReport, { repeatable: true });
    sent += round.sent;
  } while (round.sent > 0 && round.unsent > 0);
  const { unsent } = round;
  const left = unsent > 0 ? `Still unsent: ${unsent}. \`outbox list --status unsent\` says why.` : "Nothing is unsent.";
  print({ sent, unsent }, () => `Sent ${sent}. ${left}`);
  if (unsent > 0) process.exitCode = 1;
}

async function sendOne(command: Command, path: string, body?: object): Promise<void> {
  const { admin, print } = contextOf(command);
  const message = await admin.json("POST", path, messageView, { body });
  const { id, status, last_error } = message;
  const why = last_error ?? "It is being sent at this moment.";
  print(message, () => (status === "sent" ? `Sent ${id}.` : `${id} has not been sent. ${why}`));
  if (status !== "sent") process.exitCode = 1;
}

export function addOutboxCommands(program: Command): void {
  const outbox = program.command("outbox").description("see and retry emails and Telegram messages");
  const statuses = ["unsent", "pending", "failed", "sent", "dropped"];

  outbox
    .command("list", { isDefault: true })
    .description("list messages, newest first")
    .addOption(new Option("--status <status>", "only these; unsent is pending or failed").choices(statuses))
    .option("--search <text>", "only those with this in the recipient or summary")
    .action(list);

  outbox
    .command("retry [id]")
    .description("send one unsent message now, or all of them")
    .action((id: string | undefined, _options: unknown, command: Command) =>
      id === undefined ? retryAll(command) : sendOne(command, `outbox/${encodeURIComponent(id)}/retry`),
    );

  outbox
    .command("discard <id>")
    .description("give up on an unsent message, and erase what it holds")
    .action(async (id: string, _options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const message = await admin.json("DELETE", `outbox/${encodeURIComponent(id)}`, messageView, { repeatable: true });
      print(message, () => `Discarded ${message.id}.`);
    });

  outbox
    .command("test <address>")
    .description("send a test email, to see that the sender is set up")
    .action((to: string, _options: unknown, command: Command) => sendOne(command, "outbox/test", { to }));
}
