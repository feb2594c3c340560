// Imports two real municipal directories into a scratch gateway, then matches a buyer on them with both SDK clients.
// Usage: npx node scripts/check-real-imports.ts FOLDER
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { Client as ModernClient, StreamableHTTPClientTransport as ModernTransport } from "@modelcontextprotocol/client";
import { Client as LegacyClient } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport as LegacyTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { z } from "zod";
import type { ImportReport } from "../src/marketplace/importer/report.ts";
import { type RunningServer, startServer } from "../test/e2e/support/server.ts";

const MAX_SECONDS = 30;

interface Directory {
  file: string;
  flags: string[];
  rows: number;
  area: string;
  position?: string;
  /** The least and the most businesses that may be imported, and that these sectors may get. */
  filed: [number, number];
  sectors: Record<string, [number, number]>;
}

const DIRECTORIES: Directory[] = [
  {
    file: "mississauga-directory-2019.csv",
    flags: ["--city", "Mississauga"],
    rows: 16_191,
    area: "CHArea",
    // From 40% to 60%: about half of the directory serves the public.
    filed: [6477, 9714],
    // Around the file's own counts by NAICS code. Twins take from a sector, and names and related trades add to it.
    sectors: {
      "/retail/auto": [128, 135],
      "/services/veterinary": [49, 52],
      "/food/restaurant": [1160, 1175],
      "/health/physiotherapy": [114, 150],
      "/services/grooming": [21, 35],
      "/services/home": [93, 700],
    },
  },
  {
    file: "vancouver-restaurant-licences.csv",
    flags: [],
    rows: 3385,
    area: "LocalArea",
    position: "geo_point_2d",
    filed: [1850, 1890],
    sectors: { "/food/restaurant": [1850, 1890] },
  },
];

interface ToolClient {
  callTool(call: { name: string; arguments: Record<string, unknown> }): Promise<unknown>;
  close(): Promise<void>;
}

async function timedImport(server: RunningServer, path: string, flags: string[]): Promise<ImportReport> {
  const started = performance.now();
  const { code, stderr, json } = await server.cli("import", "businesses", path, ...flags, "--json");
  const seconds = (performance.now() - started) / 1000;
  assert.equal(code, 0, stderr);
  // A busy machine fails this, and the other checks are still worth running.
  if (seconds > MAX_SECONDS) {
    console.error(`  Too slow: ${seconds.toFixed(1)} s, against ${MAX_SECONDS} s`);
    process.exitCode = 1;
  }
  const report: ImportReport = json;
  const { read, created, updated, unchanged, skipped } = report;
  assert.equal(read, created + updated + unchanged + skipped.reduce((sum, { count }) => sum + count, 0));
  console.log(
    `  ${read} read, ${created} created, ${updated} updated, ${unchanged} unchanged in ${seconds.toFixed(1)} s`,
  );
  return report;
}

async function checkDirectory(server: RunningServer, folder: string, directory: Directory): Promise<void> {
  console.log(directory.file);
  const path = resolve(folder, directory.file);
  const first = await timedImport(server, path, directory.flags);
  assert.equal(first.read, directory.rows);
  const [fewest, most] = directory.filed;
  assert(first.created >= fewest && first.created <= most, `${first.created} filed, outside ${fewest} to ${most}`);
  assert.deepEqual([first.columns.area, first.columns.position?.[0]], [[directory.area], directory.position]);
  for (const [sector, [least, most]] of Object.entries(directory.sectors)) {
    const count = first.by_sector[sector] ?? 0;
    assert(count >= least && count <= most, `${sector} has ${count}, outside ${least} to ${most}`);
    console.log(`  ${String(count).padStart(5)} ${sector}`);
  }
  const second = await timedImport(server, path, directory.flags);
  assert.deepEqual([second.created, second.updated, second.unchanged], [0, 0, first.created]);
}

async function checkMatch(label: string, client: ToolClient, intent: string, city: string): Promise<void> {
  async function call<Shape extends z.ZodRawShape>(
    name: string,
    args: Record<string, unknown>,
    shape: Shape,
  ): Promise<z.output<z.ZodObject<Shape, z.core.$loose>>> {
    const result = await client.callTool({ name, arguments: args });
    const parsed = z.object({ structuredContent: z.looseObject(shape) }).safeParse(result);
    assert(parsed.success, `${label}: ${name} answered ${JSON.stringify(result)}`);
    return parsed.data.structuredContent;
  }
  try {
    const sector = await call("resolve_sector_id", { intent }, { sector_id: z.string(), location: z.literal(city) });
    const page = await call(
      "fetch_profiles",
      { sector_id: sector.sector_id, location: sector.location },
      { profiles: z.array(z.looseObject({ profile_id: z.string() })).min(1) },
    );
    const match = await call(
      "match_buyer",
      { profile_id: page.profiles[0]?.profile_id },
      { status: z.literal("matched"), business_name: z.string(), address: z.string(), city: z.literal(city) },
    );
    assert(!JSON.stringify(page).includes(match.address), `${label}: the address showed before the match`);
    console.log(`${label}: "${intent}" -> ${sector.sector_id} -> matched`);
  } finally {
    await client.close();
  }
}

const [folder] = process.argv.slice(2);
if (!folder || !DIRECTORIES.every(({ file }) => existsSync(resolve(folder, file)))) {
  console.error(`Give the folder that holds ${DIRECTORIES.map(({ file }) => file).join(" and ")}.`);
  process.exit(2);
}

const server = await startServer({ demo: false });
try {
  for (const directory of DIRECTORIES) await checkDirectory(server, folder, directory);

  const endpoint = new URL("/mcp", server.url);
  const transport = { requestInit: { headers: { Authorization: `Bearer ${server.localKey}` } } };
  const identity = { name: "check-real-imports", version: "1.0.0" };

  const legacy = new LegacyClient(identity);
  await legacy.connect(new LegacyTransport(endpoint, transport));
  await checkMatch("SDK 1.x", legacy, "auto dealer Mississauga", "Mississauga");

  const modern = new ModernClient(identity, { versionNegotiation: { mode: "auto" } });
  await modern.connect(new ModernTransport(endpoint, transport));
  assert.equal(modern.getProtocolEra(), "modern");
  await checkMatch("SDK 2.x, modern", modern, "restaurant in Vancouver", "Vancouver");
} finally {
  await server.stop();
}
