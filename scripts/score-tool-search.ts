// Scores tool search. Even rows are the half to tune on, and odd rows the half to report.
// Usage: npx node scripts/score-tool-search.ts [--toole DATASET_FOLDER] [--openapi FILE [--phrases FILE]] [--misses]
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { parse } from "csv-parse/sync";
import { z } from "zod";
import { compileDocument } from "../src/sources/openapi/compile/compile.ts";
import { portableName } from "../src/tools/declaration.ts";
import { rankTools } from "../src/tools/search/rank.ts";
import { indexOf, type Searchable } from "../src/tools/search/tool-index.ts";

const TOP = 5;
const GITHUB_PHRASES = new URL("../test/tools/search/github-phrases.tsv", import.meta.url);

interface Labelled {
  tools: Searchable[];
  /** Any of a query's `right` tools will do. */
  queries: { text: string; right: string[] }[];
}

const readJson = (path: string): Record<string, unknown> => JSON.parse(readFileSync(path, "utf8"));

function readToolE(folder: string): Labelled {
  const descriptions = z.record(z.string(), z.string()).parse(readJson(join(folder, "plugin_des.json")));
  const rows = z
    .array(z.object({ Query: z.string(), Tool: z.string() }))
    .parse(parse(readFileSync(join(folder, "data/all_clean_data.csv")), { columns: true }));
  return {
    tools: Object.entries(descriptions).map(([name, description]) => ({ name, description })),
    queries: rows.map(({ Query, Tool }) => ({ text: Query, right: [Tool] })),
  };
}

function readApi(document: string, phrases: string | URL): Labelled {
  const named = (id: string): string => portableName(`api__${id}`);
  const { operations } = compileDocument(readJson(document)).api;
  const rows = z
    .array(z.object({ phrase: z.string(), operations: z.string() }))
    .parse(parse(readFileSync(phrases), { columns: true, delimiter: "\t", quote: false }));
  return {
    tools: operations.map(({ name, title, description }) => ({ name: named(name), title, description })),
    queries: rows.map((row) => ({ text: row.phrase, right: row.operations.split(" ").map(named) })),
  };
}

function score(label: string, { tools, queries }: Labelled, showMisses: boolean): void {
  const names = new Set(tools.map(({ name }) => name));
  const unknown = queries.flatMap(({ right }) => right).find((name) => !names.has(name));
  if (unknown) throw new Error(`${label} has no tool ${unknown}, which a label names.`);
  const before = process.cpuUsage();
  indexOf(tools);
  const { user, system } = process.cpuUsage(before);
  console.log(`${label}: ${tools.length} tools, indexed in ${Math.round((user + system) / 1000)} ms of CPU`);
  for (const [parity, half] of ["tuning", "held out"].entries()) {
    const places = queries
      .filter((_query, row) => row % 2 === parity)
      .map(({ text, right }) => {
        const first = rankTools([tools], text).slice(0, TOP);
        const place = first.findIndex(({ name }) => right.includes(name));
        // Only the tuning half's, so that the other stays unseen.
        if (place < 0 && showMisses && parity === 0)
          console.log(`  missed "${text}": ${first.map(({ name }) => name).join(" ")}`);
        return place;
      });
    const found = places.filter((place) => place >= 0);
    const gain = found.reduce((sum, place) => sum + 1 / Math.log2(place + 2), 0) / places.length;
    console.log(`  ${half}: ${found.length} of ${places.length} in the first ${TOP}, nDCG@${TOP} ${gain.toFixed(3)}`);
  }
}

const path = { type: "string" } as const;
const { values } = parseArgs({
  options: { toole: path, openapi: path, phrases: path, misses: { type: "boolean", default: false } },
});
if (!values.toole && !values.openapi) throw new Error("Give --toole DATASET_FOLDER, --openapi FILE, or both.");
if (values.openapi) score("OpenAPI", readApi(values.openapi, values.phrases ?? GITHUB_PHRASES), values.misses);
if (values.toole) score("ToolE", readToolE(values.toole), values.misses);
