import { afterAll, beforeAll, expect, it } from "vitest";
import { CLI, type RunningServer, run, startServer } from "./support/server.ts";
import { listen } from "./support/stand-in.ts";

let server: RunningServer;
beforeAll(async () => {
  server = await startServer({ vars: { OAUTH: "true" } });
});
afterAll(() => server?.stop());

const doctor = (url, secret = server.adminSecret) =>
  run(process.execPath, [CLI, "doctor", "--url", url, "--json"], {
    env: { ...process.env, EDGEWICKET_ADMIN_SECRET: secret },
  });

/** The report through something in front of the gateway, which answers by itself when `intercept` does. */
async function doctorBehind(intercept) {
  const front = await listen({
    async handle(request) {
      const { pathname, search } = new URL(request.url);
      const own = await intercept(request, pathname);
      if (own) return own;
      const headers = { ...Object.fromEntries(request.headers), "accept-encoding": "identity" };
      const body = request.method === "POST" ? await request.text() : undefined;
      return fetch(server.url + pathname + search, { method: request.method, headers, body });
    },
  });
  return doctor(front.url).finally(() => front.close());
}

async function faultsBehind(intercept) {
  const { code, json } = await doctorBehind(intercept);
  expect(code).toBe(1);
  return json.checks.filter(({ status }) => status === "fault");
}

it("passes a new gateway, connecting in both eras, and leaves no key or builder behind", async () => {
  const keys = (await server.cli("keys", "list", "--json")).json;
  const ran = await server.cli("doctor");
  expect(ran.code, ran.stdout).toBe(0);
  expect(ran.stdout).toMatch(/ok +MCP 2026 +Connected with revision 2026-07-28\. Tools: [1-9]/);
  expect(ran.stdout).toMatch(/ok +MCP 2025 +Connected with revision 2025-/);
  expect(ran.stdout).toMatch(/ok +OAuth/);
  expect(ran.stdout).toContain("Faults: 0. Warnings: 0.");
  expect((await server.cli("keys", "list", "--json")).json).toEqual(keys);
});

it("says what to do about a wrong secret, and about a gateway that is not running", async () => {
  const refused = await doctor(server.url, "another-secret-0123456789abcdef0123");
  expect(refused).toMatchObject({ code: 1, json: { healthy: false } });
  expect(refused.json.checks.at(-1).detail).toContain("EDGEWICKET_ADMIN_SECRET");
  const stopped = await listen({ handle: async () => new Response() });
  await stopped.close();
  expect((await doctor(stopped.url)).json.checks).toMatchObject([{ remedy: expect.stringContaining("npm start") }]);
});

it("finds a zone that blocks Claude's connector and nobody else", async () => {
  const blocked = (request) =>
    request.headers.get("User-Agent").includes("Claude-User") && new Response("Blocked.", { status: 403 });
  expect(await faultsBehind(blocked)).toMatchObject([{ name: "Bot rules", remedy: expect.stringContaining("AI") }]);
});

it("finds a broken MCP endpoint behind a working admin API", async () => {
  const faults = await faultsBehind((_, path) => path === "/mcp" && new Response("Bad gateway", { status: 502 }));
  expect(faults.map(({ name }) => name)).toEqual(["MCP 2026", "MCP 2025"]);
});

it.each([
  [100, []],
  [101, [{ status: "warning", remedy: expect.stringMatching(/\/mcp\?tools=search.*\/mcp\/<pack>.*scopes.*allow/) }]],
])("with %i tools, warns %j", async (count, expected) => {
  const tools = Array.from({ length: count }, (_, index) => ({ name: `t${index}`, inputSchema: { type: "object" } }));
  const { code, json } = await doctorBehind(async (request, path) => {
    const message =
      path === "/mcp" &&
      (await request
        .clone()
        .json()
        .catch(() => undefined));
    if (message?.method !== "tools/list") return undefined;
    const page = message.params?.cursor ? { tools: tools.slice(60) } : { tools: tools.slice(0, 60), nextCursor: "2" };
    const result = { ...page, resultType: "complete", ttlMs: 0, cacheScope: "private" };
    return Response.json({ jsonrpc: "2.0", id: message.id, result });
  });
  expect(code).toBe(0);
  expect(json.checks.filter(({ name }) => name === "Tools")).toMatchObject(expected);
});

it("names the daily quota when Cloudflare answers in the gateway's place", async () => {
  expect(await faultsBehind(() => new Response("error code: 1027", { status: 429 }))).toMatchObject([
    { detail: expect.stringContaining("daily quota"), remedy: expect.stringContaining("00:00 UTC") },
  ]);
});

it.each([
  ["a challenge", { status: 403, headers: { "cf-mitigated": "challenge" } }, "blocked the request"],
  ["a redirect", { status: 302, headers: { Location: "/login?from=x" } }, "redirects to /login."],
  ["another site", { status: 200 }, "not as a gateway does"],
  ["bad settings", { status: 503 }, "ADMIN_SECRET: must be set"],
])("stops at %s, without sending the secret", async (_, init, detail) => {
  const credentials = [];
  const faults = await faultsBehind((request) => {
    credentials.push(request.headers.get("Authorization"));
    return Response.json({ error: "The gateway is misconfigured. ADMIN_SECRET: must be set" }, init);
  });
  expect(faults).toMatchObject([{ name: "Gateway", detail: expect.stringContaining(detail) }]);
  expect(credentials).toEqual([null]);
});
