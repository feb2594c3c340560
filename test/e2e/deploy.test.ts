// One account, from its first deploy on. The real wrangler talks to a stand-in, which runs what it is sent.

import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { parse } from "dotenv";
import { afterAll, afterEach, beforeAll, expect, it, onTestFinished } from "vitest";
import { LOCAL_KEY } from "../../src/builders/keys/key-format.ts";
import { startCloudflare } from "./support/cloudflare.ts";
import { projectFor } from "./support/cloudflare-project.ts";
import { listen } from "./support/stand-in.ts";
import { stripeStandIn } from "./support/stripe.ts";
import { telegramStandIn } from "./support/telegram.ts";

const SLOW = { timeout: 1_200_000 };
const DOMAIN = ["--domain", "mcp.example.com"];
const PACK_SECRET = "pa$$word-$HOME-of-a-pack";

const telegram = telegramStandIn();
let cloudflare: Awaited<ReturnType<typeof startCloudflare>>;
let project: ReturnType<typeof projectFor>;
let account: (typeof cloudflare)["account"];
let telegramServer: Awaited<ReturnType<typeof listen>>;
let ownerKey: string;
let printed = "";

beforeAll(async () => {
  cloudflare = await startCloudflare();
  ({ account } = cloudflare);
  project = projectFor(cloudflare);
  project.copyCheckout();
  telegramServer = await listen(telegram);
  const secrets = Object.entries({ PACK_SECRET, ...telegram.settings(telegramServer.url) });
  project.write(".prod.vars", secrets.map(([name, value]) => `${name}='${value}'\n`).join(""));
  // More than a page of them.
  account.namespaces.push(...Array.from({ length: 60 }, (_, index) => ({ id: `${index}`, title: `other-${index}` })));
});
afterEach(() => {
  account.failing = undefined;
  account.events.length = 0;
  expect(account.unknown).toEqual([]);
});
afterAll(async () => {
  await Promise.all([cloudflare?.stop(), telegramServer?.close()]);
  project?.remove();
});

async function deploy(args = [], env = {}) {
  const ran = await project.deploy(args, env);
  printed += ran.stdout + ran.stderr;
  return ran;
}
const savedSecret = () => parse(project.read(".prod.vars")).ADMIN_SECRET;
const worker = () => account.workers.get("edgewicket");
const bound = (name) => worker().version.bindings.find((binding) => binding.name === name);
const stores = () => structuredClone([account.namespaces, account.databases, account.buckets]);
const listTools = async (key) =>
  (await fetch(`${cloudflare.workerUrl}/api/tools`, { headers: { Authorization: `Bearer ${key}` } })).status;

it("shows the plan with no login, and asks for one before deploying", SLOW, async () => {
  const files = readdirSync(project.folder);
  const dry = await deploy([...DOMAIN, "--dry-run"], { CLOUDFLARE_API_TOKEN: undefined });
  expect(dry.code, dry.stderr).toBe(0);
  expect(dry.json.plan).toEqual(
    expect.arrayContaining([
      "Create the D1 database edgewicket (DB)",
      "Create the KV namespace edgewicket-api-keys (API_KEYS)",
      "Make ADMIN_SECRET and save it in .prod.vars",
      "Set from .prod.vars: PACK_SECRET, TELEGRAM_BOT_TOKEN, TELEGRAM_CHAT_ID, TELEGRAM_API_URL",
      "Register the Telegram webhook",
      "Serve it at https://mcp.example.com",
    ]),
  );
  const real = await deploy(DOMAIN, { CLOUDFLARE_API_TOKEN: undefined });
  expect(real).toMatchObject({ code: 1, json: { error: expect.stringContaining("wrangler login") } });
  expect(account.requests).toEqual([]);
  expect(readdirSync(project.folder).filter((name) => name !== ".wrangler")).toEqual(files);
  expect(savedSecret()).toBeUndefined();
});

it("refuses what is not a hostname", SLOW, async () => {
  for (const domain of ["*.example.com", "example.com/mcp", "localhost", "a.example.com:8443", "a b.com"]) {
    expect((await deploy(["--domain", domain])).code).toBe(2);
  }
});

it("says what a new account lacks, before it changes anything", SLOW, async () => {
  account.subdomain = undefined;
  for (const args of [[], DOMAIN]) {
    const { error } = (await deploy(args)).json;
    expect(error).toMatch(/no workers\.dev subdomain.*dash\.cloudflare\.com\/\w+\/workers\/onboarding/);
    expect(error).not.toContain("--domain");
  }
  Object.assign(account, { subdomain: "fictional", hasR2: false });
  const { error } = (await deploy(DOMAIN)).json;
  account.hasR2 = true;
  expect(error).toContain("R2 Object Storage");
  expect(error).not.toContain("wrangler login");
  expect(account.requests.filter((request) => !request.startsWith("GET"))).toEqual([]);
});

