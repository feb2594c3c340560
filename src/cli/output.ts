import type { Command } from "commander";
import { type AdminClient, connect } from "./admin-client.ts";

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
    print: (result, forPeople) => console.log(json ? JSON.stringify(result, null, 2) : printable(forPeople())),
  };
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
