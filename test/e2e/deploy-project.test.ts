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

it("deploys with plain wrangler, and upgrades on the same stores and domain", SLOW, async () => {
  const { account } = cloudflare;
  // As if the project had been made by an older version.
  rmSync(join(project.folder, "migrations", NEWEST_MIGRATION));
  project.write(".prod.vars", `ADMIN_SECRET=${SECRET}\n`);
  for (const step of [
    "d1 create shop",
    "d1 migrations apply DB --remote",
    "deploy --secrets-file .prod.vars --domain mcp.example.com",
  ]) {
    const ran = await project.wrangler(...step.split(" "));
    expect(ran.code, ran.stderr).toBe(0);
  }
  expect((await fetch(`${cloudflare.workerUrl}/health`)).status).toBe(200);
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

it("deploys another environment to workers.dev from CI, where it makes no secret and shows no key", SLOW, async () => {
  const config = project.read("wrangler.toml");
  const bindings = config
    .match(/^\[\[(?!migrations).+\]\]\n(.+\n)+/gm)
    .map((section) => section.replace("[[", "[[env.staging.").replace('"shop"', '"shop-staging"'));
  project.write("wrangler.toml", [config, ...bindings].join("\n"));

  const refused = await project.deploy(["--env", "staging"], { CI: "true" });
  expect(refused.json.error).toContain("Set EDGEWICKET_ADMIN_SECRET");
  const staged = await project.deploy(["--env", "staging"], { CI: "true", EDGEWICKET_ADMIN_SECRET: `${SECRET}-2` });
  expect(staged.code, staged.stderr).toBe(0);
  expect(staged.json.url).toBe("https://shop-staging.fictional.workers.dev");
  expect(staged.stdout + staged.stderr).not.toMatch(/pk_live_|a-secret-of/);
  expect(existsSync(join(project.folder, ".prod.vars.staging"))).toBe(false);
  expect(cloudflare.account.databases.map(({ name }) => name)).toEqual(["shop", "shop-staging"]);
  expect(cloudflare.account.workers.get("shop-staging").subdomain.enabled).toBe(true);
  expect(cloudflare.account.domains).toMatchObject([{ hostname: "mcp.example.com", service: "shop" }]);
});
