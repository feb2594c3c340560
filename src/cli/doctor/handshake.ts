// Connects from outside, as a builder's client does, so that whatever stands in front of the Worker is checked too.
import { setTimeout as sleep } from "node:timers/promises";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import * as z from "zod";
import { version } from "../../../package.json";
import { type Check, causeOf, type Finding, fault, ok, warning } from "../../operations/doctor/check.ts";
import { MAX_TOOLS_FOR_ANY_CLIENT, SEARCH_QUERY } from "../../tools/search/address.ts";
import type { AdminClient } from "../admin-client.ts";

const TIMEOUT_MS = 20_000;
const KEY_POLL_MS = 5000;
/** KV can take a minute to show a new key. */
const KEY_POLLS = 14;
const ERAS = [
  { name: "MCP 2026", mode: { pin: "2026-07-28" } },
  { name: "MCP 2025", mode: "legacy" },
] as const;

const serverMetadata = z.object({ client_id_metadata_document_supported: z.boolean().default(false) });

function request(url: URL, init: RequestInit = {}): Promise<Response> {
  return fetch(url, { ...init, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) });
}

export async function checkMcp(admin: AdminClient): Promise<Check[]> {
  const endpoint = new URL("/mcp", admin.url);
  const { key } = await admin.json("POST", "doctor/key", z.object({ key: z.string() }));
  const headers = { Authorization: `Bearer ${key}` };
  for (let poll = 0; poll < KEY_POLLS; poll++) {
    const response = await request(new URL("/api/tools", admin.url), { headers });
    await response.body?.cancel();
    if (response.status !== 401) break;
    await sleep(KEY_POLL_MS);
  }
  const handshakes = await Promise.all(
    ERAS.map(async ({ name, mode }) => ({ name, ...(await handshake(endpoint, headers, mode)) })),
  );
  const tools = Math.max(...handshakes.map((each) => each.tools ?? 0));
  return [...handshakes.map(({ tools: _count, ...check }) => check), ...checkToolCount(endpoint, tools)];
}

function checkToolCount(endpoint: URL, tools: number): Check[] {
  if (tools <= MAX_TOOLS_FOR_ANY_CLIENT) return [];
  const finding = warning(
    `/mcp lists ${tools} tools. Some clients take only ${MAX_TOOLS_FOR_ANY_CLIENT}, and drop the rest or fail.`,
    `Connect clients to ${endpoint}${SEARCH_QUERY}, where three tools search and call the rest. ` +
      "Or connect them to one pack at /mcp/<pack>, give keys narrower scopes, or offer fewer of a source's tools with `allow`.",
  );
  return [{ name: "Tools", ...finding }];
}

async function handshake(
  endpoint: URL,
  headers: Record<string, string>,
  mode: (typeof ERAS)[number]["mode"],
): Promise<Finding & { tools?: number }> {
  const client = new Client({ name: "edgewicket-doctor", version }, { versionNegotiation: { mode } });
  try {
    await client.connect(new StreamableHTTPClientTransport(endpoint, { requestInit: { headers } }), {
      timeout: TIMEOUT_MS,
    });
    const { tools } = await client.listTools(undefined, { timeout: TIMEOUT_MS });
    if (tools.length === 0)
      return warning("Connected, but there are no tools.", "Give createGateway a pack that has some.");
    const revision = client.getNegotiatedProtocolVersion();
    return { ...ok(`Connected with revision ${revision}. Tools: ${tools.length}.`), tools: tools.length };
  } catch (error) {
    return fault(
      `A client could not connect to ${endpoint}: ${causeOf(error)}`,
      "Correct the faults above, and check that no firewall rule or proxy stands in front of /mcp.",
    );
  } finally {
    await client.close();
  }
}

/** A zone's AI-bot rules go by this User-Agent. They answer before the Worker does, so its log shows nothing. */
export async function checkBotRules(url: URL): Promise<Check[]> {
  const response = await request(new URL("/mcp", url), { method: "POST", headers: { "User-Agent": "Claude-User" } });
  await response.body?.cancel();
  const finding =
    response.status === 403 || response.headers.has("cf-mitigated")
      ? fault(
          "A request that names itself as Claude's connector does is blocked before it reaches the gateway.",
          "In the zone, turn off Block AI bots and Bot Fight Mode, and allow Claude-User in AI Crawl Control.",
        )
      : ok("Claude's User-Agent is let through.");
  return [{ name: "Bot rules", ...finding }];
}

/** Finds nothing while OAuth is off. */
export async function checkOAuth(url: URL): Promise<Check[]> {
  const response = await request(new URL("/.well-known/oauth-authorization-server", url));
  const metadata = serverMetadata.safeParse(await response.json().catch(() => undefined)).data;
  if (response.status === 404) return [];
  const finding =
    !response.ok || !metadata
      ? fault(`Its metadata answered ${response.status}.`, "Let /.well-known/ reach the Worker, and check its log.")
      : metadata.client_id_metadata_document_supported
        ? ok("Its metadata is served.")
        : warning(
            "Clients cannot identify themselves by a metadata document.",
            'Add compatibility_flags = ["global_fetch_strictly_public"] to wrangler.toml, and deploy.',
          );
  return [{ name: "OAuth", ...finding }];
}
