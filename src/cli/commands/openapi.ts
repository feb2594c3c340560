import type { Command } from "commander";
import type { CompileOptions } from "../openapi/compile.ts";
import { repeated } from "../options.ts";

export function addOpenApiCommands(program: Command): void {
  program
    .command("openapi")
    .description("prepare an API's description for openApiTools")
    .command("compile <file>")
    .description("turn OpenAPI 3 or Swagger 2, in JSON or YAML and in any number of files, into one file of operations")
    .requiredOption("--out <file>", "the JSON file to write")
    .option("--allow <pattern>", "keep only operations whose id matches, with * for any text (repeatable)", repeated)
    .action(async (file: string, _options: unknown, command: Command) =>
      (await import("../openapi/compile.ts")).compileCommand(file, command.optsWithGlobals<CompileOptions>()),
    );
}
