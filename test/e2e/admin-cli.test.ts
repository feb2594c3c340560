import { afterAll, expect, test } from "vitest";
import { CLI, run, startServer } from "./support/server.ts";

const server = await startServer({ demo: true });
afterAll(() => server.stop());

async function json(...args) {
  const ran = await server.cli(...args, "--json");
  expect([ran.code, ran.stderr]).toEqual([0, ""]);
  return ran.json;
}

const statusOf = async (key) => (await fetch(`${server.url}/api/tools`, { headers: { "X-API-Key": key } })).status;
const use = async (name, args, key) => (await server.callTool(name, args, key)).structuredContent;

test("a key is created, rotated, suspended, revoked and deleted", async () => {
  const email = "cli@example.com";
  const created = await server.cli(
    "keys",
    "create",
    "--email",
    email,
    "--scopes",
    "marketplace:read",
    "--rate-limit",
    "50/10",
  );
  const [, key] = /claude mcp add --transport http edgewicket \S+ --header .Authorization: Bearer (\w+)/.exec(
    created.stdout,
  );
  const [listed] = (await json("keys", "list", "--email", email)).keys;
  expect(listed).toMatchObject({ scopes: ["marketplace:read"], rate_limit: { requests: 50, seconds: 10 } });

  const rotated = await json("keys", "rotate", listed.id, "--grace-seconds", "0");
  expect([await statusOf(key), await statusOf(rotated.key)]).toEqual([401, 200]);
  await json("builders", "suspend", email);
  expect(await statusOf(rotated.key)).toBe(403);
  await json("builders", "resume", email);
  await json("keys", "revoke", rotated.id);
  expect(await statusOf(rotated.key)).toBe(401);
  await json("keys", "delete", rotated.id);
  expect((await server.cli("audit", "--subject", rotated.id)).stdout).toMatch(/key\.delete.*key\.revoke/s);
});

test("a match shows in the ledger, the builder's spending and usage, and can be voided", async () => {
  const { key, email } = await json("keys", "create", "--email", "buyer@example.com");
  await json("builders", "set", email, "--budget-cents", "15000", "--monthly-calls", "500");
  const { profiles } = await use("fetch_profiles", { sector_id: "/food/restaurant" }, key);
  const { match_id, business_name } = await use("match_buyer", { profile_id: profiles[0].profile_id }, key);

  expect((await server.cli("builders")).stdout).toMatch(/buyer@example\.com.*\$100\.00.*\$150\.00/);
  expect((await server.cli("charges", "--csv")).stdout).toContain(business_name);
  expect((await json("charges", "--by", "business")).totals).toMatchObject([
    { name: business_name, amount_cents: 10_000 },
  ]);
  await expect.poll(async () => (await json("usage", "--email", email)).usage.length, { timeout: 60_000 }).toBe(2);
  expect(await json("charges", "void", match_id)).toMatchObject({ status: "voided" });
});

test("a sector is added, and a business is moved to it and retired", async () => {
  await json("sectors", "add", "/health/dental", "--label", "Dentist", "--add", "dentist, toothache");
  const [{ profile_id }] = (await json("businesses", "list")).businesses;
  await json("businesses", "edit", profile_id, "--set", "sector_id=/health/dental", "--attribute", "parking=yes");
  const resolved = () => use("resolve_sector_id", { intent: "I have a toothache" });
  expect(await resolved()).toMatchObject({
    sector_id: "/health/dental",
    profiles: 1,
    attributes: expect.arrayContaining(["parking"]),
  });
  await json("businesses", "retire", profile_id);
  expect(await resolved()).toMatchObject({ profiles: 0, deals: 0 });
});

test("a failure exits with 1 and wrong usage with 2, each naming its cause", async () => {
  const withSecret = (secret) =>
    run(process.execPath, [CLI, "--url", server.url, "keys", "list"], {
      env: { ...process.env, EDGEWICKET_ADMIN_SECRET: secret },
    });
  expect(await server.cli("keys", "revoke", "key_nope", "--json")).toMatchObject({
    code: 1,
    json: { error: expect.stringContaining("No key") },
  });
  expect(await withSecret("w".repeat(32))).toMatchObject({ code: 1, stderr: expect.stringContaining("secret") });
  expect(await server.cli("keys", "create")).toMatchObject({ code: 2, stderr: expect.stringContaining("--email") });
  expect(await server.cli("keys", "frobnicate", "--json")).toMatchObject({
    code: 2,
    json: { error: expect.stringContaining("frobnicate") },
  });
});
