// Finds out how a server speaks, newest first: the 2026 era, then `initialize` over Streamable HTTP, then HTTP+SSE.
import type { ClientCapabilities } from "@modelcontextprotocol/server";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { MODERN_REVISION, SERVER_INFO_META_KEY, UNSUPPORTED_PROTOCOL_VERSION } from "../../tools/protocol.ts";
import { CLIENT_INFO, Connection } from "./connection.ts";
import { discard, type Endpoint } from "./endpoint.ts";
import {
  BadReply,
  HttpFailure,
  NotMcp,
  RpcFailure,
  SessionLost,
  statusOf,
  wantsOAuth,
  whatHappened,
} from "./failure.ts";
import { openHttpSse } from "./http-sse.ts";
import { StreamableHttp } from "./streamable-http.ts";
import type { Session, Transport } from "./transport.ts";

const LEGACY_REVISION = "2025-11-25";
const DEFAULT_PATIENCE_MS = 5000;

export interface Handshake {
  connection: Connection;
  capabilities: JsonObject;
  server?: string;
}

export interface HandshakeOptions {
  signal: AbortSignal;
  capabilities?: ClientCapabilities;
  /** Where to start, for a server that is known to need it. */
  from?: "initialize" | "sse";
  /** For the steps that a server of another kind may leave unanswered. */
  patienceMs?: number;
}

export function resume(endpoint: Endpoint, session: Session, signal: AbortSignal): Connection {
  return new Connection(endpoint, new StreamableHttp(endpoint, session), signal);
}

export async function handshake(endpoint: Endpoint, options: HandshakeOptions): Promise<Handshake> {
  const { signal, from, patienceMs = DEFAULT_PATIENCE_MS } = options;
  const impatient = (): AbortSignal => AbortSignal.any([signal, AbortSignal.timeout(patienceMs)]);
  if (from === "sse") return initialize(endpoint, await openHttpSse(endpoint, signal), options);

  // Older servers meet the probe in every way: any status, any error, a dropped connection or silence.
  const probed = from ? undefined : await discover(endpoint, signal, impatient()).catch(asFailure);
  if (probed && !(probed instanceof Error)) return probed;
  if (probed && (signal.aborted || statusOf(probed) === 429)) throw probed;

  const streamable = new StreamableHttp(endpoint, { revision: "", isModern: false, cookies: {} });
  const initialized = await initialize(endpoint, streamable, options).catch(asFailure);
  if (!(initialized instanceof Error)) return initialized;
  // A server of the 2026 era alone: the probe's failure is the one that counts.
  const isModernOnly = [initialized, probed].some(isUnsupportedVersion);
  if (isModernOnly) throw await inOwnWords(endpoint, probed ?? initialized, signal);

  if (initialized instanceof NotMcp || [400, 404, 405].includes(statusOf(initialized) ?? 0)) {
    const opened = await openHttpSse(endpoint, impatient()).catch(asFailure);
    if (!(opened instanceof Error)) return initialize(endpoint, opened, options);
    const saysMore = isAboutCredentials(opened) || opened.constructor === BadReply;
    if (saysMore) throw await inOwnWords(endpoint, opened, signal);
  }
  throw await inOwnWords(endpoint, initialized, signal);
}

function asFailure(error: unknown): Error {
  if (error instanceof SessionLost) return error.cause;
  return error instanceof Error ? error : new Error(String(error));
}

function isUnsupportedVersion(error: unknown): boolean {
  if (!(error instanceof RpcFailure) || error.code !== UNSUPPORTED_PROTOCOL_VERSION) return false;
  const { supported } = Object(error.data);
  return Array.isArray(supported) && supported.every((revision) => revision >= MODERN_REVISION);
}

function isAboutCredentials(error: unknown): boolean {
  return statusOf(error) === 401 || statusOf(error) === 403;
}

/** An error in the handshake is the gateway's to explain, as it is no answer to anything that a caller asked. */
async function inOwnWords(endpoint: Endpoint, error: Error, signal: AbortSignal): Promise<Error> {
  const status = statusOf(error);
  if (status === 401 && endpoint.unauthorized) return new HttpFailure(endpoint.unauthorized, status);
  const isUnexplained = status === 401 && !endpoint.hasCredentials && !error.message.includes("OAuth");
  if (isUnexplained && (await publishesOAuthMetadata(endpoint, signal))) return wantsOAuth(false);
  if (!(error instanceof RpcFailure)) return error;
  const refusal = `refused the gateway's credentials with HTTP ${status} (${error.message.slice(0, 300)})`;
  return new HttpFailure(isAboutCredentials(error) ? refusal : whatHappened(error), error.status);
}

/** A server need not name its metadata in the challenge. The last address is where 2025-03-26 put it. */
async function publishesOAuthMetadata(endpoint: Endpoint, signal: AbortSignal): Promise<boolean> {
  const path = endpoint.url.pathname.replace(/\/$/, "");
  for (const name of new Set([`protected-resource${path}`, "protected-resource", "authorization-server"])) {
    const url = new URL(`/.well-known/oauth-${name}`, endpoint.url);
    const response = await endpoint.fetch({ method: "GET", url, signal }).catch(() => undefined);
    if (response) discard(response);
    if (response?.ok && response.headers.get("Content-Type")?.includes("json")) return true;
  }
  return false;
}

async function discover(endpoint: Endpoint, signal: AbortSignal, patience: AbortSignal): Promise<Handshake> {
  const session = { revision: MODERN_REVISION, isModern: true };
  const result = await resume(endpoint, session, patience).send({ method: "server/discover" });
  const { supportedVersions, _meta, serverInfo } = result;
  if (!Array.isArray(supportedVersions) || !supportedVersions.includes(MODERN_REVISION)) throw new NotMcp();
  return described(resume(endpoint, session, signal), result, Object(_meta)[SERVER_INFO_META_KEY] ?? serverInfo);
}

async function initialize(endpoint: Endpoint, transport: Transport, options: HandshakeOptions): Promise<Handshake> {
  const { signal, capabilities = {} } = options;
  const connection = new Connection(endpoint, transport, signal);
  try {
    const params = { protocolVersion: LEGACY_REVISION, capabilities, clientInfo: CLIENT_INFO };
    const result = await connection.send({ method: "initialize", params });
    const { session } = transport;
    const { protocolVersion } = result;
    if (typeof protocolVersion !== "string" || !/^[!-~]{1,40}$/.test(protocolVersion)) throw new NotMcp();
    session.revision = protocolVersion;
    // With no session they would be shared by every builder.
    if (transport.kind === "streamable-http" && !session.id) session.cookies = undefined;
    // Some servers answer a notification with an error, and work all the same.
    await transport.post({ jsonrpc: "2.0", method: "notifications/initialized" }, signal).catch((error: unknown) => {
      if (statusOf(error) === undefined) throw error;
    });
    return described(connection, result, result.serverInfo);
  } catch (error) {
    connection.end();
    throw error;
  }
}

function described(connection: Connection, { capabilities }: JsonObject, info: unknown): Handshake {
  const server = isJsonObject(info) ? [info.name, info.version].filter(Boolean).join(" ").slice(0, 200) : undefined;
  return { connection, capabilities: isJsonObject(capabilities) ? capabilities : {}, server };
}
