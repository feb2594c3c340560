// Scores the sector resolver on a tab-separated file with `phrase` and `sector` columns, `none` meaning no sector.
// Where several answers are right, `sector` parts them with "|".
// With --closed, `none` means none of the sectors that the file names, so any other sector is right for it too.
// Usage: npx node scripts/score-intents.ts FILE [--misses] [--by-sector] [--closed]
import { readdirSync, readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import { z } from "zod";
import { BUILT_IN_LABELS } from "../src/marketplace/sectors/built-in/labels.ts";
import { BUILT_IN_VOCABULARY } from "../src/marketplace/sectors/built-in/vocabulary.ts";
import { defineSector } from "../src/marketplace/sectors/definition.ts";
import { type Resolver, resolverFor } from "../src/marketplace/sectors/resolver.ts";

const LEAST_RIGHT = 0.85;
const MOST_WRONG = 0.04;
const NO_SECTOR = "none";
const NO_PLACES = { cities: [], areas: [] };

const examplesSchema = z.array(z.object({ phrase: z.string(), sector: z.string() })).min(1);

interface Tally {
  phrases: number;
  right: number;
  wrong: number;
  none: number;
}

/** The sectors of a new gateway. */
function loadResolver(): Resolver {
  const folder = new URL("../migrations/", import.meta.url);
  const database = new DatabaseSync(":memory:");
  for (const file of readdirSync(folder).sort()) {
    if (file.endsWith(".sql")) database.exec(readFileSync(new URL(file, folder), "utf8"));
  }
  const vocabularyOf = database.prepare("SELECT vocabulary FROM sectors WHERE id = ?");
  return resolverFor(
    Object.entries(BUILT_IN_LABELS).map(([id, label]) => {
      const row = vocabularyOf.get(id);
      const stored = row && { id, label, vocabulary: JSON.parse(String(row.vocabulary)), codes: [], removed: {} };
      return defineSector({ id, label }, BUILT_IN_VOCABULARY[id], stored);
    }),
  );
}

function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}

function describe(name: string, { phrases, right, wrong, none }: Tally): string {
  const cells = [phrases, right, wrong, none, percent(right, phrases), percent(wrong, phrases)];
  return row(name, cells);
}

function row(name: string, cells: (string | number)[]): string {
  return name.padEnd(28) + cells.map((cell) => String(cell).padStart(9)).join("");
}

function score(path: string, showMisses: boolean, showSectors: boolean, isClosed: boolean): boolean {
  const options = { columns: true, delimiter: "\t", quote: false, bom: true, skip_empty_lines: true };
  const examples = examplesSchema.parse(parse(readFileSync(path), options));
  const resolver = loadResolver();
  const labelled = new Set(examples.flatMap(({ sector }) => sector.split("|")));
  const total: Tally = { phrases: 0, right: 0, wrong: 0, none: 0 };
  const groups = new Map<string, Tally>();

  for (const { phrase, sector } of examples) {
    const answer = resolver.resolve(phrase, NO_PLACES).sector?.id ?? NO_SECTOR;
    const accepted = sector.split("|");
    const isRight = accepted.includes(answer) || (isClosed && accepted.includes(NO_SECTOR) && !labelled.has(answer));
    const outcome = isRight ? "right" : answer === NO_SECTOR ? "none" : "wrong";
    const group = showSectors || accepted[0] === NO_SECTOR ? (accepted[0] ?? sector) : "a sector";
    const tally = groups.get(group) ?? { phrases: 0, right: 0, wrong: 0, none: 0 };
    groups.set(group, tally);
    for (const counts of [tally, total]) {
      counts.phrases++;
      counts[outcome]++;
    }
    if (showMisses && outcome !== "right") console.log(`${phrase}\texpected ${sector}, got ${answer}`);
  }

  console.log(row("expected", ["phrases", "right", "wrong", "none", "right %", "wrong %"]));
  for (const [group, tally] of [...groups].sort(([a], [b]) => a.localeCompare(b))) console.log(describe(group, tally));
  console.log(describe("all", total));
  return total.right / total.phrases >= LEAST_RIGHT && total.wrong / total.phrases <= MOST_WRONG;
}

const { values, positionals } = parseArgs({
  options: {
    misses: { type: "boolean", default: false },
    "by-sector": { type: "boolean", default: false },
    closed: { type: "boolean", default: false },
  },
  allowPositionals: true,
});
if (positionals[0] === undefined) {
  console.error("Usage: npx node scripts/score-intents.ts FILE [--misses] [--by-sector] [--closed]");
  process.exitCode = 2;
} else if (!score(positionals[0], values.misses, values["by-sector"], values.closed)) {
  console.error(`Under the targets: ${percent(LEAST_RIGHT, 1)} right, at most ${percent(MOST_WRONG, 1)} wrong.`);
  process.exitCode = 1;
}
