import { type Command, InvalidArgumentError } from "commander";
import type { DevOptions } from "../dev/serve.ts";
import { repeated, wholeNumber } from "../options.ts";

function port(text: string): number {
  if (wholeNumber(text) > 65_535) throw new InvalidArgumentError("It must be 65535 at most.");
  return Number(text);
}

export function addDevCommand(program: Command): void {
  program
    .command("dev")
    .description("migrate, seed and run the gateway in this folder (what `npm start` runs)")
    .option("--port <port>", "the port on 127.0.0.1", port, 8787)
    .option("--persist-to <folder>", "where local data is kept", ".wrangler/state")
    .option("--env-file <file>", "read settings from this file (repeatable)", repeated)
    .option("--no-demo", "leave out the demo listings and files")
    .action(async (options: DevOptions) => (await import("../dev/serve.ts")).serveLocally(options));
}
