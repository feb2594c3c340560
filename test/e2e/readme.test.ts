// Runs the README's three examples as they are written, against the Worker that it shows.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { marked } from "marked";
import { afterAll, beforeAll, expect, test } from "vitest";
import services from "../../examples/services/index.ts";
import { listen } from "./sources/loopback.ts";
import { CLI, ROOT, type RunningServer, run, startServer } from "./support/server.ts";

const readme = readFileSync(join(ROOT, "README.md"), "utf8");

function codeUnder(heading) {
  const section = readme.split(/^#+ /m).find((text) => text.startsWith(`${heading}\n`));
  return marked.lexer(section).flatMap((token) => (token.type === "code" ? [token.text] : []));
}

const [worker, keyCommands] = codeUnder("A keyed server");
const api = await listen(services.fetch);
// Inside the checkout, where the package can be imported by name.
mkdirSync(join(ROOT, ".wrangler"), { recursive: true });
const project = mkdtempSync(join(ROOT, ".wrangler/readme-"));
let server: RunningServer;
/** The lines that the reader's shell remembers. */
let definitions = "";

beforeAll(async () => {
  cpSync(join(ROOT, "wrangler.toml"), join(project, "wrangler.toml"));
  mkdirSync(join(project, "src"));
  writeFileSync(join(project, "src/index.ts"), worker);
  server = await startServer({ cwd: project, demo: true });
});

afterAll(async () => {
  await Promise.all([server?.stop(), api.close()]);
  rmSync(project, { recursive: true, force: true });
});

async function type(commands) {
  const script = `set -e\n${definitions}\n${commands}`
    .replaceAll("npx edgewicket", `"${process.execPath}" "${CLI}" --url ${server.url}`)
    .replaceAll("http://127.0.0.1:8787", server.url)
    .replaceAll("http://127.0.0.1:8788", api.url);
  const env = { ...process.env, EDGEWICKET_ADMIN_SECRET: server.adminSecret };
  const { code, stdout, stderr } = await run("sh", ["-c", script], { env });
  expect(code, stderr).toBe(0);
  return stdout;
}

test("the README's examples serve a keyed tool, sell an API and bill a match", async () => {
  const [create, setKey, defineCall, ...uses] = keyCommands.split("\n");
  const [key] = /pk_live_[\da-f]{32}/.exec(await type(create));
  definitions = `${setKey.replace("pk_live_…", key)}\n${defineCall}`;
  const used = await type(uses.join("\n"));
  expect(used).toContain('{"cents":200}');

  const sold = await type(codeUnder("Any API as a paid service").at(-1));
  expect(sold).toContain('"status":"booked"');
  expect(sold).toMatch(/builder@example.com +parcels__sendParcel +\$4\.50 +charged/);

  const [resolve, search, match] = codeUnder("The marketplace")[0].split("\n");
  const { sector_id, location, query } = JSON.parse(await type(resolve));
  expect(search).toContain(JSON.stringify({ sector_id, location, query }).slice(0, -1));
  const [{ deal_id }] = JSON.parse(await type(search)).deals;
  const matched = async () => JSON.parse(await type(match.replace("DEAL_ID", deal_id)));
  const first = await matched();
  expect(first).toMatchObject({ business_name: expect.any(String), phone: expect.any(String), fee_cents: 10_000 });
  expect(await matched()).toMatchObject({ match_id: first.match_id, fee_cents: 0 });
});
