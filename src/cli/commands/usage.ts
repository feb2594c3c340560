import type { Command } from "commander";
import * as z from "zod";
import { contextOf, table } from "../output.ts";

const usageView = z.object({
  day: z.string(),
  email: z.string(),
  tool: z.string(),
  calls: z.number(),
  errors: z.number(),
  cached: z.number(),
});

export function addUsageCommand(program: Command): void {
  program
    .command("usage")
    .description("show calls by day, builder and tool")
    .option("--email <address>", "only this builder's")
    .option("--tool <name>", "only this tool's")
    .option("--from <yyyy-mm-dd>", "the first day, in UTC")
    .option("--to <yyyy-mm-dd>", "the last day")
    .action(async (filter: Record<string, string>, command: Command) => {
      const { admin, print } = contextOf(command);
      const usage = await admin.list("usage", "usage", usageView, filter);
      print({ usage }, () => table(usage, "No calls."));
    });
}
