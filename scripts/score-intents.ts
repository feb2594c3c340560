// Scores the sector resolver on a tab-separated file with `phrase` and `sector` columns, `none` meaning no sector.
// Usage: npx node scripts/score-intents.ts FILE [--misses]
import { readdirSync, readFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { parse } from "csv-parse/sync";
import { z } from "zod";
import { createResolver } from "../src/marketplace/sectors/resolver.ts";
import { type Sector, sectorSchema } from "../src/marketplace/sectors/sector.ts";

const LEAST_RIGHT_PER_SECTOR = 0.9;
const WRONG_LIMIT = 0.05;
const NO_SECTOR = "none";

const examplesSchema = z.array(z.object({ phrase: z.string(), sector: z.string() })).min(1);

interface Tally {
  phrases: number;
  right: number;
  wrong: number;
  none: number;
}

function loadSectors(): Sector[] {
  const folder = new URL("../migrations/", import.meta.url);
  const database = new DatabaseSync(":memory:");
  for (const file of readdirSync(folder).sort()) {
    if (file.endsWith(".sql")) database.exec(readFileSync(new URL(file, folder), "utf8"));
  }
  return database
    .prepare("SELECT id, label, vocabulary FROM sectors ORDER BY id")
    .all()
    .map((row) => sectorSchema.parse({ ...row, vocabulary: JSON.parse(String(row.vocabulary)) }));
}

function percent(part: number, whole: number): string {
  return `${((100 * part) / whole).toFixed(1)}%`;
}

function describe(name: string, { phrases, right, wrong, none }: Tally): string {
  const cells = [phrases, right, wrong, none, percent(right, phrases), percent(wrong, phrases)];
  return row(name, cells);
}

function row(name: string, cells: (string | number)[]): string {
  return name.padEnd(24) + cells.map((cell) => String(cell).padStart(9)).join("");
}

function score(path: string, showMisses: boolean): boolean {
  const options = { columns: true, delimiter: "\t", quote: false, bom: true, skip_empty_lines: true };
  const examples = examplesSchema.parse(parse(readFileSync(path), options));
  const resolver = createResolver(loadSectors());
  const total: Tally = { phrases: 0, right: 0, wrong: 0, none: 0 };
  const bySector = new Map<string, Tally>();

  for (const { phrase, sector } of examples) {
    const answer = resolver.resolve(phrase, []).sector?.id ?? NO_SECTOR;
    const outcome = answer === sector ? "right" : answer === NO_SECTOR ? "none" : "wrong";
    const score = bySector.get(sector) ?? { phrases: 0, right: 0, wrong: 0, none: 0 };
    bySector.set(sector, score);
    for (const counts of [score, total]) {
      counts.phrases++;
      counts[outcome]++;
    }
    if (showMisses && outcome !== "right") console.log(`${phrase}\texpected ${sector}, got ${answer}`);
  }

  console.log(row("expected", ["phrases", "right", "wrong", "none", "right %", "wrong %"]));
  for (const [sector, score] of [...bySector].sort(([a], [b]) => a.localeCompare(b))) {
    console.log(describe(sector, score));
  }
  console.log(describe("all", total));
  const eachIsGood = [...bySector.values()].every(({ right, phrases }) => right / phrases >= LEAST_RIGHT_PER_SECTOR);
  return eachIsGood && total.wrong / total.phrases < WRONG_LIMIT;
}

const path = process.argv.slice(2).find((argument) => argument !== "--misses");
if (path === undefined) {
  console.error("Usage: npx node scripts/score-intents.ts FILE [--misses]");
  process.exitCode = 2;
} else if (!score(path, process.argv.includes("--misses"))) {
  console.error(
    `Under the targets: ${percent(LEAST_RIGHT_PER_SECTOR, 1)} right in each row, under ${percent(WRONG_LIMIT, 1)} wrong.`,
  );
  process.exitCode = 1;
}
