import { expect, test } from "vitest";
import { version } from "../../../package.json";
import { ORIGIN, testGateway } from "../../support/gateway.ts";
import { packOf, serving, tool } from "../../support/tools.ts";

const CARD = "/mcp/server-card";
const STRANGER = { Origin: "https://directory.example" };

test("any page can find the card and read it with no key", async () => {
  const gateway = testGateway({ env: { SERVICE_NAME: "Café Data" } });
  const [entry] = (await gateway.send("GET", "/.well-known/ai-catalog.json", undefined, STRANGER)).body.entries;
  expect(entry.identifier).toBe("urn:air:gateway.example:mcp:cafe-data");
  const { body, headers } = await gateway.send("GET", entry.url, undefined, STRANGER);
  expect(body).toMatchObject({
    name: "example.gateway/cafe-data",
    title: "Café Data",
    remotes: [
      { type: "streamable-http", url: `${ORIGIN}/mcp`, headers: [{ name: "Authorization", isRequired: true }] },
    ],
  });
  expect(body.remotes[0].supportedProtocolVersions).toEqual(["2026-07-28", "2025-11-25", "2025-06-18", "2025-03-26"]);
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-type": entry.type,
    "access-control-allow-origin": "*",
    "access-control-expose-headers": "ETag",
    "cache-control": "public, max-age=3600",
  });

  const preflight = await gateway.send("OPTIONS", CARD, undefined, {
    ...STRANGER,
    "Access-Control-Request-Method": "GET",
  });
  expect(preflight.headers.get("Access-Control-Allow-Headers")).toContain("If-None-Match");
  const again = (etag) => gateway.fetch(CARD, { headers: { "If-None-Match": etag } });
  expect([(await again(`W/${headers.get("ETag")}`)).status, (await again('"old"')).status]).toEqual([304, 200]);
});

test("the card names no pack, tool or release, and fits any service name", async () => {
  const packs = [packOf([tool("private_tool")], { name: "backroom", description: "Unlisted", advertised: false })];
  const env = { SERVICE_NAME: "n".repeat(80), OAUTH: "true" };
  const { text, body } = await testGateway({ packs, env }).send("GET", CARD);
  for (const word of ["private_tool", "backroom", "Unlisted", version]) expect(text).not.toContain(word);
  expect([body.description.length, body.remotes[0].headers[0].isRequired]).toEqual([100, false]);
});

test("a pack named server-card keeps its endpoint, behind the key and the Origin check", async () => {
  const shop = await serving([], { packs: [packOf([tool("echo")], { name: "server-card" })] });
  expect((await shop.rpc(shop.key, "tools/list", {}, {}, CARD)).body.result.tools[0].name).toBe("echo");
  expect((await shop.send("POST", CARD, {})).status).toBe(401);
  const preflight = (headers) =>
    shop.send("OPTIONS", CARD, undefined, { "Access-Control-Request-Method": "POST", ...headers });
  expect((await preflight({ Origin: ORIGIN })).headers.get("Access-Control-Allow-Methods")).toContain("POST");
  expect((await preflight(STRANGER)).status).toBe(403);
  expect((await shop.send("GET", CARD)).body.remotes).toHaveLength(1);
});
