import { type Command, Option } from "commander";
import type { InitOptions } from "../init/run.ts";

export function addInitCommand(program: Command): void {
  program
    .command("init [folder]")
    .description("write a new gateway project, in this folder unless given one")
    .addOption(
      new Option("--template <name>", "what it serves at first")
        .choices(["marketplace", "sql", "openapi", "upstream"])
        .default("marketplace"),
    )
    .option("--name <name>", "the name of the Worker and its database (default: the folder's)")
    .option("--package <spec>", "where the project installs edgewicket from (default: where this copy came from)")
    .action(async (folder: string | undefined, _options: unknown, command: Command) =>
      (await import("../init/run.ts")).initProject(folder ?? ".", command.optsWithGlobals<InitOptions>()),
    );

  program
    .command("upgrade")
    .description("copy a newer edgewicket's migrations into this project (`npm start` and `deploy` do it too)")
    .action(async (_options: unknown, command: Command) => {
      const added = await (await import("../migrations.ts")).copyNewMigrations();
      const forPeople = added.length > 0 ? `Added ${added.join(", ")}.` : "This project has every migration.";
      console.log(command.optsWithGlobals().json ? JSON.stringify({ added }) : forPeople);
    });
}
