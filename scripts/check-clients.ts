// Connects real MCP clients to a local gateway: with a key while OAuth is off, with a key while it is on, and by signing
// in. It installs them from the npm registry, unless CLIENTS_DIR names a folder that has them. Arguments choose clients by
// part of their package's name.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import "./test-environment.ts";
import { startServer } from "../test/e2e/support/server.ts";
import { CLIENTS, type Client } from "./check-clients/clients.ts";
import { Home } from "./check-clients/home.ts";
import { startRecorder } from "./check-clients/recorder.ts";
import { writeReport } from "./test-report.ts";

const words = process.argv.slice(2);
const chosen = CLIENTS.filter((client) => words.length === 0 || words.some((word) => client.package.includes(word)));
assert.ok(chosen.length > 0, `Name one of: ${CLIENTS.map((client) => client.package).join(", ")}.`);

const scratch = realpathSync(mkdtempSync(join(tmpdir(), "edgewicket-clients-")));
const installed = process.env.CLIENTS_DIR ?? join(scratch, "clients");
const recorder = await startRecorder();
const counts = { passed: 0, failed: 0 };

function install(): void {
  // Claude Code also writes the file that the Inspector reads.
  const needed = CLIENTS.filter((client) => chosen.includes(client) || client.label === "Claude Code");
  const dependencies = Object.fromEntries(needed.map((client) => [client.package, client.version]));
  // These two put their platform's program in place with an install script.
  const allowScripts = { "@anthropic-ai/claude-code": true, "opencode-ai": true };
  mkdirSync(installed);
  writeFileSync(join(installed, "package.json"), JSON.stringify({ private: true, dependencies, allowScripts }));
  execFileSync("npm", ["install", "--no-audit", "--no-fund", "--prefix", installed], { stdio: "inherit" });
}

async function check(client: Client, way: string, credential: "key" | "token", key: string): Promise<void> {
  const { version } = JSON.parse(readFileSync(join(installed, "node_modules", client.package, "package.json"), "utf8"));
  const title = `${client.label} ${version}, ${way}`;
  const prepare = credential === "key" ? client.giveKey : client.signIn;
  if (!prepare) return console.log(`${title}: not run, as the client has no command for it`);
  const programs = join(installed, "node_modules/.bin");
  const home = new Home(mkdtempSync(join(scratch, "home-")), { origin: recorder.url, key, programs });
  recorder.exchanges.length = 0;
  try {
    await prepare(home);
    // What `setup` itself sent is no evidence.
    recorder.exchanges.length = 0;
    await client.connect(home);
    const served = recorder.exchanges.filter(
      (exchange) => exchange.method && exchange.status === 200 && exchange.credential === credential,
    );
    assert.ok(served.length > 0, `The gateway served it nothing with a ${credential}.`);
    const methods = new Set(served.map(({ method }) => method));
    console.log(`${title}: connected (${served.at(-1)?.revision ?? "no version header"}: ${[...methods].join(", ")})`);
    counts.passed += 1;
  } catch (error) {
    console.error(`${title}: FAILED`, String(error));
    console.table(recorder.exchanges);
    counts.failed += 1;
    process.exitCode = 1;
  }
  writeReport(counts);
}

try {
  if (!process.env.CLIENTS_DIR) install();
  for (const oauth of [false, true]) {
    const server = await startServer({ vars: { OAUTH: String(oauth), PUBLIC_URL: recorder.url } });
    recorder.gateway = server.url;
    try {
      for (const client of chosen) {
        await check(client, `key with OAuth ${oauth ? "on" : "off"}`, "key", server.localKey);
        if (oauth) await check(client, "OAuth sign-in", "token", server.localKey);
      }
    } finally {
      await server.stop();
    }
  }
} finally {
  recorder.stop();
  rmSync(scratch, { recursive: true, force: true });
}
