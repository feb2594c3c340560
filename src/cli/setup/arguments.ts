import { isWellFormedKey, KEY_PREFIX, looksLikePlaceholder } from "../../builders/keys/key-format.ts";
import { isLoopback } from "../../platform/loopback.ts";
import { SEARCH_QUERY } from "../../tools/search/address.ts";
import { CLIENT_SETUPS, type ClientSetup } from "../../ui/client-setups.ts";
import { UsageError } from "../errors.ts";

/** No refusal here repeats what was given, as it may be some other secret. */
export function checkedKey(given: string): string {
  const key = given.trim().replace(/^bearer\s+/i, "");
  if (isWellFormedKey(key)) return key;
  if (looksLikePlaceholder(key)) throw new UsageError("--key looks like a variable that was not filled in.");
  throw new UsageError(
    `--key does not have the form of a key: ${KEY_PREFIX} and then letters and digits. Copy the whole key again.`,
  );
}

/** Takes the gateway's address, its /mcp endpoint, or a pack's, each with or without tool search. */
export function mcpEndpoint(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw new UsageError("--url must start with https:// or http://.");
  if (url.protocol === "http:" && !isLoopback(url)) {
    throw new UsageError("--url must use https:// unless it is this machine, or the key would travel unencrypted.");
  }
  if (url.username || url.password || (url.search && url.search !== SEARCH_QUERY)) {
    throw new UsageError(`--url takes no user name, password or query but ${SEARCH_QUERY}. The key goes in --key.`);
  }
  const path = url.pathname.replace(/\/+$/, "");
  return url.origin + (/\/mcp(\/[^/]+)?$/.test(path) ? path : `${path}/mcp`) + url.search;
}

export function checkedName(name: string): string {
  if (/^[a-z\d][a-z\d-]{0,39}$/i.test(name)) return name;
  throw new UsageError("--name takes up to 40 letters, digits and dashes, which every client accepts.");
}

const OTHER_NAMES = new Map([
  ["claude", "claude-code"],
  ["code", "vscode"],
  ["vs-code", "vscode"],
  ["codex-cli", "codex"],
]);

export function namedClients(names: readonly string[]): ClientSetup[] {
  const slug = (text: string): string => text.toLowerCase().replace(/[\s_]+/g, "-");
  const clients = names.map((name) => {
    const wanted = OTHER_NAMES.get(slug(name)) ?? slug(name);
    const client = CLIENT_SETUPS.find(({ id, label }) => wanted === id || wanted === slug(label));
    if (client) return client;
    throw new UsageError(`"${name}" is not a known client. Use ${CLIENT_SETUPS.map(({ id }) => id).join(", ")}.`);
  });
  return [...new Set(clients)];
}
