import { type Command, Option } from "commander";
import * as z from "zod";
import { formatCents } from "../../platform/money.ts";
import { UsageError } from "../errors.ts";
import { orNull, wholeNumberOrNone } from "../options.ts";
import { contextOf, table, withWarning } from "../output.ts";

const builderView = z.looseObject({
  email: z.string(),
  name: z.string(),
  suspended: z.boolean(),
  monthly_budget_cents: z.number(),
  spent_cents: z.number(),
  billing: z.string().optional(),
  balance_cents: z.number().default(0),
  currency: z.string().optional(),
  monthly_calls: z.number().nullable(),
  warning: z.string().optional(),
});

function describe(builders: z.output<typeof builderView>[]): string {
  const somePrepaid = builders.some(({ billing }) => billing === "prepaid");
  const rows = builders.map((builder) => ({
    email: builder.email,
    name: builder.name,
    status: builder.suspended ? "suspended" : "active",
    "spent this month": formatCents(builder.spent_cents, builder.currency),
    budget: formatCents(builder.monthly_budget_cents, builder.currency),
    ...(somePrepaid && {
      balance: builder.billing === "prepaid" ? formatCents(builder.balance_cents, builder.currency) : "invoiced",
    }),
    "call quota": builder.monthly_calls,
  }));
  return table(rows, "No builders yet.");
}

async function update(command: Command, email: string, changes: object): Promise<void> {
  const { admin, print } = contextOf(command);
  const builder = await admin.json("PATCH", `builders/${encodeURIComponent(email)}`, builderView, {
    body: changes,
    repeatable: true,
  });
  print(builder, () => withWarning(builder, describe([builder])));
}

interface SetOptions {
  budgetCents?: number | "none";
  monthlyCalls?: number | "none";
  billing?: string;
  name?: string;
}

export function addBuilderCommands(program: Command): void {
  const builders = program.command("builders").description("list builders, set their limits, suspend them");

  builders
    .command("list", { isDefault: true })
    .description("list builders with this month's spending")
    .action(async (_options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const listed = await admin.list("builders", "builders", builderView);
      print({ builders: listed }, () => describe(listed));
    });

  builders
    .command("set <email>")
    .description("change a builder's limits, billing or name")
    .option("--budget-cents <cents>", 'the monthly budget, or "default"', wholeNumberOrNone)
    .option("--monthly-calls <calls>", 'the monthly call quota, or "none"', wholeNumberOrNone)
    .addOption(new Option("--billing <how>", "how they pay").choices(["invoice", "prepaid", "default"]))
    .option("--name <name>", "the builder's name")
    .action((email: string, options: SetOptions, command: Command) => {
      if (Object.keys(options).length === 0)
        throw new UsageError("Give --budget-cents, --monthly-calls, --billing or --name.");
      return update(command, email, {
        monthly_budget_cents: orNull(options.budgetCents),
        monthly_calls: orNull(options.monthlyCalls),
        billing: options.billing === "default" ? null : options.billing,
        name: options.name,
      });
    });

  builders
    .command("suspend <email>")
    .description("stop all of a builder's keys until resumed")
    .action((email: string, _options: unknown, command: Command) => update(command, email, { suspended: true }));

  builders
    .command("resume <email>")
    .description("lift a suspension")
    .action((email: string, _options: unknown, command: Command) => update(command, email, { suspended: false }));
}
