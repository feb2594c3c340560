// MCP's own constants. Importing any value from the SDK builds all its schemas, which takes longer than the rest of the
// Worker's start-up. So only rare paths import it, and only when they are taken.
import type { LoggingLevel } from "@modelcontextprotocol/server";

export const MODERN_REVISION = "2026-07-28";
/** The revisions that begin with `initialize`, newest first. */
export const LEGACY_REVISIONS: readonly string[] = [
  "2025-11-25",
  "2025-06-18",
  "2025-03-26",
  "2024-11-05",
  "2024-10-07",
];

export const PARSE_ERROR = -32700;
export const INVALID_REQUEST = -32600;
export const METHOD_NOT_FOUND = -32601;
export const INVALID_PARAMS = -32602;
export const INTERNAL_ERROR = -32603;
export const MISSING_CLIENT_CAPABILITY = -32021;
export const UNSUPPORTED_PROTOCOL_VERSION = -32022;

export const PROTOCOL_VERSION_META_KEY = "io.modelcontextprotocol/protocolVersion";
export const CLIENT_INFO_META_KEY = "io.modelcontextprotocol/clientInfo";
export const CLIENT_CAPABILITIES_META_KEY = "io.modelcontextprotocol/clientCapabilities";
export const SERVER_INFO_META_KEY = "io.modelcontextprotocol/serverInfo";
export const LOG_LEVEL_META_KEY = "io.modelcontextprotocol/logLevel";

/** Least severe first. */
export const LOG_LEVELS = [
  "debug",
  "info",
  "notice",
  "warning",
  "error",
  "critical",
  "alert",
  "emergency",
] as const satisfies LoggingLevel[];

export function isLogLevel(value: unknown): value is LoggingLevel {
  return LOG_LEVELS.some((level) => level === value);
}

/** How the 2026 era writes, in a header, a value that is not plain ASCII. */
export function base64Header(text: string): string {
  return `=?base64?${new TextEncoder().encode(text).toBase64()}?=`;
}

/** As it is, if a header would carry it unchanged and it cannot be taken for an encoded one. */
export function headerValue(text: string): string {
  const isPlain = /^[ -~]+$/.test(text) && text === text.trim() && !text.startsWith("=?base64?");
  return isPlain ? text : base64Header(text);
}
