import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, relative } from "node:path";
import { createInterface } from "node:readline/promises";
import { printable } from "../output.ts";
import { NotConfigured } from "./config-format.ts";
import { findProgram } from "./locations.ts";

function exposureOf(file: string): "tracked" | "not ignored" | undefined {
  const git = findProgram("git");
  if (!git) return undefined;
  let cwd = dirname(file);
  while (!existsSync(cwd) && cwd !== dirname(cwd)) cwd = dirname(cwd);
  const exitCode = (...args: string[]): number | null =>
    spawnSync(git, [...args, "--", relative(cwd, file)], { cwd, stdio: "ignore" }).status;
  if (exitCode("ls-files", "--error-unmatch") === 0) return "tracked";
  // Outside a repository it exits with 128.
  return exitCode("check-ignore", "--quiet") === 1 ? "not ignored" : undefined;
}

/** Warns, before a key is written to the file, if git would commit it. At a terminal, the user can then decline. */
export async function warnIfGitSees(file: string): Promise<string | undefined> {
  const exposure = exposureOf(file);
  if (!exposure) return undefined;
  const warning =
    exposure === "tracked"
      ? `git tracks ${file}. Committing it will give your key to everyone who can read the repository.`
      : `git does not ignore ${file}. Add it to .gitignore, so that your key is never committed.`;
  console.error(`Warning: ${printable(warning)}`);
  if (exposure === "tracked" && process.stdin.isTTY && !(await agrees("Put the key there anyway? [y/N] "))) {
    throw new NotConfigured("git tracks it");
  }
  return warning;
}

async function agrees(question: string): Promise<boolean> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  try {
    return await new Promise((answer) => {
      terminal.once("close", () => answer(false));
      terminal.question(question).then(
        (reply) => answer(/^y/i.test(reply.trim())),
        () => answer(false),
      );
    });
  } finally {
    terminal.close();
  }
}
