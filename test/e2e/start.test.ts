// What `npm start` promises, tried on a project of its own so that the checkout's .dev.vars and data are left alone.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { LOCAL_KEY } from "../../src/builders/keys/key-format.ts";
import { CLI, ROOT, run, startServer } from "./support/server.ts";

const project = mkdtempSync(join(tmpdir(), "edgewicket-start-"));
const at = (path) => join(project, path);
const options = {
  cwd: project,
  env: { ...process.env, WRANGLER_REGISTRY_PATH: at("registry"), WRANGLER_LOG_PATH: at("logs") },
};
const cli = (...args) => run(process.execPath, [CLI, ...args], options);
const wrangler = (...args) => run(join(ROOT, "node_modules/.bin/wrangler"), [...args, "--local"], options);

beforeAll(async () => {
  await cli("init");
  symlinkSync(join(ROOT, "node_modules"), at("node_modules"));
  writeFileSync(
    at("src/index.ts"),
    ["*", "{ default }"].map((names) => `export ${names} from ${JSON.stringify(join(ROOT, "src/index.ts"))};`).join(""),
  );
});
afterAll(() => rmSync(project, { recursive: true }));

async function listening() {
  const socket = createServer().listen(0, "127.0.0.1");
  await once(socket, "listening");
  return { port: String(socket.address().port), close: () => once(socket.close(), "close") };
}

/** Resolves the moment that /health answers. */
async function start(...args) {
  const { port, close } = await listening();
  await close();
  const child = spawn(process.execPath, [CLI, "dev", "--port", port, ...args], options);
  const closed = once(child, "close");
  const stop = () => child.kill() && closed;
  onTestFinished(async () => void (await stop()));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text));
  const url = `http://127.0.0.1:${port}`;
  await vi.waitUntil(
    () =>
      child.exitCode === null
        ? fetch(`${url}/health`).then(
            ({ ok }) => ok,
            () => false,
          )
        : Promise.reject(new Error(output)),
    { timeout: 110_000 },
  );
  const deals = (key) =>
    fetch(`${url}/api/tools/fetch_deals`, {
      method: "POST",
      headers: { "X-API-Key": key, "Content-Type": "application/json" },
      body: JSON.stringify({ sector_id: "/retail/auto" }),
    }).then((response) => response.json());
  return { url, stop, deals, output: () => output, admin: (...words) => cli("--url", url, "--json", ...words) };
}

test("a first start seeds before /health answers, and a second keeps the secret and the data", {
  timeout: 400_000,
}, async () => {
  const first = await start();
  const seeded = await first.deals(LOCAL_KEY);
  expect(seeded.deals.length).toBeGreaterThan(1);
  const devVars = readFileSync(at(".dev.vars"), "utf8");
  expect(devVars).toMatch(/^ADMIN_SECRET=[0-9a-f]{64}$/m);
  expect(statSync(at(".dev.vars")).mode & 0o777).toBe(0o600);
  const [local] = (await first.admin("keys", "list")).json.keys;
  await first.admin("keys", "revoke", local.id);
  await first.stop();
  await expect(fetch(`${first.url}/health`)).rejects.toThrow();

  expect((await wrangler("d1", "migrations", "list", "DB")).stdout).toContain("No migrations to apply");
  const plainKey = "pk_live_storedtheplainway";
  await wrangler("kv", "key", "put", "--binding", "API_KEYS", plainKey, '{"email":"ada@example.com"}');
  writeFileSync(at("more.env"), "SERVICE_NAME=Acme\n");

  const second = await start("--env-file", "more.env");
  expect(await second.deals(plainKey)).toEqual(seeded);
  expect((await second.admin("keys", "list")).json.keys).toHaveLength(2);
  await vi.waitFor(
    () => expect(second.output()).toMatch(/rehashed: 1\..*Acme is running.*revoked or suspended/s),
    60_000,
  );
  expect(readFileSync(at(".dev.vars"), "utf8")).toBe(devVars);
});

test("--no-demo with --persist-to serves the local key and no listings", async () => {
  const server = await startServer({ cwd: project, persistTo: at("elsewhere") });
  onTestFinished(server.stop);
  expect((await server.callTool("fetch_deals", { sector_id: "/retail/auto" })).structuredContent.deals).toEqual([]);
  expect(existsSync(at("elsewhere/v3/d1"))).toBe(true);
});

test("a migration that fails stops the start, by name", async () => {
  writeFileSync(at("migrations/1001_mine.sql"), "CREATE TABLE mine (a); INSERT INTO absent VALUES (1);");
  onTestFinished(() => rmSync(at("migrations/1001_mine.sql")));
  const { code, stderr } = await cli("dev", "--port", "0");
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Migration 1001_mine\.sql failed.*absent/)]);
});

test.each([
  ["be built", 'export { default } from "./absent.ts";', "absent.ts"],
  ["start", 'export class Meter {}\nexport default {};\nthrow new Error("a bad declaration");', "a bad declaration"],
])("a Worker that cannot %s stops the start, with the cause", async (_, source, cause) => {
  const entry = readFileSync(at("src/index.ts"));
  onTestFinished(() => writeFileSync(at("src/index.ts"), entry));
  writeFileSync(at("src/index.ts"), source);
  const { code, stderr } = await cli("dev", "--port", "0", "--persist-to", "unbuilt");
  expect([code, stderr]).toEqual([1, expect.stringContaining(cause)]);
});

test("a port in use, a missing --env-file, a short secret and a folder with no gateway are named", async () => {
  const { port, close } = await listening();
  onTestFinished(async () => void (await close()));
  expect((await cli("dev", "--port", port)).stderr).toContain(`Port ${port} is in use`);
  expect((await cli("dev", "--port", "0", "--env-file=absent.env")).stderr).toContain("absent.env");
  writeFileSync(at("short.env"), "ADMIN_SECRET=short");
  expect((await cli("dev", "--port", "0", "--env-file", "short.env", "--persist-to", "short")).stderr).toContain(
    "32 characters",
  );
  const empty = mkdtempSync(join(tmpdir(), "edgewicket-empty-"));
  onTestFinished(() => rmSync(empty, { recursive: true }));
  symlinkSync(join(ROOT, "node_modules"), join(empty, "node_modules"));
  expect((await run(process.execPath, [CLI, "dev", "--port", "0"], { cwd: empty })).stderr).toContain(
    "no wrangler.toml",
  );
});
