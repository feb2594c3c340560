import type { Command } from "commander";
import type { Check } from "../../operations/doctor/check.ts";
import { contextOf } from "../output.ts";

const LABELS = { ok: "ok     ", warning: "warning", fault: "FAULT  " };

function describe(checks: readonly Check[]): string {
  const width = Math.max(...checks.map(({ name }) => name.length));
  const lines = checks.flatMap(({ name, status, detail, remedy }) => {
    const head = `${LABELS[status]}  ${name.padEnd(width)}  `;
    return [head + detail.replace(/\s+/g, " "), ...(remedy ? [`${" ".repeat(head.length)}→ ${remedy}`] : [])];
  });
  const count = (wanted: Check["status"]): number => checks.filter(({ status }) => status === wanted).length;
  return `${lines.join("\n")}\n\nFaults: ${count("fault")}. Warnings: ${count("warning")}.`;
}

export function addDoctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check a running gateway, and give the remedy for each fault")
    .action(async (_options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const checks = await (await import("../doctor/run.ts")).runChecks(admin);
      const healthy = checks.every(({ status }) => status !== "fault");
      print({ healthy, checks }, () => describe(checks));
      if (!healthy) process.exitCode = 1;
    });
}
