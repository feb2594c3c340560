// Renders docs/reference/cli.md from the commander program, so that it says what `--help` says.
import type { Command } from "commander";
import { code, plainText, table } from "./reference-markdown.ts";

const INTRODUCTION = `# CLI

<!-- Generated from src/cli by \`npm run docs\`. Do not edit. -->

Run \`npx edgewicket COMMAND\`, or add \`--help\` to any command. It exits with 0 when done, 1 on failure and 2 on wrong usage.
Commands that manage a gateway need [the admin secret](../guides/admin-secret.md). Every command takes:`;

function parameters(command: Command): string[] {
  const help = command.createHelp();
  const rows = [
    ...command.registeredArguments
      .filter((argument) => argument.description)
      .map((argument) => [code(argument.name()), plainText(help.argumentDescription(argument))]),
    ...command.options
      .filter((option) => !option.hidden)
      .map((option) => [
        code(option.flags),
        plainText(`${option.mandatory ? "Required: " : ""}${help.optionDescription(option)}`),
      ]),
  ];
  return rows.length > 0 ? [table(["Option", "Meaning"], rows)] : [];
}

function section(command: Command, parents: string[]): string[] {
  const path = [...parents, command.name()];
  const operands = command.registeredArguments.map((argument) => {
    const name = `${argument.name()}${argument.variadic ? "..." : ""}`;
    return argument.required ? `<${name}>` : `[${name}]`;
  });
  const aliases = command.aliases().map((alias) => ` Also ${code([...parents, alias].join(" "))}.`);
  // commander has no public way to ask for the default subcommand.
  const fallback: unknown = Reflect.get(command, "_defaultCommandName");
  const notes = [...aliases, typeof fallback === "string" ? ` Runs ${code(fallback)} by default.` : ""];
  return [
    `${"#".repeat(path.length + 1)} ${path.join(" ")}`,
    `${code(["edgewicket", ...path, ...operands].join(" "))}: ${plainText(command.description())}.${notes.join("")}`,
    ...parameters(command),
    ...command.commands.flatMap((subcommand) => section(subcommand, path)),
  ];
}

export function cliReference(program: Command): string {
  const sections = program.commands.flatMap((command) => section(command, []));
  return `${[INTRODUCTION, ...parameters(program), ...sections].join("\n\n")}\n`;
}
