// The official clients, as builders use them.
import * as modern from "@modelcontextprotocol/client";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { onTestFinished } from "vitest";

const INFO = { name: "test", version: "1.0.0" };

export const withKey = (key) => ({ requestInit: { headers: { Authorization: `Bearer ${key}` } } });

async function connected(client, transport) {
  await client.connect(transport);
  onTestFinished(() => client.close());
  return client;
}

/** SDK 1.x, which speaks the 2025 revisions. */
export const legacyClientOn = (transport, capabilities = {}) =>
  connected(new Client(INFO, { capabilities }), transport);

export const legacyClient = (url, key, capabilities) =>
  legacyClientOn(new StreamableHTTPClientTransport(new URL(url), withKey(key)), capabilities);

/** SDK 2.x, held to 2026-07-28. */
export const modernClient = (url, key, capabilities = {}) =>
  connected(
    new modern.Client(INFO, { capabilities, versionNegotiation: { mode: { pin: "2026-07-28" } } }),
    new modern.StreamableHTTPClientTransport(new URL(url), withKey(key)),
  );
