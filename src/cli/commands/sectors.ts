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

interface TagOptions {
  add?: string[];
  remove?: string[];
  delete?: boolean;
}

async function fetchSectors(admin: AdminClient): Promise<Sector[]> {
  return (await admin.json("GET", "sectors", z.object({ sectors: z.array(sectorSchema) }))).sectors;
}

async function fetchSector(admin: AdminClient, id: string): Promise<Sector> {
  const sector = (await fetchSectors(admin)).find((candidate) => candidate.id === id);
  if (!sector) throw new CommandError(`There is no sector ${id}. \`sectors list\` shows them.`);
  return sector;
}

function changedPhrases({ id, tags }: Sector, tag: string, options: TagOptions): string[] | null {
  const present = new Map(Object.entries(tags)).get(tag);
  if (!present && (options.delete || options.remove)) throw new CommandError(`${id} has no tag "${tag}".`);
  if (options.delete) return null;
  const removed = new Set(options.remove?.map((phrase) => phrase.toLowerCase()));
  return [...new Set([...(present ?? []), ...(options.add ?? [])])].filter((phrase) => !removed.has(phrase));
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
      const sector = await fetchSector(admin, id);
      print(sector, () =>
        JSON.stringify({ ...sector.vocabulary, related: sector.related, codes: sector.codes }, null, 2),
      );
    });

  sectors
    .command("set <id>")
    .alias("add")
    .description("add a sector, such as /services/sailmaker, or change one")
    .option("--label <label>", "needed for a new sector")
    .option("--add <phrases>", "comma-separated phrases to add", commaSeparated)
    .option("--remove <phrases>", "comma-separated phrases to remove", commaSeparated)
    .option("--list <name>", "the list that --add and --remove change, such as hints or codes", "terms")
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

  sectors
    .command("tag <id> [tag]")
    .description("list a sector's tags, or add or change one")
    .option("--add <phrases>", "comma-separated phrases that also show the tag", commaSeparated)
    .option("--remove <phrases>", "comma-separated phrases that no longer do", commaSeparated)
    .option("--delete", "take the tag away")
    .action(async (id: string, tag: string | undefined, options: TagOptions, command: Command) => {
      const { admin, print } = contextOf(command);
      let sector = await fetchSector(admin, id);
      if (tag !== undefined) {
        const body = { tags: { [tag]: changedPhrases(sector, tag, options) } };
        sector = await admin.json("PATCH", `sectors/${encodeURIComponent(id)}`, sectorSchema, {
          body,
          repeatable: true,
        });
      } else if (options.add || options.remove || options.delete) throw new CommandError("Name the tag to change.");
      const rows = Object.entries(sector.tags).map(([name, phrases]) => ({ tag: name, phrases: phrases.join(", ") }));
      print({ tags: sector.tags }, () => table(rows, "No tags."));
    });
}
