import type { Command } from "commander";
import * as z from "zod";
import { contextOf } from "../output.ts";
import { createProgressBar } from "../progress.ts";

const pending = z.object({ due: z.number() });
const step = pending.extend({ republished: z.number(), next_cursor: z.string().optional() });

export function addRepublishCommand(program: Command): void {
  program
    .command("republish")
    .description("give stored listings the current tags, masking and cells; safe to stop and run again")
    .option("--dry-run", "only count the listings that are due")
    .action(async ({ dryRun }: { dryRun?: boolean }, command: Command) => {
      const { admin, print } = contextOf(command);
      let { due } = await admin.json("GET", "republish", pending);
      let republished = 0;
      let cursor = dryRun || due === 0 ? undefined : "";
      const bar = createProgressBar();
      try {
        while (cursor !== undefined) {
          bar.update({ label: "Republishing", done: republished, total: republished + due });
          const reply: z.output<typeof step> = await admin.json("POST", "republish", step, {
            body: { cursor },
            repeatable: true,
          });
          republished += reply.republished;
          due = reply.due;
          cursor = reply.next_cursor;
        }
      } finally {
        bar.clear();
      }
      print({ republished, due }, () => `Listings republished: ${republished}. Still due: ${due}.`);
    });
}
