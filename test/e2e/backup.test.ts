import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import * as fc from "fast-check";
import { afterAll, beforeAll, expect, it } from "vitest";
import { checkBackup } from "../../src/cli/backup/restore.ts";
import { CommandError } from "../../src/cli/errors.ts";
import { CLI, type RunningServer, run, startServer } from "./support/server.ts";
import { listen } from "./support/stand-in.ts";

const folder = mkdtempSync(join(tmpdir(), "edgewicket-backup-"));
const file = join(folder, "gateway.jsonl.gz");
const DEALS = { sector_id: "/retail/auto" };

let source: RunningServer;
let target: RunningServer;
let key: string;
beforeAll(async () => {
  source = await startServer({ demo: true });
  target = await startServer();
}, 400_000);
afterAll(async () => {
  await Promise.all([source?.stop(), target?.stop()]);
  rmSync(folder, { recursive: true });
});

const textOf = (path) => gunzipSync(readFileSync(path)).toString();
const scratchFile = (content) => {
  writeFileSync(join(folder, "scratch"), content);
  return join(folder, "scratch");
};

/** Runs the CLI through a proxy that refuses the requests that `refuses` picks. Resolves with the paths asked for. */
async function through(server, refuses, ...args) {
  const paths = [];
  const proxy = await listen({
    async handle(request) {
      const { pathname } = new URL(request.url);
      paths.push(pathname);
      if (refuses(paths)) return new Response("Bad gateway", { status: 502 });
      const body = request.method === "GET" ? undefined : await request.text();
      const headers = { Authorization: request.headers.get("Authorization") };
      const reply = await fetch(server.url + pathname, { method: request.method, headers, body });
      return new Response(await reply.text(), { status: reply.status });
    },
  });
  const env = { ...process.env, EDGEWICKET_ADMIN_SECRET: server.adminSecret };
  const ran = await run(process.execPath, [CLI, "--url", proxy.url, "--json", ...args], { env });
  await proxy.close();
  return { ...ran, pages: paths.filter((path) => path.endsWith("/rows")).length };
}
const fromPage = (first) => (paths) => paths.filter((path) => path.endsWith("/rows")).length >= first;

it("saves a file that only its owner can read, with no key in it, and replaces none unasked", async () => {
  ({ key } = (await source.cli("keys", "create", "--email", "ada@example.com", "--json")).json);
  const { deals } = (await source.callTool("fetch_deals", DEALS, key)).structuredContent;
  await source.callTool("match_buyer", { deal_id: deals[0].deal_id }, key);

  const saved = await source.cli("backup", file, "--json");
  expect(saved.json).toMatchObject({ file, tables: { api_keys: 2, charges: 1 }, warnings: [] });
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(textOf(file)).not.toContain(key);
  expect(textOf(file)).not.toContain(source.adminSecret);
  expect(await source.cli("backup", file)).toMatchObject({ code: 1, stderr: expect.stringContaining("--overwrite") });
  expect((await source.cli("backup", join(folder, "absent/x"))).stderr).toMatch(/^error: Cannot write/);
});

it("leaves no file when a backup breaks off", async () => {
  const broken = await through(source, fromPage(3), "backup", join(folder, "broken.jsonl"));
  expect(broken.code).toBe(1);
  expect(readdirSync(folder).filter((name) => name.startsWith("broken"))).toEqual([]);
});

it("finds any damage before it sends anything", async () => {
  const text = textOf(file);
  const lines = text.trimEnd().split("\n");
  const cases = [
    [lines.slice(0, -1).join("\n"), "cut short"],
    [text.replace("ada@example.com", "eve@example.com"), "checksum"],
    [lines.toSpliced(2, 1).join("\n"), "checksum"],
    [text + text, "goes on after its end"],
    [text.replace('"version":1', '"version":2'), "format 2"],
    [readFileSync(file).subarray(0, -30), "unexpected end of file"],
    ["", "not a file that"],
    ["x".repeat(17 * 1024 * 1024), "not a file that"],
  ];
  for (const [content, reason] of cases) await expect(checkBackup(scratchFile(content), [])).rejects.toThrow(reason);
  await fc.assert(
    fc.asyncProperty(fc.nat(text.length - 2), fc.constantFrom("", "~", '"', "\n", "{}"), async (at, put) => {
      fc.pre(text[at] !== put);
      const damaged = scratchFile(text.slice(0, at) + put + text.slice(at + 1));
      await expect(checkBackup(damaged, [])).rejects.toBeInstanceOf(CommandError);
    }),
    { seed: 6, numRuns: 40 },
  );
  const refused = await through(target, () => false, "restore", scratchFile(cases[1][0]));
  expect(refused).toMatchObject({ code: 1, pages: 0 });

  const whole = await run(process.execPath, [CLI, "restore", "--check", scratchFile(text.replaceAll("\n", "\r\n"))]);
  expect(whole).toMatchObject({ code: 0, stdout: expect.stringContaining("is whole") });
  expect((await target.cli("restore", join(folder, "absent"))).stderr).toMatch(/^error: Cannot read/);
  expect((await target.cli("restore", file, "--skip-table", "absent")).code).toBe(2);
});

it("moves a gateway to a new one, resuming where the connection failed", async () => {
  const pages = textOf(file).trimEnd().split("\n").length - 2;
  const broken = await through(target, fromPage(4), "restore", file);
  expect(broken.json.error).toContain("Run the same command again");
  expect((await target.callTool("fetch_deals", DEALS)).structuredContent.deals).toEqual([]);

  const resumed = await through(target, () => false, "restore", file);
  expect(resumed).toMatchObject({ code: 0, pages: pages - 3, json: { resumed: true } });
  expect(resumed.json.warnings).toEqual([
    expect.stringContaining("later revocations are unknown"),
    expect.stringContaining("another ADMIN_SECRET"),
  ]);
  expect(await target.callTool("fetch_deals", DEALS, key)).toEqual(await source.callTool("fetch_deals", DEALS, key));
  for (const list of ["charges", "builders"]) {
    expect((await target.cli(list, "--json")).json).toEqual((await source.cli(list, "--json")).json);
  }
});

it("replaces a gateway's data only with --overwrite, and says what stays ended", async () => {
  const { id } = (await source.cli("keys", "list", "--email", "ada@example.com", "--json")).json.keys[0];
  await source.cli("keys", "revoke", id);
  expect(await source.cli("restore", file)).toMatchObject({ code: 1, stderr: expect.stringContaining("has data") });
  const restored = await source.cli("restore", file, "--overwrite");
  expect(restored.stdout).toContain("1 revoked, deleted or rotated key");
  const refused = await fetch(`${source.url}/api/tools`, { headers: { Authorization: `Bearer ${key}` } });
  expect(refused.status).toBe(401);
});
