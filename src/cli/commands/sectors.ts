import { readFile } from "node:fs/promises";
import type { Command } from "commander";
import * as z from "zod";
import { type Sector, sectorSchema } from "../../marketplace/sectors/sector.ts";
import { parseJson } from "../../platform/json.ts";
import type { AdminClient } from "../admin-client.ts";
import { CommandError } from "../errors.ts";
import { commaSeparated } from "../options.ts";
import { contextOf, table } from "../output.ts";

interface SetOptions {
  label?: string;
  add?: string[];
  remove?: string[];
  list: string;
  file?: string;
}

async function fetchSectors(admin: AdminClient): Promise<Sector[]> {
  return (await admin.json("GET", "sectors", z.object({ sectors: z.array(sectorSchema) }))).sectors;
}

function describe(sectors: Sector[]): string {
  return table(
    sectors.map(({ id, label, vocabulary }) => ({ id, label, phrases: Object.values(vocabulary).flat().length })),
    "No sectors.",
  );
}

async function readVocabulary(file: string): Promise<unknown> {
  const text = await readFile(file, "utf8").catch((error: Error) => {
    throw new CommandError(`Cannot read ${file}: ${error.message}`);
  });
  const vocabulary = parseJson(text.replace(/^\uFEFF/, ""));
  if (vocabulary === undefined)
    throw new CommandError(`${file} is not valid JSON. \`sectors show\` prints the format.`);
  return vocabulary;
}

export function addSectorCommands(program: Command): void {
  const sectors = program
    .command("sectors")
    .description("add or change the marketplace's sectors and their vocabulary");

  sectors
    .command("list", { isDefault: true })
    .description("list the sectors")
    .action(async (_options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const listed = await fetchSectors(admin);
      print({ sectors: listed }, () => describe(listed));
    });

  sectors
    .command("show <id>")
    .description("print a sector's vocabulary, in the form that `set --file` takes")
    .action(async (id: string, _options: unknown, command: Command) => {
      const { admin, print } = contextOf(command);
      const sector = (await fetchSectors(admin)).find((candidate) => candidate.id === id);
      if (!sector) throw new CommandError(`There is no sector ${id}. \`sectors list\` shows them.`);
      print(sector, () => JSON.stringify(sector.vocabulary, null, 2));
    });

  sectors
    .command("set <id>")
    .alias("add")
    .description("add a sector, such as /health/dental, or change one")
    .option("--label <label>", "needed for a new sector")
    .option("--add <phrases>", "comma-separated phrases to add", commaSeparated)
    .option("--remove <phrases>", "comma-separated phrases to remove", commaSeparated)
    .option("--list <name>", "the vocabulary list that --add and --remove change", "terms")
    .option("--file <file>", "a JSON vocabulary, whose lists replace the stored ones")
    .action(async (id: string, { label, add, remove, list, file }: SetOptions, command: Command) => {
      const { admin, print } = contextOf(command);
      const body = {
        label,
        vocabulary: file && (await readVocabulary(file)),
        add: add && { [list]: add },
        remove: remove && { [list]: remove },
      };
      const sector = await admin.json("PATCH", `sectors/${encodeURIComponent(id)}`, sectorSchema, {
        body,
        repeatable: true,
      });
      print(sector, () => describe([sector]));
    });
}
