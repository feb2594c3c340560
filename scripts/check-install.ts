// Does what a new user does, outside the checkout and with the machine's own Node: starts a fresh clone, installs the
// package from its tarball and from a git URL, runs the projects that `init` writes, and connects the real Claude Code.
// It needs the npm registry. CLAUDE_BIN names a Claude Code to use in place of installing one.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { LOCAL_KEY } from "../src/builders/keys/key-format.ts";
import { writeReport } from "./test-report.ts";

const CLAUDE_CODE = "@anthropic-ai/claude-code@2.1.353";
const START_TIMEOUT_MS = 600_000;

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "edgewicket-install-"));

// npm has put this checkout's programs, its Node among them, on the PATH.
const PATH = (process.env.PATH ?? "")
  .split(delimiter)
  .filter((entry) => !entry.includes("node_modules"))
  .join(delimiter);
const fromOuterNpm = /^(npm_(?!config_)|npm_config_(local_prefix|loglevel|call|package)$|NODE$|INIT_CWD$)/;
const env = { ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !fromOuterNpm.test(name))), PATH };

function run(cwd: string, command: string, ...args: string[]): string {
  return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
}

function folder(name: string): string {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

const counts = { passed: 0, failed: 0 };

async function step<T>(title: string, work: () => T | Promise<T>): Promise<T> {
  const started = performance.now();
  const result = await work();
  counts.passed += 1;
  console.log(`ok  ${title} (${((performance.now() - started) / 1000).toFixed(1)} s)`);
  return result;
}

/** The working tree as a repository of its own, so that changes not yet committed are checked too. */
function snapshot(): string {
  const repository = folder("repository");
  const files = run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((path) => path && existsSync(join(root, path)))) {
    cpSync(join(root, file), join(repository, file));
  }
  const author = ["-c", "user.name=check", "-c", "user.email=check@example.com", "-c", "commit.gpgsign=false"];
  run(repository, "git", "init", "--quiet");
  run(repository, "git", "add", "--all");
  run(repository, "git", ...author, "commit", "--quiet", "--message", "Snapshot");
  return repository;
}

async function whileServing(cwd: string, use: (origin: string) => Promise<void>): Promise<void> {
  const npm = spawn("npm", ["start", "--", "--port", "0"], { cwd, env, stdio: "pipe" });
  const closed = once(npm, "close");
  let output = "";
  try {
    const origin = await new Promise<string>((resolve, reject) => {
      const fail = (): void => reject(new Error(`npm start did not serve:\n${output}`));
      setTimeout(fail, START_TIMEOUT_MS).unref();
      closed.then(fail, reject);
      for (const stream of [npm.stdout, npm.stderr]) {
        stream.setEncoding("utf8").on("data", (text: string) => {
          output += text;
          const printed = /claude mcp add .* (http:\S+)\/mcp /.exec(output)?.[1];
          if (printed) resolve(printed);
        });
      }
    });
    await use(origin);
  } finally {
    // The server shares npm's pipes, so they close only once it has stopped too.
    npm.kill();
    await closed;
  }
}

async function callTool(origin: string, name: string, toolArguments: Record<string, unknown>): Promise<string> {
  const client = new Client({ name: "check-install", version: "1" });
  const requestInit = { headers: { Authorization: `Bearer ${LOCAL_KEY}` } };
  await client.connect(new StreamableHTTPClientTransport(new URL("/mcp", origin), { requestInit }));
  const result = await client.callTool({ name, arguments: toolArguments });
  await client.close();
  assert.ok(!result.isError, JSON.stringify(result));
  return JSON.stringify(result.structuredContent);
}

async function findsDemoDeals(origin: string): Promise<void> {
  assert.match(await callTool(origin, "fetch_deals", { sector_id: "/retail/auto" }), /"deal_id"/);
  assert.match(await (await fetch(origin)).text(), /<html/);
}

function installAndInit(name: string, spec: string, ...initArguments: string[]): string {
  const project = folder(name);
  run(project, "npm", "install", "--prefix", ".", "--no-audit", "--no-fund", spec);
  assert.ok(!existsSync(join(project, "node_modules/wrangler")), "the package alone must not bring wrangler");
  run(project, "npx", "--no", "edgewicket", "init", ...initArguments);
  return project;
}

function checkTypes(project: string): void {
  run(project, "npm", "run", "check");
  // Types that had collapsed to `any` would pass too, so a mistake must be seen to fail.
  const mistake = join(project, "src/mistake.ts");
  writeFileSync(mistake, 'import { createGateway } from "edgewicket";\ncreateGateway({ packs: [{ name: 1 }] });\n');
  assert.throws(() => run(project, "npm", "run", "check"), { stdout: /mistake\.ts.*'number' is not assignable/ });
  rmSync(mistake);
}

