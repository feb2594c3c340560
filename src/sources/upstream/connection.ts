// One request's line to an upstream server. The SDK's client negotiates the era. Later messages use its transport
// alone, because a session outlives the request, and each new client would number its messages from zero again.
import {
  CLIENT_CAPABILITIES_META_KEY,
  CLIENT_INFO_META_KEY,
  Client,
  type ClientCapabilities,
  type JSONRPCMessage,
  type JSONRPCRequest,
  LOG_LEVEL_META_KEY,
  METHOD_NOT_FOUND,
  PROTOCOL_VERSION_META_KEY,
  SdkHttpError,
  type ServerCapabilities,
  StreamableHTTPClientTransport,
  TRACEPARENT_META_KEY,
} from "@modelcontextprotocol/client";
import { version } from "../../../package.json";
import { type JsonObject, parseJson } from "../../platform/json.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Context } from "../../tools/context.ts";
import { CALLER_VALUES, isCallerValue } from "../declare.ts";
import { fill, Outbound, splitAddress } from "../outbound.ts";
import { BadReply, RpcFailure, rpcFailureIn } from "./failure.ts";
import type { UpstreamOptions } from "./options.ts";
import type { Asker } from "./questions.ts";

/** All that is needed to speak to the server again from another request. */
export interface Session {
  revision: string;
  isModern: boolean;
  id?: string;
}

interface Handshake {
  session: Session;
  capabilities: ServerCapabilities;
  server?: string;
}

export interface Call {
  method: string;
  params?: JsonObject;
  headers?: Record<string, string>;
  /** If it throws, nothing is sent. */
  beforeSending?(): void;
  onNotification?(method: string, params: JsonObject): void;
  /** Absent where the server may not ask. */
  asker?: Asker;
}

const MAX_REPLY_MIB = 8;
const FAREWELL_TIMEOUT_MS = 5000;
const CLIENT_INFO = { name: "edgewicket", version };

export class Connection {
  readonly url: URL;
  readonly #runtime: Runtime;
  readonly #outbound: Outbound;
  readonly #headers: Record<string, string>;
  readonly #signal: AbortSignal;
  readonly #traceparent?: string;

  /** Nothing of the builder's request goes upstream but its trace. Without `context`, the gateway speaks for itself. */
  constructor(options: UpstreamOptions, runtime: Runtime, signal: AbortSignal, context?: Context) {
    const outbound = new Outbound(runtime.env, options.service);
    const { base, rest } = splitAddress(options.url);
    const lookUp = (name: string): string =>
      isCallerValue(name) ? (context ? CALLER_VALUES[name](context) : "") : outbound.secret(name);
    const headers = Object.entries(options.headers ?? {}).map(([name, template]) => [name, fill(template, lookUp)]);
    this.url = new URL(outbound.address(base) + fill(rest, (name) => encodeURIComponent(outbound.secret(name))));
    this.#headers = Object.fromEntries([...headers, ["traceparent", context?.traceparent]].filter(([, text]) => text));
    this.#runtime = runtime;
    this.#outbound = outbound;
    this.#signal = signal;
    this.#traceparent = context?.traceparent;
  }

