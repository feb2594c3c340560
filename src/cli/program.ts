import { Command } from "commander";
import { version } from "../../package.json";
import { addAssetCommands } from "./commands/assets.ts";
import { addAuditCommand } from "./commands/audit.ts";
import { addBackupCommand } from "./commands/backup.ts";
import { addBuilderCommands } from "./commands/builders.ts";
import { addChargeCommands } from "./commands/charges.ts";
import { addCreditCommands } from "./commands/credit.ts";
import { addDeployCommand } from "./commands/deploy.ts";
import { addDevCommand } from "./commands/dev.ts";
import { addDoctorCommand } from "./commands/doctor.ts";
import { addImportCommands } from "./commands/import.ts";
import { addInitCommand } from "./commands/init.ts";
import { addKeyCommands } from "./commands/keys.ts";
import { addListingCommands } from "./commands/listings.ts";
import { addOpenApiCommands } from "./commands/openapi.ts";
import { addOutboxCommands } from "./commands/outbox.ts";
import { addRepublishCommand } from "./commands/republish.ts";
import { addRequestCommands } from "./commands/requests.ts";
import { addSectorCommands } from "./commands/sectors.ts";
import { addSetupCommand } from "./commands/setup.ts";
import { addSourceCommands } from "./commands/sources.ts";
import { addStripeCommands } from "./commands/stripe.ts";
import { addTelegramCommands } from "./commands/telegram.ts";
import { addUsageCommand } from "./commands/usage.ts";

export function createProgram(): Command {
  const program = new Command("edgewicket")
    .description("Run and manage an Edgewicket MCP gateway")
    .version(version)
    .option("--url <url>", "the gateway's address", "http://127.0.0.1:8787")
    .option("--json", "print only JSON on standard output")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help for usage.")
    .exitOverride();

  addSetupCommand(program);
  addInitCommand(program);
  addOpenApiCommands(program);
  addDevCommand(program);
  addDeployCommand(program);
  addDoctorCommand(program);
  addBackupCommand(program);
  addSourceCommands(program);
  addKeyCommands(program);
  addRequestCommands(program);
  addOutboxCommands(program);
  addTelegramCommands(program);
  addBuilderCommands(program);
  addChargeCommands(program);
  addCreditCommands(program);
  addStripeCommands(program);
  addUsageCommand(program);
  addAuditCommand(program);
  addImportCommands(program);
  addListingCommands(program);
  addRepublishCommand(program);
  addSectorCommands(program);
  addAssetCommands(program);
  return program;
}
