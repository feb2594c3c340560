import { type Command, Option } from "commander";
import type { ImportKind, ImportOptions } from "../../marketplace/importer/options.ts";
import { repeated } from "../options.ts";
import { contextOf } from "../output.ts";
import { createProgressBar } from "../progress.ts";

export function addImportCommands(program: Command): void {
  const group = program.command("import").description("load listings from a CSV, TSV, JSON, JSON Lines or xlsx file");

  addImportCommand(
    group,
    "businesses",
    "name, category, address, city, area, latitude, longitude, phone, email, website, lead_email, description, id",
  )
    .description("add or update businesses")
    .option("--sector <id>", "file every row under this sector, whatever its category")
    .option("--include-closed", "also import businesses that a column marks as closed, inactive or the like");

  addImportCommand(group, "deals", "business, title, description, price, expires, city, id")
    .description("add or update the deals of businesses already imported")
    .option("--business <name>", "the business of every row: its name, id or profile_id")
    .addOption(new Option("--date-order <order>", "how to read 03/04/2027").choices(["dmy", "mdy", "ymd"]));
}

function addImportCommand(group: Command, kind: ImportKind, fields: string): Command {
  return group
    .command(`${kind} <file>`)
    .option("--city <name>", "the city of rows that have none")
    .option("--map <field=column>", `take a field from this column; repeatable. Fields: ${fields}`, repeated)
    .option("--public <column>", "show this column to agents as a filterable attribute; repeatable", repeated)
    .option("--dry-run", "report what would happen, and write nothing")
    .option("--encoding <name>", "the file's encoding, such as windows-1252 (default: detected)")
    .option("--separator <character>", 'what separates cells: a character, or "tab" (default: detected)')
    .option("--sheet <name>", "the worksheet to read (default: the first that has the columns)")
    .addOption(new Option("--decimal <mark>", "the decimal mark, which settles 1.234").choices(["point", "comma"]))
    .action(async (file: string, options: ImportOptions, command: Command): Promise<void> => {
      const { admin, print } = contextOf(command);
      const [{ importListings }, { describeReport }] = await Promise.all([
        import("../import-listings.ts"),
        import("../../marketplace/importer/describe-report.ts"),
      ]);
      const bar = createProgressBar();
      const onWarning = (message: string): void => {
        bar.clear();
        console.error(`Warning: ${message}`);
      };
      const callbacks = { onProgress: bar.update, onWarning };
      const report = await importListings(admin, kind, file, { ...options, ...callbacks }).finally(bar.clear);
      print(report, () => describeReport(report, kind));
    });
}
