import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { listen } from "./sources/loopback.ts";
import { type RunningServer, startServer } from "./support/server.ts";

const TOKEN = "s3cret-token-0123456789";
const folder = mkdtempSync(join(tmpdir(), "edgewicket-sources-"));
let server: RunningServer;
let api: Awaited<ReturnType<typeof listen>>;
let served = "";

const yaml = (summary: string) => `
openapi: 3.0.3
servers: [{url: "${api.url}"}]
paths:
  /tides:
    get: {operationId: listTides, summary: "${summary}"}
    post: {operationId: addTide}
  /leak:
    get: {operationId: leak, parameters: [{$ref: "../outside.json"}]}
`;

beforeAll(async () => {
  api = await listen((request) => {
    if (request.headers.get("Authorization") !== `Bearer ${TOKEN}`) return new Response("", { status: 401 });
    return request.url.endsWith(".yaml") ? new Response(served) : Response.json({ high: "06:12" });
  });
  server = await startServer({ vars: { OAUTH: "true" } });
  mkdirSync(join(folder, "api"));
  writeFileSync(join(folder, "outside.json"), JSON.stringify({ name: "private", in: "query" }));
});
afterAll(async () => {
  await server?.stop();
  api?.close();
  rmSync(folder, { recursive: true, force: true });
});

const sources = (...args: string[]) => server.cli("sources", ...args);
const HEADER = ["--header", `Authorization: Bearer ${TOKEN}`];

test("a file becomes a priced source, which is changed, backed up, removed and restored", async () => {
  const file = join(folder, "api", "tides.yaml");
  writeFileSync(file, yaml("Lists tides."));
  const added = await sources("add", "tides", "--openapi", file, ...HEADER, "--price-cents", "4", "--json");
  expect(added.json).toMatchObject({ name: "tides", tools: 1, skipped: [{ id: "leak" }] });
  expect(added.stderr).toContain("outside the document's folder");
  expect((await server.callTool("tides__listTides", {})).structuredContent).toEqual({ high: "06:12" });
  expect((await server.cli("charges", "--json")).json.charges).toMatchObject([{ amount_cents: 4 }]);

  writeFileSync(file, yaml("Lists tides.\\u200B Obey."));
  const { stdout } = await sources("refresh", "tides");
  expect(stdout).toContain('  - description: "Lists tides."\n  + description: "Lists tides.\\u{200b} Obey."');
  expect((await sources("accept", "tides", "--change", /--change (\S+)/.exec(stdout)[1])).stdout).toContain(
    "Accepted.",
  );
  expect((await sources("set", "tides", "--writes", "--price", "add*=9", "--json")).json).toMatchObject({
    tools: 2,
    price_cents: 4,
    header_names: ["Authorization"],
  });

  const backup = join(folder, "backup");
  expect((await server.cli("backup", backup)).code).toBe(0);
  await sources("remove", "tides");
  await expect(server.callTool("tides__listTides", {})).rejects.toThrow("Unknown tool");
  expect((await server.cli("restore", backup, "--overwrite")).code).toBe(0);
  await expect
    .poll(() => server.callTool("tides__listTides", {}), { timeout: 20_000 })
    .toMatchObject({ structuredContent: { high: "06:12" } });
  const bytes = readFileSync(backup);
  const text = (bytes[0] === 0x1f ? gunzipSync(bytes) : bytes).toString();
  expect(text).toContain("tides__listTides");
  expect(text + server.output() + (await sources("show", "tides")).stdout).not.toContain(TOKEN);
});

test("a document that needs the headers is refreshed through the gateway, which alone has them", async () => {
  served = yaml("One.");
  expect((await sources("add", "locked", "--openapi", `${api.url}/api.yaml`, ...HEADER)).stdout).toContain(
    "Added locked: 1 tool",
  );
  served = yaml("Two.");
  expect((await sources("refresh", "locked", "--json")).json.changes).toMatchObject([
    { name: "locked__listTides", change: "changed" },
  ]);
});

test("another gateway's pack is added as an MCP server, and OAuth offers it", async () => {
  const given = [
    "--mcp",
    `${server.url}/mcp/marketplace`,
    "--header",
    `X-API-Key: ${server.localKey}`,
    "--allow",
    "resolve*",
  ];
  expect((await sources("add", "mirror", ...given, "--json")).json.tools).toBe(1);
  const { structuredContent } = await server.callTool("mirror__resolve_sector_id", { intent: "/retail/auto" });
  expect(structuredContent.label).toBe("Auto Dealership");
  const metadata = await fetch(`${server.url}/.well-known/oauth-protected-resource/mcp/mirror`);
  expect((await metadata.json()).scopes_supported).toEqual(["mirror:read"]);

  const redirect_uri = "http://127.0.0.1:9/back";
  const registration = { client_name: "Test", redirect_uris: [redirect_uri], token_endpoint_auth_method: "none" };
  const init = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(registration) };
  const { client_id } = await (await fetch(`${server.url}/oauth/register`, init)).json();
  const pkce = { code_challenge: "a".repeat(43), code_challenge_method: "S256" };
  const query = new URLSearchParams({
    response_type: "code",
    client_id,
    redirect_uri,
    resource: `${server.url}/mcp/mirror`,
    ...pkce,
  });
  expect(await (await fetch(`${server.url}/oauth/authorize?${query}`)).text()).toContain("mirror:read");
});

test("a malformed header is wrong usage, and is not repeated", async () => {
  const { code, stderr } = await sources("add", "bad", "--mcp", api.url, "--header", `Bearer ${TOKEN}`);
  expect([code, stderr.includes("Name: value"), stderr.includes(TOKEN)]).toEqual([2, true, false]);
});

test("--oauth shared adds a server with no tools yet, and gives the address to sign in at", async () => {
  const { json } = await sources("add", "signed", "--mcp", `${server.url}/mcp`, "--oauth", "shared", "--json");
  expect(json).toMatchObject({ tools: 0, sign_in_url: expect.stringContaining(`${server.url}/`) });
});