it("finishes a first deploy that failed twice on the way, with the secret that it made first", SLOW, async () => {
  account.failing = /^PUT .*\/scripts\/edgewicket$/;
  account.splitsEveryTrigger = true;
  expect((await deploy([...DOMAIN, "--location", "weur"])).json.error).toContain("told to fail");
  const [secret, made] = [savedSecret(), stores()];
  expect(secret).toMatch(/^[\da-f]{64}$/);
  expect(account.databases).toMatchObject([{ name: "edgewicket", primary_location_hint: "weur" }]);
  expect(account.buckets).toEqual(["edgewicket-asset-bucket"]);

  account.failing = undefined;
  account.dnsRecords.push("mcp.example.com");
  expect((await deploy(DOMAIN)).json.error).toContain("mcp.example.com already has a DNS record");
  expect(account.dnsRecords).toEqual(["mcp.example.com"]);

  const done = await deploy([...DOMAIN, "--take-domain"]);
  expect(done.code, done.stderr).toBe(0);
  expect(done.json).toMatchObject({ url: "https://mcp.example.com", owner_key: { email: "operator@example.com" } });
  ownerKey = done.json.owner_key.key;
  expect(done.json.owner_key.connection.url).toBe("https://mcp.example.com/mcp");
  expect(await listTools(ownerKey)).toBe(200);
  expect(telegram.webhook.url).toBe("https://mcp.example.com/admin/telegram");
  expect(stores()).toEqual(made);
  expect([savedSecret(), bound("ADMIN_SECRET").text]).toEqual([secret, secret]);
  expect(bound("PACK_SECRET")).toMatchObject({ type: "secret_text", text: PACK_SECRET });
  expect(account.domains).toMatchObject([{ hostname: "mcp.example.com", service: "edgewicket" }]);
  expect(worker()).toMatchObject({ crons: [{ cron: "* * * * *" }], subdomain: { enabled: false } });
  const migrations = readdirSync(join(project.folder, "migrations")).map(
    (name) => `${project.read(`migrations/${name}`).includes("CREATE TRIGGER") ? "import" : "migrate"} ${name}`,
  );
  expect(migrations).toContain("import 0002_marketplace.sql");
  expect(account.events).toEqual([...migrations, "release edgewicket", "release edgewicket"]);
});

it("has uploaded modules, each with a source map that names no folder of this machine", () => {
  const { modules, sourceMaps } = worker().version;
  expect(modules.length).toBeGreaterThan(50);
  expect(sourceMaps).toHaveLength(modules.length);
  const sources = sourceMaps.flatMap(({ sources }) => sources);
  expect(sources).toContainEqual(expect.stringMatching(/(^|\/)src\/gateway\.ts$/));
  expect(sources.filter((source) => source.includes(project.scratch.slice(1)))).toEqual([]);
});

it("has seeded neither the local key nor demo data", async () => {
  expect(await listTools(LOCAL_KEY)).toBe(401);
  expect(bound("LOCAL_DEV")).toBeUndefined();
  expect(await cloudflare.query("SELECT id FROM businesses")).toEqual([]);
});

it("passes the doctor", SLOW, async () => {
  const { json } = await project.cli(["doctor", "--json"], { EDGEWICKET_ADMIN_SECRET: savedSecret() });
  expect(json.checks.filter(({ status }) => status === "fault")).toEqual([]);
  expect(json.checks).toContainEqual(expect.objectContaining({ name: "Telegram webhook", status: "ok" }));
});

it("changes no store, secret, domain or key when it is repeated, even with no options", SLOW, async () => {
  const before = [stores(), savedSecret(), bound("ADMIN_SECRET").text];
  const again = await deploy();
  expect(again.code, again.stderr).toBe(0);
  expect(again.json.owner_key).toBeUndefined();
  expect(again.json.url).toBe("https://mcp.example.com");
  expect([stores(), savedSecret(), bound("ADMIN_SECRET").text]).toEqual(before);
  expect(account.events).toEqual(["release edgewicket"]);
  expect(await listTools(ownerKey)).toBe(200);
});

it(
  "waits for the new version, though wrangler.toml does not bind its metadata, as 0.1.0's does not",
  SLOW,
  async () => {
    const config = project.read("wrangler.toml").replace(/^\[version_metadata\]\n.*\n/m, "");
    expect(config).not.toContain("version_metadata");
    project.write("wrangler.toml", config);
    account.spreadsSlowly = true;
    telegram.calls.length = 0;
    const early = await deploy(["--wait", "1"]);
    account.spreadsSlowly = false;
    expect(early.json.error).toContain(`An earlier version answers, not ${worker().version.id}`);
    expect(bound("CF_VERSION_METADATA")).toMatchObject({ type: "version_metadata" });
    expect(telegram.calls).toEqual([]);
    await account.spread();
  },
);

