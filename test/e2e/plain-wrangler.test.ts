// The three commands that someone who knows Workers types in a fresh clone, run by a shell as they are typed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { ROOT, run } from "./support/server.ts";

const KEY = "pk_live_0123456789abcdef0123456789abcdef";
const MIGRATE = "npx wrangler d1 migrations apply DB --local";
const PUT_KEY = `npx wrangler kv key put --binding API_KEYS --local ${KEY} '{"email":"dev@local","name":"Local Dev","created_at":"2026-02-25T00:00:00Z"}'`;
const SERVE = "npx wrangler dev";

const CLONED = ["bin", "migrations", "scripts", "src", ".dev.vars.example", "package.json", "tsconfig.json"];
const clone = mkdtempSync(join(tmpdir(), "edgewicket-clone-"));
const options = {
  cwd: clone,
  env: {
    ...process.env,
    EDGEWICKET_ADMIN_SECRET: undefined,
    WRANGLER_REGISTRY_PATH: join(clone, ".wrangler/registry"),
    WRANGLER_LOG_PATH: join(clone, ".wrangler/logs"),
    npm_config_offline: "true",
    npm_config_update_notifier: "false",
  },
};
let url: string;
let stop = async () => undefined;

async function type(command) {
  const ran = await run("sh", ["-c", command], options);
  expect(ran.code, ran.stdout + ran.stderr).toBe(0);
  return ran;
}

async function cli(...args) {
  const ran = await run(process.execPath, ["bin/edgewicket.js", "--url", url, "--json", ...args], options);
  expect(ran.code, ran.stdout + ran.stderr).toBe(0);
  return ran.json;
}

const callTool = () =>
  fetch(`${url}/mcp`, {
    method: "POST",
    headers: { Authorization: `Bearer ${KEY}`, "Content-Type": "application/json" },
    body: JSON.stringify({
      jsonrpc: "2.0",
      id: 1,
      method: "tools/call",
      params: { name: "resolve_sector_id", arguments: { intent: "auto dealer" } },
    }),
  });

beforeAll(async () => {
  for (const name of CLONED) cpSync(join(ROOT, name), join(clone, name), { recursive: true });
  const socket = createServer().listen(0, "127.0.0.1");
  await once(socket, "listening");
  const { port } = socket.address();
  await once(socket.close(), "close");
  url = `http://127.0.0.1:${port}`;
  const config = readFileSync(join(ROOT, "wrangler.toml"), "utf8");
  writeFileSync(join(clone, "wrangler.toml"), config.replace("port = 8787", `port = ${port}\ninspector_port = 0`));
  // What `npm install` does, but for the downloads.
  symlinkSync(join(ROOT, "node_modules"), join(clone, "node_modules"));
  await type("npm run prepare");

  await type(MIGRATE);
  await type(PUT_KEY);
  // In a process group of its own, as npx does not pass a signal on.
  const server = spawn("sh", ["-c", SERVE], { ...options, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const closed = once(server, "close");
  stop = async () => {
    if (server.exitCode === null) process.kill(-server.pid, "SIGTERM");
    await closed;
  };
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (output += text));
  await vi.waitUntil(() => server.exitCode !== null || output.includes("Ready on"), { timeout: 300_000 });
  expect(output).toContain("Ready on");
}, 600_000);

afterAll(async () => {
  await stop();
  rmSync(clone, { recursive: true, force: true });
});

test("the key works, and its plain entry is gone", async () => {
  const { result } = await (await callTool()).json();
  expect(result.structuredContent.sector_id).toBe("/retail/auto");
  expect(await cli("keys", "migrate")).toEqual({ migrated: 0, skipped: [] });
});

test("it is metered, and the doctor finds no fault", async () => {
  await vi.waitFor(
    async () => expect((await cli("usage", "--email", "dev@local")).usage).toMatchObject([{ calls: 1 }]),
    { timeout: 60_000, interval: 1000 },
  );
  expect((await cli("doctor")).healthy).toBe(true);
});

test("it is listed and can be revoked, and putting the entry back does not revive it", async () => {
  const { keys } = await cli("keys", "list", "--email", "dev@local");
  expect(keys).toMatchObject([{ name: "Local Dev", status: "active" }]);
  await cli("keys", "revoke", keys[0].id);
  await type(PUT_KEY);
  expect(await cli("keys", "migrate")).toMatchObject({ migrated: 1 });
  expect((await (await callTool()).json()).hint).toContain("revoked");
});
