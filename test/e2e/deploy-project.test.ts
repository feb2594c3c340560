// A project that `init` wrote, deployed by the guide's plain wrangler steps and then by `edgewicket deploy`.
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { startCloudflare } from "./support/cloudflare.ts";
import { projectFor } from "./support/cloudflare-project.ts";
import { ROOT } from "./support/server.ts";

const SLOW = { timeout: 1_200_000 };
const SECRET = "a-secret-of-the-operator-0123456789";
const NEWEST_MIGRATION = readdirSync(join(ROOT, "migrations")).at(-1);

let cloudflare: Awaited<ReturnType<typeof startCloudflare>>;
let project: ReturnType<typeof projectFor>;

beforeAll(async () => {
  cloudflare = await startCloudflare();
  project = projectFor(cloudflare);
  const made = await project.cli(["init", "--name", "shop", "--package", "file:edgewicket.tgz"]);
  expect(made.code, made.stderr).toBe(0);
  // In place of an install, which the package's own check covers.
  const modules = join(project.folder, "node_modules");
  mkdirSync(join(modules, "edgewicket"), { recursive: true });
  symlinkSync(join(ROOT, "node_modules/wrangler"), join(modules, "wrangler"));
  symlinkSync(join(ROOT, "src"), join(modules, "edgewicket/src"));
  const exports = { ".": "./src/library.ts", "./marketplace": "./src/marketplace/pack.ts" };
  project.write("node_modules/edgewicket/package.json", JSON.stringify({ name: "edgewicket", exports }));
});
afterAll(async () => {
  await cloudflare?.stop();
  project?.remove();
});

it("deploys with plain wrangler as the doctor directs, and upgrades on the same stores and domain", SLOW, async () => {
  const { account } = cloudflare;
  // As if the project had been made by an older version.
  rmSync(join(project.folder, "migrations", NEWEST_MIGRATION));
  const config = project.read("wrangler.toml");
  const appended = `${config}routes = [{ pattern = "mcp.example.com", custom_domain = true }]\n`;
  project.write("wrangler.toml", appended);
  const { warnings } = (await project.deploy(["--dry-run"])).json;
  expect(warnings).toEqual([expect.stringContaining("routes in wrangler.toml are ignored")]);

  project.write("wrangler.toml", config.replace(/^# (?=\[\[routes|pattern|custom_domain)/gm, ""));
  const wrangler = async (words) => {
    const ran = await project.wrangler(...words.split(" "));
    expect(ran.code, ran.stderr).toBe(0);
  };
  const doctor = async (secret) => (await project.cli(["doctor"], { EDGEWICKET_ADMIN_SECRET: secret })).stdout;
  await wrangler("deploy");
  expect(account.domains).toMatchObject([{ hostname: "mcp.example.com", service: "shop" }]);
  expect(await doctor(undefined)).toMatch(/FAULT.*ADMIN_SECRET: must be set.*→ Run `npx/s);
  project.write(".prod.vars", `ADMIN_SECRET=${SECRET}\n`);
  await wrangler("deploy --secrets-file .prod.vars");
  expect(await doctor(SECRET)).toMatch(
    /FAULT +Migrations +None has been applied.*npx wrangler d1 migrations apply DB/s,
  );
  await wrangler("d1 migrations apply DB --remote");
  expect(await doctor(SECRET)).toMatch(/First key.*`npx edgewicket --url http\S+ keys create/s);
  const stores = structuredClone([account.namespaces, account.databases, account.buckets]);
  account.events.length = 0;

  const upgraded = await project.cli(["deploy", "--email", "ada@example.com"]);
  expect(upgraded.code, upgraded.stderr).toBe(0);
  expect(upgraded.stdout).toContain("shop is live at https://mcp.example.com/mcp");
  expect(upgraded.stdout).toMatch(/for ada@example\.com.*\s+pk_live_[\da-f]{32}/);
  expect(account.events).toEqual([`migrate ${NEWEST_MIGRATION}`, "release shop"]);
  expect([account.namespaces, account.databases, account.buckets]).toEqual(stores);
  expect(project.read(".prod.vars")).toBe(`DEPLOYED_URL=https://mcp.example.com\nADMIN_SECRET=${SECRET}\n`);
  expect(account.unknown).toEqual([]);
});

it("takes a key that is put into the deployment's KV", SLOW, async () => {
  const key = "pk_live_putintoremotekv0000";
  const put = await project.wrangler(
    ...`kv key put --binding API_KEYS --remote ${key} {"email":"dev@local"}`.split(" "),
  );
  expect(put.code, put.stderr).toBe(0);
  expect((await fetch(`${cloudflare.workerUrl}/api/tools`, { headers: { "X-API-Key": key } })).status).toBe(200);
});

it("deploys another environment to workers.dev from CI, where it makes no secret and shows no key", SLOW, async () => {
  const config = project.read("wrangler.toml");
  const bindings = config
    .match(/^\[\[(?!migrations|routes).+\]\]\n(.+\n)+/gm)
    .map((section) => section.replace("[[", "[[env.staging.").replace('"shop"', '"shop-staging"'));
  project.write("wrangler.toml", [config, "[env.staging]\nroutes = []\n", ...bindings].join("\n"));

  const refused = await project.deploy(["--env", "staging"], { CI: "true" });
  expect(refused.json.error).toContain("Set EDGEWICKET_ADMIN_SECRET");
  const staged = await project.deploy(["--env", "staging"], { CI: "true", EDGEWICKET_ADMIN_SECRET: `${SECRET}-2` });
  expect(staged.code, staged.stderr).toBe(0);
  expect(cloudflare.account.workers.get("shop-staging").version.modules.length).toBeGreaterThan(50);
  expect(staged.json.url).toBe("https://shop-staging.fictional.workers.dev");
  expect(staged.stdout + staged.stderr).not.toMatch(/pk_live_|a-secret-of/);
  expect(existsSync(join(project.folder, ".prod.vars.staging"))).toBe(false);
  expect(cloudflare.account.databases.map(({ name }) => name)).toEqual(["shop", "shop-staging"]);
  expect(cloudflare.account.workers.get("shop-staging").subdomain.enabled).toBe(true);
  expect(cloudflare.account.domains).toMatchObject([{ hostname: "mcp.example.com", service: "shop" }]);
});

it("uploads one file when told to, or when only wrangler can build the Worker, and says why", SLOW, async () => {
  const uploaded = () => cloudflare.account.workers.get("shop").version.modules.map(({ type }) => type);
  const told = await project.deploy(["--single-file"]);
  expect([told.code, uploaded()], told.stderr).toEqual([0, ["ESModule"]]);

  project.write("src/notice.txt", "Closed on Sundays.");
  project.write(
    "src/index.ts",
    `${project.read("src/index.ts")}import notice from "./notice.txt";\nconsole.log(notice);\n`,
  );
  const forced = await project.deploy();
  expect([forced.code, uploaded()], forced.stderr).toEqual([0, ["ESModule", "Text"]]);
  expect(forced.stderr).toMatch(/as one file.*notice\.txt/);
});
