import type { Command } from "commander";
import * as z from "zod";
import { queryString } from "../admin-client.ts";
import { wholeNumber } from "../options.ts";
import { contextOf, table } from "../output.ts";

const auditPage = z.looseObject({
  audit: z.array(
    z.looseObject({
      created_at: z.string(),
      actor: z.string(),
      action: z.string(),
      subject: z.string(),
      details: z.unknown(),
    }),
  ),
});

export function addAuditCommand(program: Command): void {
  program
    .command("audit")
    .description("show admin actions and decisions, newest first")
    .option("--action <action>", "such as key.revoke")
    .option("--subject <id>", "such as a key's id or a builder's address")
    .option("--limit <count>", "at most 1000", wholeNumber, 100)
    .option("--cursor <cursor>", "the next_cursor that --json gave")
    .action(async (options: Record<string, string | number>, command: Command) => {
      const { admin, print } = contextOf(command);
      const page = await admin.json("GET", `audit?${queryString(options)}`, auditPage);
      const rows = page.audit.map(({ created_at, actor, action, subject, details }) => ({
        time: created_at,
        actor,
        action,
        subject,
        details: JSON.stringify(details),
      }));
      print(page, () => table(rows, "Nothing yet."));
    });
}
