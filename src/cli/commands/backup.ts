import type { Command } from "commander";
import * as z from "zod";
import type { KeptEnded } from "../../operations/backup/format.ts";
import { countOf } from "../../ui/kit/format.ts";
import type { BackupReport } from "../backup/back-up.ts";
import type { RestoreReport } from "../backup/restore.ts";
import { UsageError } from "../errors.ts";
import { repeated } from "../options.ts";
import { contextOf, printResult } from "../output.ts";

interface RestoreOptions {
  overwrite?: boolean;
  skipTable?: string[];
  check?: boolean;
  cancel?: boolean;
}

function describe({ rows, tables, warnings }: BackupReport, sentence: (contents: string) => string): string {
  const contents = `${rows.toLocaleString("en")} rows in ${Object.keys(tables).length} tables`;
  return [sentence(contents), ...warnings.map((warning) => `Warning: ${warning}`)].join("\n\n");
}

const ENDED: Record<keyof KeptEnded, string> = {
  keys: "revoked, deleted or rotated key",
  narrowed_terms: "narrowed limit",
  suspended_builders: "suspended builder",
  decided_requests: "decided request",
  claim_links: "used claim link",
  sessions: "ended session",
  sign_in_links: "ended sign-in link",
  messages: "sent or dropped message",
};

function describeKept({ kept_ended, kept_charges = 0 }: RestoreReport): string {
  const counts = Object.entries(kept_ended ?? {}) as [keyof KeptEnded, number][];
  const kept = [
    ...counts.map(([kind, count]) => [count, ENDED[kind]] as const),
    [kept_charges, "later charge"] as const,
  ]
    .filter(([count]) => count > 0)
    .map(([count, noun]) => countOf(count, noun));
  return kept.length > 0 ? `\nKept as this gateway had them: ${kept.join("; ")}.` : "";
}

async function cancelRestore(command: Command): Promise<void> {
  const { admin, print } = contextOf(command);
  const result = await admin.json("DELETE", "restore", z.object({ cancelled: z.boolean() }));
  print(result, () => (result.cancelled ? "Discarded what had been uploaded." : "No restore is under way."));
}

export function addBackupCommand(program: Command): void {
  program
    .command("backup [file]")
    .description("save everything in D1 to a file, compressed if its name ends in .gz")
    .option("--overwrite", "replace the file if it exists")
    .action(async (file: string | undefined, { overwrite = false }: { overwrite?: boolean }, command: Command) => {
      const { admin, print } = contextOf(command);
      const report = await (await import("../backup/back-up.ts")).backUp(admin, file, overwrite);
      print(report, () =>
        describe(report, (contents) => `Saved ${contents} to ${report.file}. Files in R2 are not in it.`),
      );
    });

  program
    .command("restore [file]")
    .description("bring D1 back to a backup, keeping later charges and revocations; run it again to resume")
    .option("--overwrite", "replace the data of a gateway that has some")
    .option("--skip-table <name>", "leave this table as it is (repeatable)", repeated)
    .option("--check", "only check that the file is whole; needs no gateway")
    .option("--cancel", "discard the upload of a restore that was interrupted")
    .action(async (file: string | undefined, options: RestoreOptions, command: Command) => {
      if (options.cancel) return cancelRestore(command);
      if (!file) throw new UsageError("Give the backup's file: edgewicket restore FILE");
      const { checkBackup, reportOn, restore } = await import("../backup/restore.ts");
      const context = options.check ? undefined : contextOf(command);
      const backup = await checkBackup(file, options.skipTable ?? []);
      if (context) {
        const report = await restore(context.admin, backup, options.overwrite ?? false);
        return context.print(report, () =>
          describe(report, (contents) => `Restored ${contents}, as of ${report.created_at}.${describeKept(report)}`),
        );
      }
      const report = reportOn(backup);
      printResult(command.optsWithGlobals().json, report, () =>
        describe(report, (contents) => `${file} is whole: ${contents}, as of ${report.created_at}.`),
      );
    });
}