  async handshake(capabilities: ClientCapabilities = {}, mode: "auto" | "legacy" = "auto"): Promise<Handshake> {
    const client = new Client(CLIENT_INFO, { capabilities, versionNegotiation: { mode } });
    const transport = this.#transport(undefined, this.#signal);
    try {
      await client.connect(transport, { signal: this.#signal });
      const revision = client.getNegotiatedProtocolVersion() ?? "";
      const server = client.getServerVersion();
      return {
        session: { revision, isModern: client.getProtocolEra() === "modern", id: transport.sessionId },
        capabilities: client.getServerCapabilities() ?? {},
        server: server && `${server.name} ${server.version}`.slice(0, 200),
      };
    } catch (error) {
      // Some 2025-era servers fail on a method that they do not know.
      if (mode === "auto" && error instanceof SdkHttpError && error.status === 500)
        return this.handshake(capabilities, "legacy");
      throw error;
    } finally {
      await client.close();
    }
  }

  async send(session: Session, call: Call): Promise<JsonObject> {
    this.#signal.throwIfAborted();
    const id = crypto.randomUUID();
    const { promise: outcome, resolve, reject } = Promise.withResolvers<JsonObject>();
    const asksOnTheSide = call.asker !== undefined && session.id !== undefined;
    const transport = this.#transport(session, this.#signal, reject, asksOnTheSide);
    const cancel = (): void => {
      reject(this.#signal.reason);
      // In the 2026 era, closing the stream says it.
      const notice = { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: id } } as const;
      if (!session.isModern) this.#afterwards(session, (later) => later.send(notice));
    };
    transport.onmessage = (received) => {
      const message = this.#redacted(received);
      if ("method" in message) {
        if ("id" in message)
          replyTo(message, call)
            .then((reply) => transport.send(reply))
            .catch(reject);
        else call.onNotification?.(message.method, message.params ?? {});
      } else if ("error" in message) reject(new RpcFailure(message.error));
      else if (message.id === id) resolve(message.result);
    };
    this.#signal.addEventListener("abort", cancel);
    try {
      await transport.start();
      // A 2025-era server may put its question on the session's own stream, not the call's.
      if (asksOnTheSide) await Promise.race([transport.resumeStream("").catch(() => undefined), scheduler.wait(1000)]);
      const params = { ...call.params, _meta: this.#metaFor(session, call, id) };
      const onRequestStreamEnd = (): void => reject(new BadReply("closed the connection before it answered"));
      call.beforeSending?.();
      transport
        .send({ jsonrpc: "2.0", id, method: call.method, params }, { headers: call.headers, onRequestStreamEnd })
        .catch((error: unknown) => reject(rpcFailureIn(error) ?? error));
      return await outcome;
    } finally {
      this.#signal.removeEventListener("abort", cancel);
      await transport.close();
    }
  }

  end(session: Session): void {
    if (session.id) this.#afterwards(session, (later) => later.terminateSession());
  }

  /** A courtesy, so a failure is of no interest. */
  #afterwards(session: Session, work: (transport: StreamableHTTPClientTransport) => Promise<void>): void {
    const done = work(this.#transport(session, AbortSignal.timeout(FAREWELL_TIMEOUT_MS))).catch(() => undefined);
    this.#runtime.defer("upstream_farewell", done);
  }

  #metaFor({ isModern, revision }: Session, call: Call, id: string): JsonObject {
    const listens = call.onNotification !== undefined;
    return {
      [TRACEPARENT_META_KEY]: this.#traceparent,
      progressToken: listens ? id : undefined,
      ...(isModern && {
        [PROTOCOL_VERSION_META_KEY]: revision,
        [CLIENT_INFO_META_KEY]: CLIENT_INFO,
        [CLIENT_CAPABILITIES_META_KEY]: call.asker?.capabilities ?? {},
        [LOG_LEVEL_META_KEY]: listens ? "debug" : undefined,
      }),
    };
  }

  #redacted(message: JSONRPCMessage): JSONRPCMessage {
    const text = JSON.stringify(message);
    const redacted = this.#outbound.redact(text);
    return redacted === text ? message : ((parseJson(redacted) as JSONRPCMessage | undefined) ?? message);
  }

  #transport(
    session: Session | undefined,
    signal: AbortSignal,
    onOverflow?: (error: Error) => void,
    opensStream = false,
  ): StreamableHTTPClientTransport {
    return new StreamableHTTPClientTransport(this.url, {
      sessionId: session?.id,
      protocolVersion: session?.revision,
      requestInit: { headers: this.#headers },
      fetch: async (url, init = {}) => {
        // The SDK opens the session's stream unasked, and it could not outlive this request.
        const isUnwanted = init.method === "GET" && !opensStream && !new Headers(init.headers).has("Last-Event-ID");
        if (isUnwanted) return new Response(null, { status: 405 });
        const either = init.signal ? AbortSignal.any([signal, init.signal]) : signal;
        return bounded(await this.#outbound.fetch(url, { ...init, signal: either }), onOverflow);
      },
    });
  }
}

async function replyTo({ id, method, params }: JSONRPCRequest, { asker }: Call): Promise<JSONRPCMessage> {
  if (method === "ping") return { jsonrpc: "2.0", id, result: {} };
  // Some servers ask every client for its roots, and carry on when it has none.
  if (asker && (method !== "roots/list" || asker.capabilities.roots))
    return { jsonrpc: "2.0", id, result: await asker.answer({ method, params }) };
  return { jsonrpc: "2.0", id, error: { code: METHOD_NOT_FOUND, message: "This client cannot be asked that." } };
}

function bounded(response: Response, onOverflow?: (error: Error) => void): Response {
  if (!response.body) return response;
  let size = 0;
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.byteLength;
      if (size <= MAX_REPLY_MIB * 1024 * 1024) return controller.enqueue(chunk);
      const overflow = new BadReply(`sent a reply over the limit of ${MAX_REPLY_MIB} MiB`);
      onOverflow?.(overflow);
      controller.error(overflow);
    },
  });
  return new Response(response.body.pipeThrough(counter), response);
}
