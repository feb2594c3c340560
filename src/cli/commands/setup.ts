import { type Command, Option } from "commander";
import { CLIENT_SETUPS } from "../../ui/client-setups.ts";
import { commaSeparated } from "../options.ts";
import type { SetupOptions } from "../setup/run.ts";

export function addSetupCommand(program: Command): void {
  const clients = CLIENT_SETUPS.map(({ id }) => id).join(", ");
  program
    .command("setup")
    .description("connect the MCP clients on this machine to a gateway")
    .addOption(new Option("--key <key>", "your key").env("EDGEWICKET_KEY").makeOptionMandatory())
    .option("--client <name>", `only this client, found or not (repeatable): ${clients}`, commaSeparated)
    .option("--project", "configure the project in this folder, not your user account")
    .option("--name <name>", "what the clients call the server (default: the gateway's name)")
    .option("--print", "print the configuration to paste, and change nothing")
    .action(async (_options: unknown, command: Command) =>
      (await import("../setup/run.ts")).setUp(command.optsWithGlobals<SetupOptions>()),
    );
}
