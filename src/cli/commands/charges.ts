import { type Command, Option } from "commander";
import * as z from "zod";
import { formatCents } from "../../platform/money.ts";
import { queryString } from "../admin-client.ts";
import { contextOf, printCsv, table } from "../output.ts";

const chargeView = z.looseObject({
  id: z.string(),
  created_at: z.string(),
  email: z.string(),
  tool: z.string(),
  amount_cents: z.number(),
  currency: z.string().optional(),
  status: z.string(),
  subject_name: z.string().nullable(),
});
const totalsReply = z.looseObject({
  currency: z.string().optional(),
  totals: z.array(
    z.looseObject({
      prepaid_cents: z.number().optional(),
      key: z.string().nullable(),
      name: z.string().nullable(),
      charges: z.number(),
      amount_cents: z.number(),
    }),
  ),
});

type ListOptions = Partial<Record<"email" | "month" | "business" | "tool" | "status" | "billing" | "by", string>> & {
  csv?: boolean;
};

async function listCharges({ csv, by, ...filter }: ListOptions, command: Command): Promise<void> {
  if (csv) return printCsv(command, "charges", filter);
  const { admin, print } = contextOf(command);
  if (by) {
    const reply = await admin.json("GET", `charges/totals?${queryString({ ...filter, by })}`, totalsReply);
    const somePrepaid = reply.totals.some(({ prepaid_cents }) => prepaid_cents);
    const rows = reply.totals.map(({ key, name, charges, amount_cents, prepaid_cents = 0 }) => ({
      [by]: key,
      name,
      charges,
      total: formatCents(amount_cents, reply.currency),
      ...(somePrepaid && { "of it prepaid": formatCents(prepaid_cents, reply.currency) }),
    }));
    print(reply, () => table(rows, "No charges."));
  } else {
    const charges = await admin.list("charges", "charges", chargeView, filter);
    const rows = charges.map(({ id, created_at, email, tool, subject_name, amount_cents, currency, status }) => ({
      id,
      time: created_at,
      builder: email,
      for: subject_name ?? tool,
      amount: formatCents(amount_cents, currency),
      status,
    }));
    print({ charges }, () => table(rows, "No charges."));
  }
}

export function addChargeCommands(program: Command): void {
  const charges = program.command("charges").description("read the ledger, void a charge, or settle one in doubt");

  charges
    .command("list", { isDefault: true })
    .description("list charges, newest first")
    .option("--email <address>", "only this builder's")
    .option("--month <yyyy-mm>", "only this month's")
    .option("--business <name or profile_id>", "only for this business")
    .option("--tool <name>", "only for this tool")
    .addOption(new Option("--billing <how>", "only those paid this way").choices(["invoice", "prepaid"]))
    .addOption(new Option("--status <status>", "only those").choices(["charged", "voided", "held", "in_doubt"]))
    .addOption(
      new Option("--by <group>", "show totals instead")
        .choices(["builder", "business", "month", "tool"])
        .conflicts("csv"),
    )
    .option("--csv", "print CSV for a spreadsheet")
    .action(listCharges);

  charges
    .command("confirm <id>")
    .description("charge a write in doubt that did take effect")
    .action(async (id: string, _options: object, command: Command) => {
      const { admin, print } = contextOf(command);
      const path = `charges/${encodeURIComponent(id)}/confirm`;
      const charge = await admin.json("POST", path, chargeView, { repeatable: true });
      print(
        charge,
        () => `Charged ${charge.id}: ${formatCents(charge.amount_cents, charge.currency)} to ${charge.email}.`,
      );
    });

  charges
    .command("void <id>")
    .description("cancel a charge, or one in doubt, which frees its share of the budget")
    .option("--reason <text>", "kept with the charge")
    .action(async (id: string, options: { reason?: string }, command: Command) => {
      const { admin, print } = contextOf(command);
      const charge = await admin.json("POST", `charges/${encodeURIComponent(id)}/void`, chargeView, {
        body: options,
        repeatable: true,
      });
      print(
        charge,
        () => `Voided ${charge.id}: ${formatCents(charge.amount_cents, charge.currency)} for ${charge.email}.`,
      );
    });
}
