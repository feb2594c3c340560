import { type Command, InvalidArgumentError } from "commander";
import type { DevOptions } from "../dev/serve.ts";
import { ensureAdminSecret } from "../dev-vars.ts";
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

  program
    .command("dev-vars")
    .description("give .dev.vars a random ADMIN_SECRET if it has none, for plain `wrangler dev`")
    .action(() => {
      const written = ensureAdminSecret();
      const { json } = program.opts<{ json?: boolean }>();
      const text = written
        ? "Wrote ADMIN_SECRET to .dev.vars. Restart `wrangler dev` if it is running."
        : ".dev.vars already has an ADMIN_SECRET.";
      console.log(json ? JSON.stringify({ written }) : text);
    });
}
