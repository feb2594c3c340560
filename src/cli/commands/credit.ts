import { randomUUID } from "node:crypto";
import { type Command, InvalidArgumentError } from "commander";
import * as z from "zod";
import { formatCents } from "../../platform/money.ts";
import { queryString } from "../admin-client.ts";
import { contextOf, printCsv, table } from "../output.ts";

const FIGURES = ["paid", "granted", "spent", "refunded", "disputed", "unspent", "overdrawn"];

const inCurrency = z.looseObject({ currency: z.string() });
const entry = inCurrency.extend({
  created_at: z.string(),
  email: z.string(),
  kind: z.string(),
  amount_cents: z.number(),
  description: z.string(),
});

function signedNumber(text: string): number {
  if (!/^[+-]?\d{1,13}$/.test(text)) throw new InvalidArgumentError("It must be a whole number, such as 5000 or -250.");
  return Number(text);
}

async function totals(email: string | undefined, _options: object, command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  const reply = await admin.json("GET", `credit/totals?${queryString({ email })}`, inCurrency);
  const row = FIGURES.map((figure) => [figure, formatCents(Number(reply[`${figure}_cents`]), reply.currency)]);
  print(reply, () => table([Object.fromEntries(row)], ""));
}

async function statement(email: string | undefined, { csv }: { csv?: boolean }, command: Command): Promise<void> {
  if (csv) return printCsv(command, "credit", { email });
  const { admin, print } = contextOf(command);
  const entries = await admin.list("credit", "entries", entry, { email });
  const rows = entries.map(({ created_at, email: builder, kind, amount_cents, currency, description }) => ({
    time: created_at,
    builder,
    kind,
    amount: formatCents(amount_cents, currency),
    description,
  }));
  print({ entries }, () => table(rows, "No credit entries."));
}

async function grant(
  email: string,
  { cents, reason }: { cents: number; reason: string },
  command: Command,
): Promise<void> {
  const { admin, print } = contextOf(command);
  const balance = inCurrency.extend({ balance_cents: z.number(), billing: z.string() });
  const reply = await admin.json("POST", `builders/${encodeURIComponent(email)}/credit`, balance, {
    body: { amount_cents: cents, reason, idempotency_key: randomUUID() },
    repeatable: true,
  });
  const unused =
    reply.billing === "invoice" ? ` They are invoiced, so calls do not use it: see \`builders set --billing\`.` : "";
  print(reply, () => `The balance of ${email} is ${formatCents(reply.balance_cents, reply.currency)}.${unused}`);
}

export function addCreditCommands(program: Command): void {
  const credit = program.command("credit").description("read or grant prepaid credit");
  credit
    .command("totals [email]", { isDefault: true })
    .description("show what was paid, spent and refunded")
    .action(totals);
  credit
    .command("statement [email]")
    .description("list credit entries, newest first")
    .option("--csv", "print CSV for a spreadsheet")
    .action(statement);
  credit
    .command("grant <email>")
    .description("add credit, or take some away")
    .requiredOption("--cents <cents>", "the amount; negative for a correction", signedNumber)
    .requiredOption("--reason <text>", "shown in the builder's statement")
    .action(grant);
}
