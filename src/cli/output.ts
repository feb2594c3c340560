import type { Command } from "commander";
import { type AdminClient, connect, queryString } from "./admin-client.ts";
import { UsageError } from "./errors.ts";

/** What an admin command needs, from the options that every command takes. */
export interface CommandContext {
  admin: AdminClient;
  json: boolean;
  /** Prints `result` under `--json`, and otherwise the text for people. */
  print(result: unknown, forPeople: () => string): void;
}

export function contextOf(command: Command): CommandContext {
  const { url, json = false } = command.optsWithGlobals<{ url: string; json?: boolean }>();
  return {
    admin: connect(url),
    json,
    print: (result, forPeople) => printResult(json, result, forPeople),
  };
}

/** For a command that needs no admin secret, and so has no context. */
export function printResult(json: boolean | undefined, result: unknown, forPeople: () => string): void {
  console.log(json ? JSON.stringify(result, null, 2) : printable(forPeople()));
}

/** Streams one of the admin API's lists to standard output. */
export async function printCsv(
  command: Command,
  path: string,
  filter: Record<string, string | undefined>,
): Promise<void> {
  const { admin, json } = contextOf(command);
  if (json) throw new UsageError("Choose one of --csv and --json.");
  const response = await admin.send("GET", `${path}?${queryString({ ...filter, format: "csv" })}`);
  for await (const chunk of response.body ?? []) process.stdout.write(chunk);
}

/** Strangers write some of what is printed, and control characters would let them drive the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]|\p{Bidi_Control}/gu, " ");
}

type Cell = string | number | boolean | null | undefined;

export function table(rows: Record<string, Cell>[], whenEmpty: string): string {
  const [first] = rows;
  if (!first) return whenEmpty;
  const columns = Object.keys(first);
  const lines = [
    columns.map((column) => column.toUpperCase()),
    ...rows.map((row) => columns.map((column) => String(row[column] ?? "-").replace(/\s+/g, " "))),
  ];
  const widths = columns.map((_, index) =>
    lines.reduce((widest, line) => Math.max(widest, line[index]?.length ?? 0), 0),
  );
  return lines
    .map((line) =>
      line
        .map((cell, index) => cell.padEnd(widths[index] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

export function withWarning({ warning }: { warning?: string }, text: string): string {
  return warning ? `${text}\n\nWarning: ${warning}` : text;
}
