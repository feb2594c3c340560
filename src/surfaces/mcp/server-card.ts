// The server card (an optional extension, SEP-2127): how to connect, for a client that has no key yet. Anyone can read
// it, so it says no more than the landing page does.

import { type Context, Hono, type MiddlewareHandler } from "hono";
import { sha256Hex } from "../../platform/digest.ts";
import type { JsonObject } from "../../platform/json.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { LEGACY_REVISIONS, MODERN_REVISION } from "../../tools/protocol.ts";
import { serverName } from "../../ui/client-setups.ts";

const CARD_PATH = "/mcp/server-card";
const CARD_TYPE = "application/mcp-server-card+json";
const CATALOG_PATH = "/.well-known/ai-catalog.json";
/** The field is required, and which release an operator runs is told only to those with a key. */
const CARD_VERSION = "1.0.0";
const MAX_TEXT_LENGTH = 100;

const PUBLIC_HEADERS = {
  "Access-Control-Allow-Origin": "*",
  "Access-Control-Allow-Methods": "GET",
  "Access-Control-Allow-Headers": "Content-Type, If-None-Match",
  "Access-Control-Expose-Headers": "ETag",
};

interface Identity {
  origin: string;
  /** The origin's host, in the characters that a card's name may have. */
  domain: string;
  name: string;
}

function identityOf(c: Context<AppEnv>): Identity {
  const { runtime } = c.env;
  const origin = runtime.publicUrl(c.req.raw);
  const domain = new URL(origin).hostname.replace(/[^a-z\d.-]/g, "-");
  return { origin, domain, name: serverName(runtime.settings.SERVICE_NAME) };
}

function cardOf(c: Context<AppEnv>): JsonObject {
  const { SERVICE_NAME, OAUTH } = c.env.runtime.settings;
  const { origin, domain, name } = identityOf(c);
  const fitted = (text: string): string => text.slice(0, MAX_TEXT_LENGTH).toWellFormed();
  const key = {
    name: "Authorization",
    description: `The word Bearer, then a key from ${origin}`,
    isRequired: !OAUTH,
    isSecret: true,
  };
  return {
    $schema: "https://static.modelcontextprotocol.io/schemas/v1/server-card.schema.json",
    name: `${domain.split(".").reverse().join(".")}/${name}`,
    version: CARD_VERSION,
    title: fitted(SERVICE_NAME),
    description: fitted(`Tools for AI agents from ${SERVICE_NAME}`),
    websiteUrl: origin,
    remotes: [
      {
        type: "streamable-http",
        url: `${origin}/mcp`,
        headers: [key],
        supportedProtocolVersions: [MODERN_REVISION, ...LEGACY_REVISIONS.filter((date) => date >= "2025")],
      },
    ],
  };
}

function catalogOf(c: Context<AppEnv>): JsonObject {
  const { origin, domain, name } = identityOf(c);
  const entry = { identifier: `urn:air:${domain}:mcp:${name}`, type: CARD_TYPE, url: origin + CARD_PATH };
  return { specVersion: "1.0", entries: [entry] };
}

function publicDocument(type: string, contentOf: (c: Context<AppEnv>) => JsonObject): MiddlewareHandler<AppEnv> {
  return async (c) => {
    if (c.req.method === "OPTIONS") return new Response(null, { status: 204, headers: PUBLIC_HEADERS });
    const text = JSON.stringify(contentOf(c));
    const etag = `"${(await sha256Hex(text)).slice(0, 32)}"`;
    const headers = { ...PUBLIC_HEADERS, "Cache-Control": "public, max-age=3600", ETag: etag };
    const known = c.req.header("If-None-Match");
    if (known === "*" || known?.includes(etag)) return new Response(null, { status: 304, headers });
    return new Response(text, { headers: { ...headers, "Content-Type": type } });
  };
}

/** A pack named `server-card` shares the card's path. It keeps all that is MCP, and the preflights for that. */
function isMcp({ headers }: Request): boolean {
  return (
    headers.has("Mcp-Session-Id") ||
    /^(POST|DELETE)$/i.test(headers.get("Access-Control-Request-Method") ?? "") ||
    /mcp-session-id/i.test(headers.get("Access-Control-Request-Headers") ?? "")
  );
}

export function serverCardRoutes(): Hono<AppEnv> {
  const card = publicDocument(CARD_TYPE, cardOf);
  return new Hono<AppEnv>()
    .on(["GET", "OPTIONS"], CARD_PATH, (c, next) => (isMcp(c.req.raw) ? next() : card(c, next)))
    .on(["GET", "OPTIONS"], CATALOG_PATH, publicDocument("application/ai-catalog+json", catalogOf));
}
