// Renders docs/reference/cli.md from the commander program, so that it says what `--help` says.
import type { Command } from "commander";
import { code, plainText, table } from "./reference-markdown.ts";

const INTRODUCTION = `# CLI

<!-- Generated from src/cli by \`npm run docs\`. Do not edit. -->

Run \`npx edgewicket COMMAND\`, or add \`--help\` to any command. It exits with 0 when done, 1 on failure and 2 on wrong usage.
Commands that manage a gateway need [the admin secret](../guides/admin-secret.md). Every command takes:`;

/** Fewer options than this are quicker to read again than to look up. */
const LEAST_SHARED = 3;

function parameterRows(command: Command): [name: string, meaning: string][] {
  const help = command.createHelp();
  return [
    ...command.registeredArguments
      .filter((argument) => argument.description)
      .map((argument): [string, string] => [argument.name(), help.argumentDescription(argument)]),
    ...command.options
      .filter((option) => !option.hidden)
      .map((option): [string, string] => [
        option.flags,
        `${option.mandatory ? "Required: " : ""}${help.optionDescription(option)}`,
      ]),
  ];
}

/** Options that an earlier command of the same group has explained are only named. */
function parameters(command: Command): string[] {
  const own = parameterRows(command);
  const siblings = command.parent?.parent ? command.parent.commands : [];
  const earlier = siblings
    .slice(0, siblings.indexOf(command))
    .map((sibling) => {
      const explained = new Map(parameterRows(sibling));
      return { sibling, shared: own.filter(([name, meaning]) => explained.get(name) === meaning) };
    })
    .find(({ shared }) => shared.length >= LEAST_SHARED);
  const rows = own
    .filter((row) => !earlier?.shared.includes(row))
    .map(([name, meaning]) => [code(name), plainText(meaning)]);
  const names = earlier?.shared.map(([flags]) => code(flags.replace(/ [<[].*/, ""))).join(", ");
  return [
    ...(earlier ? [`As in ${code(earlier.sibling.name())}: ${names}.`] : []),
    ...(rows.length > 0 ? [table(["Option", "Meaning"], rows)] : []),
  ];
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
    ...(parents.length === 0 ? [`## ${command.name()}`] : []),
    `**${code([...path, ...operands].join(" "))}**: ${plainText(command.description())}.${notes.join("")}`,
    ...parameters(command),
    ...command.commands.flatMap((subcommand) => section(subcommand, path)),
  ];
}

export function cliReference(program: Command): string {
  const sections = program.commands.flatMap((command) => section(command, []));
  return `${[INTRODUCTION, ...parameters(program), ...sections].join("\n\n")}\n`;
}
