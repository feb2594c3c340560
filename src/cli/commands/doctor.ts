import type { Command } from "commander";
import type { Check } from "../../operations/doctor/check.ts";
import { printResult } from "../output.ts";

const LABELS = { ok: "ok     ", warning: "warning", fault: "FAULT  " };

/** A remedy's command is printed so that it can be pasted. */
function describe(checks: readonly Check[], urlOption: string): string {
  const width = Math.max(...checks.map(({ name }) => name.length));
  const lines = checks.flatMap(({ name, status, detail, remedy }) => {
    const head = `${LABELS[status]}  ${name.padEnd(width)}  `;
    const pastable = remedy?.replaceAll("`edgewicket ", () => `\`npx edgewicket ${urlOption}`);
    return [head + detail.replace(/\s+/g, " "), ...(pastable ? [`${" ".repeat(head.length)}→ ${pastable}`] : [])];
  });
  const count = (wanted: Check["status"]): number => checks.filter(({ status }) => status === wanted).length;
  return `${lines.join("\n")}\n\nFaults: ${count("fault")}. Warnings: ${count("warning")}.`;
}

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check a running gateway, and give the remedy for each fault")
    .action(async (_options: unknown, command: Command) => {
      const { url, json } = command.optsWithGlobals<{ url: string; json?: boolean }>();
      const checks = await (await import("../doctor/run.ts")).runChecks(url);
      const healthy = checks.every(({ status }) => status !== "fault");
      const urlOption = program.getOptionValueSource("url") === "default" ? "" : `--url ${url} `;
      printResult(json, { healthy, checks }, () => describe(checks, urlOption));
      if (!healthy) process.exitCode = 1;
    });
}