function installClaude(): string {
  const home = folder("claude-code");
  writeFileSync(join(home, "package.json"), JSON.stringify({ allowScripts: { "@anthropic-ai/claude-code": true } }));
  run(home, "npm", "install", "--no-audit", "--no-fund", CLAUDE_CODE);
  return join(home, "node_modules/.bin/claude");
}

async function connectsClaude(claude: string, project: string, origin: string, oauth: boolean): Promise<void> {
  const metadata = await fetch(`${origin}/.well-known/oauth-protected-resource/mcp`);
  assert.equal(metadata.status, oauth ? 200 : 404);
  const home = folder(`home-oauth-${oauth}`);
  const bare = [
    `HOME=${home}`,
    `PATH=${dirname(claude)}${delimiter}${PATH}`,
    "CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC=1",
  ];
  const asBuilder = (...command: string[]): string => run(home, "env", "-i", ...bare, ...command);
  const setUp = (key: string): string =>
    asBuilder(join(project, "node_modules/.bin/edgewicket"), "setup", "--key", key, "--url", origin);
  const admin = (...args: string[]): { id: string; key: string } =>
    JSON.parse(run(project, "npx", "--no", "--", "edgewicket", "--url", origin, "--json", ...args));

  const first = admin("keys", "create", "--email", "builder@example.com");
  assert.match(setUp(first.key), /Claude Code: added/);
  assert.match(asBuilder("claude", "mcp", "list"), /edgewicket: .* Connected/);
  admin("keys", "revoke", first.id);
  assert.doesNotMatch(asBuilder("claude", "mcp", "list"), /Connected/);
  assert.match(setUp(LOCAL_KEY), /Claude Code: updated/);
  assert.match(asBuilder("claude", "mcp", "list"), /edgewicket: .* Connected/);
}

try {
  console.log(`Node ${run(scratch, "node", "--version").trim()}, npm ${run(scratch, "npm", "--version").trim()}`);
  const repository = snapshot();
  const claude = process.env.CLAUDE_BIN ?? (await step("install Claude Code", installClaude));

  await step("fresh clone: npm start, fetch_deals", () => whileServing(repository, findsDemoDeals));
  const packed = run(repository, "npm", "pack", "--silent", "--pack-destination", scratch).trim();

  const market = await step("tarball: install, init", () => installAndInit("market", join(scratch, packed)));
  await step("tarball: npm start, fetch_deals, Claude Code with OAuth off", () =>
    whileServing(market, async (origin) => {
      await findsDemoDeals(origin);
      await connectsClaude(claude, market, origin, false);
    }),
  );
  await step("tarball: types", () => checkTypes(market));
  await step("tarball: npm run deploy -- --dry-run", () => {
    // With no login in reach, it asks Cloudflare nothing.
    const signedOut = [
      "env",
      "-i",
      `HOME=${folder("home-deploy")}`,
      `PATH=${PATH}`,
      "WRANGLER_SEND_METRICS=false",
    ] as const;
    const plan = run(market, ...signedOut, "npm", "run", "deploy", "--", "--domain", "mcp.example.com", "--dry-run");
    assert.match(plan, /0001_gateway/);
  });
  await step("tarball: an upgrade's migration is copied and applied", async () => {
    const migration = "migrations/0999_upgrade.sql";
    writeFileSync(
      join(market, "node_modules/edgewicket", migration),
      "UPDATE sectors SET label = label || ' (upgraded)';",
    );
    await whileServing(market, async (origin) => {
      assert.match(await callTool(origin, "resolve_sector_id", { intent: "/retail/auto" }), /\(upgraded\)/);
    });
    assert.ok(existsSync(join(market, migration)));
  });

  const gitUrl = `git+${pathToFileURL(repository)}`;
  const notes = await step("git URL: install, init --template sql", () =>
    installAndInit("notes", gitUrl, "--template", "sql"),
  );
  appendFileSync(join(notes, ".dev.vars"), "OAUTH=true\n");
  await step("git URL: npm start, add_note, search_notes, Claude Code with OAuth on", () =>
    whileServing(notes, async (origin) => {
      await callTool(origin, "add_note", { text: "Installed from git" });
      assert.match(await callTool(origin, "search_notes", { containing: "git" }), /Installed from git/);
      await connectsClaude(claude, notes, origin, true);
    }),
  );
  await step("git URL: types", () => checkTypes(notes));
  rmSync(scratch, { recursive: true });
} catch (error) {
  console.error(error, `\nThe folders are kept in ${scratch}`);
  counts.failed += 1;
  process.exitCode = 1;
}
writeReport(counts);