it("upgrades the schema before the code, and neither if it cannot do both", SLOW, async () => {
  const config = project.read("wrangler.toml");
  project.write("migrations/1001_notes.sql", "CREATE TABLE notes (text TEXT);");
  expect((await deploy(["--dry-run"])).json.plan).toEqual(
    expect.arrayContaining(["Use the D1 database edgewicket (DB)", "Migrate DB: 1001_notes.sql", "Keep ADMIN_SECRET"]),
  );
  project.write("broken.ts", "export default {");
  project.write("wrangler.toml", config.replace("src/index.ts", "broken.ts"));
  expect((await deploy()).json.error).toContain("broken.ts");
  project.write("wrangler.toml", config);
  project.write("migrations/1001_notes.sql", "CREATE TABLE notes (text TEXT); ALTER TABLE absent ADD x;");
  expect((await deploy()).json.error).toContain("no such table: absent");
  expect(account.events).toEqual([]);
  expect(await listTools(ownerKey)).toBe(200);

  project.write("migrations/1001_notes.sql", "CREATE TABLE notes (text TEXT);");
  telegram.fail({ on: "setWebhook", with: { status: 401, body: { ok: false, description: "Unauthorized" } } });
  const upgraded = await deploy();
  telegram.recover();
  expect(upgraded).toMatchObject({ code: 1, json: { version_id: worker().version.id, telegram: "failed" } });
  expect(account.events).toEqual(["migrate 1001_notes.sql", "release edgewicket"]);
});

it(
  "leaves alone another Worker's domain, the gateway's database and a secret that it does not know",
  SLOW,
  async () => {
    account.domains.push({ id: "shop", hostname: "shop.example.com", service: "storefront" });
    expect((await deploy(["--domain", "shop.example.com"])).json.error).toContain("belongs to the Worker storefront");

    const config = project.read("wrangler.toml");
    project.write("wrangler.toml", config.replace('database_name = "edgewicket"', 'database_name = "renamed"'));
    expect((await deploy()).json.error).toContain("keeps its data in the D1 database");
    project.write("wrangler.toml", config);

    const secrets = project.read(".prod.vars");
    project.write(".prod.vars", `${secrets}LOCAL_DEV=true\n`);
    expect((await deploy()).json.error).toContain("LOCAL_DEV is only for");
    project.write(".prod.vars", "");
    expect((await deploy()).json.error).toContain("already has a gateway named edgewicket");
    expect(account.events).toEqual([]);

    const secret = bound("ADMIN_SECRET").text;
    const wrong = await deploy([], { EDGEWICKET_ADMIN_SECRET: "another-secret-0123456789abcdef0123" });
    expect(wrong.json.error).toContain("has kept its ADMIN_SECRET");
    expect(bound("ADMIN_SECRET").text).toBe(secret);
    project.write(".prod.vars", secrets);
  },
);

it("registers Stripe's webhook, and stores its secret in the Worker", SLOW, async () => {
  const stripe = stripeStandIn({ livemode: true });
  const stripeServer = await listen(stripe);
  onTestFinished(() => stripeServer.close());
  const { STRIPE_WEBHOOK_SECRET: _unknown, ...settings } = stripe.settings(stripeServer.url);
  const added = Object.entries(settings).map(([name, value]) => `${name}='${value}'\n`);
  project.write(".prod.vars", project.read(".prod.vars") + added.join(""));
  expect((await deploy()).json).toMatchObject({ stripe: "registered", version_id: worker().version.id });
  const { secret } = stripe.account;
  expect([parse(project.read(".prod.vars")).STRIPE_WEBHOOK_SECRET, printed]).toEqual([
    secret,
    expect.not.stringContaining(secret),
  ]);
  const event = stripe.emit("customer.created", {});
  expect((await fetch(`${cloudflare.workerUrl}/admin/stripe`, await stripe.delivery(event))).status).toBe(200);
});

it("has shown no secret, and left none outside the file that git ignores", () => {
  const file = join(project.folder, ".prod.vars");
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(project.read(".gitignore")).toBe(".prod.vars*\n");
  const secrets = [savedSecret(), cloudflare.token, PACK_SECRET, telegram.settings("").TELEGRAM_BOT_TOKEN];
  for (const link of ["src", "node_modules"]) rmSync(join(project.folder, link));
  const written = readdirSync(project.scratch, { recursive: true, withFileTypes: true })
    .map((entry) => entry.isFile() && join(entry.parentPath, entry.name))
    .filter((path) => path && path !== file);
  expect(written.filter((path) => path.includes(".wrangler.deploy"))).toEqual([]);
  for (const text of [printed, ...written.map((path) => readFileSync(path, "latin1"))]) {
    expect(secrets.filter((secret) => text.includes(secret))).toEqual([]);
  }
});
