import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { Validator } from "@seriousme/openapi-schema-validator";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { legacyClient, legacyClientOn, modernClient } from "./support/clients.ts";
import { ROOT, startServer } from "./support/server.ts";

const server = await startServer({ demo: true });
afterAll(() => server.stop());
const url = `${server.url}/mcp`;

function stdioClient(_url, key) {
  const configFolder = mkdtempSync(join(tmpdir(), "mcp-remote-"));
  onTestFinished(() => rmSync(configFolder, { recursive: true }));
  const bridge = join(ROOT, "node_modules/.bin/mcp-remote");
  const args = [bridge, url, "--header", "Authorization:$" + "{AUTH}"];
  const env = { AUTH: `Bearer ${key}`, MCP_REMOTE_CONFIG_DIR: configFolder };
  return legacyClientOn(new StdioClientTransport({ command: process.execPath, args, env, stderr: "ignore" }));
}

test.for([
  ["SDK 1.x", legacyClient],
  ["SDK 2.x in the 2026 era", modernClient],
  ["a stdio client behind mcp-remote", stdioClient],
])("%s goes from a phrase to a matched business in three calls", async ([name, connect]) => {
  const client = await connect(url, server.localKey);
  // Once it has listed them, a client checks each result against its tool's output schema.
  expect((await client.listTools()).tools).toHaveLength(4);
  const use = async (tool, args) => (await client.callTool({ name: tool, arguments: args })).structuredContent;

  const { sector_id, location } = await use("resolve_sector_id", { intent: "auto dealer Calgary" });
  const { deals } = await use("fetch_deals", { sector_id, location, attributes: { make: "Ford" } });
  const match = await use("match_buyer", { deal_id: deals[0].deal_id, buyer_ref: name });
  expect(match).toMatchObject({ status: "matched", city: "Calgary", fee_cents: 10_000 });
  expect(JSON.stringify(deals)).not.toContain(match.business_name);
  expect((await server.cli("charges", "--json")).json.charges[0]).toMatchObject({ id: match.match_id });
});

test("/openapi.json is valid OpenAPI 3.1", async () => {
  const reply = await fetch(`${server.url}/openapi.json`, { headers: { "X-API-Key": server.localKey } });
  const validator = new Validator();
  expect([await validator.validate(await reply.json()), validator.version]).toEqual([{ valid: true }, "3.1"]);
});
