// HTTP to one upstream, within one request to the gateway: its redirects, cookies, renewed tokens and secrets.

import { isJsonObject, type JsonObject, parseExactJson } from "../../platform/json.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Context, Credential } from "../../tools/context.ts";
import { credentialNeed, operatorsCredential } from "../credentials/need.ts";
import { type Destination, destinationOf, type Header } from "./destination.ts";
import { describeStatus, HttpFailure } from "./failure.ts";
import { resultIn, withoutNulls } from "./messages.ts";
import type { Upstream } from "./options.ts";
import { readErrorBody } from "./streams.ts";

const MAX_REDIRECTS = 3;
const MAX_COOKIE_CHARACTERS = 8192;

export interface HttpRequest {
  method: "GET" | "POST" | "DELETE";
  /** The upstream's own by default. */
  url?: URL;
  headers?: Record<string, string | undefined>;
  body?: object;
  /** Sent, and updated from the response. Load balancers keep a session on one machine by them. */
  cookies?: Record<string, string>;
  signal: AbortSignal;
}

export class Endpoint {
  /** As declared. */
  readonly url: URL;
  readonly runtime: Runtime;
  readonly traceparent?: string;
  readonly hasCredentials: boolean;
  /** How many it has made. */
  subrequests = 0;
  readonly #destination: Destination;
  readonly #context?: Context;
  #headers: readonly Header[];
  #renewal?: Promise<Credential | undefined>;
  #redirected?: URL;

  /** For the gateway to list a server for itself: with the operator's credential, if it takes one and has one. */
  static async open(options: Upstream, runtime: Runtime): Promise<Endpoint> {
    const need = credentialNeed(options);
    return new Endpoint(options, runtime, undefined, need && (await operatorsCredential(runtime, options.name, need)));
  }

  /** Nothing of the builder's request goes upstream but its trace. Without `context`, the gateway speaks for itself. */
  constructor(options: Upstream, runtime: Runtime, context?: Context, credential?: Credential) {
    const destination = destinationOf(options, runtime.env, credential);
    this.url = destination.url;
    this.runtime = runtime;
    this.traceparent = context?.traceparent;
    this.hasCredentials = destination.hasCredentials;
    this.#destination = destination;
    this.#context = context;
    this.#headers = destination.headersFor(context);
  }

  get credential(): Credential | undefined {
    return this.#destination.outbound.credential;
  }

  /** What a 401 means and what to do about it, if the source takes a credential. It continues "The upstream server…". */
  get unauthorized(): string | undefined {
    const { credential } = this;
    return credential ? `refused the credential with HTTP 401. ${credential.remedy}` : this.#destination.signInAdvice;
  }

  /** Where requests go, once any redirect has been followed. */
  get location(): URL {
    return this.#redirected ?? this.url;
  }

  /** A request refused for its token has not run, so it is sent again with a new one. One is all that it asks for. */
  async fetch(request: HttpRequest): Promise<Response> {
    const sentWith = this.credential;
    const response = await this.#fetchFollowing(request);
    if (response.status !== 401 || !sentWith?.renew) return response;
    this.#renewal ??= sentWith.renew();
    const renewed = await this.#renewal.catch((error: unknown) => {
      discard(response);
      throw error;
    });
    if (!renewed || renewed === sentWith) return response;
    discard(response);
    this.#destination.outbound.credential = renewed;
    this.#headers = this.#destination.headersFor(this.#context);
    return this.#fetchFollowing(request);
  }

  async #fetchFollowing({ method, url: given, headers, body, cookies, signal }: HttpRequest): Promise<Response> {
    const json = body && JSON.stringify(body);
    let url = given ?? this.location;
    for (let redirects = 0; ; redirects += 1) {
      const sent = this.#headersWith(headers, json !== undefined, cookies);
      signal.throwIfAborted();
      this.subrequests += 1;
      const response = await this.#destination.outbound.fetch(url.href, { method, headers: sent, body: json, signal });
      if (cookies) keepCookies(cookies, response);
      // After these the request has not been carried out. A POST that gets 302 or 303 may have been.
      const hasMoved = [301, 307, 308].includes(response.status) || (method === "GET" && response.status === 302);
      const next = hasMoved ? this.sameOrigin(response.headers.get("Location"), url) : undefined;
      if (!next || redirects === MAX_REDIRECTS) return response;
      discard(response);
      url = next;
      if (!given) this.#redirected = next;
    }
  }

  /** A later one replaces an earlier one of its name. `Headers` would do that too, at several times the cost. */
  #headersWith(given: HttpRequest["headers"], isJson: boolean, cookies: HttpRequest["cookies"]): Header[] {
    const sent = new Map<string, Header>();
    const set = (name: string, value?: string): unknown => value && sent.set(name.toLowerCase(), [name, value]);
    for (const [name, value] of this.#headers) set(name, value);
    set("traceparent", this.traceparent);
    for (const name in given) set(name, given[name]);
    if (isJson) set("Content-Type", "application/json");
    const jar = Object.entries(cookies ?? {}).map(([name, value]) => `${name}=${value}`);
    if (jar.length > 0) set("Cookie", [sent.get("cookie")?.[1] ?? [], jar].flat().join("; "));
    return [...sent.values()];
  }

  /** Undefined for another origin, which must not get the credentials. */
  sameOrigin(reference: string | null, base = this.location): URL | undefined {
    const url = reference === null ? null : URL.parse(reference, base.href);
    // Behind a proxy that ends TLS, a server takes itself to be on http.
    if (url?.protocol === "http:" && url.host === this.url.host) url.protocol = this.url.protocol;
    return url?.origin === this.url.origin && !url.username && !url.password ? url : undefined;
  }

  /** The JSON-RPC messages in a body or an event, with the secrets taken out. None if it is not JSON. */
  messagesIn(text: string): JsonObject[] {
    const { outbound } = this.#destination;
    let parsed = parseExactJson(text);
    if (parsed !== undefined && outbound.hasSecrets) {
      // Written afresh, a secret has one spelling. Only these two escapes can give it another.
      const plain = /\\[u/]/.test(text) ? JSON.stringify(parsed) : text;
      const redacted = outbound.redact(plain);
      if (redacted !== plain) parsed = parseExactJson(redacted) ?? parsed;
    }
    return withoutNulls((Array.isArray(parsed) ? parsed : [parsed]).filter(isJsonObject));
  }

  /** Throws what a response with an error status means for the request `id`. */
  async fail(response: Response, id = ""): Promise<never> {
    const { status } = response;
    const body = await readErrorBody(response);
    if (status === 401 && this.unauthorized) throw new HttpFailure(this.unauthorized, status, body);
    const lacking = lackingScope(response);
    if (lacking && this.credential?.wantScope) {
      await this.credential.wantScope(lacking);
      throw new HttpFailure(`wants a sign-in with more scopes (HTTP 403). ${this.credential.remedy}`, status, body);
    }
    const failure = new HttpFailure(describeStatus(response, this.hasCredentials), status, body);
    if (status === 401 && /OAuth/.test(failure.message)) throw failure;
    for (const message of this.messagesIn(/^data: ?(.*)$/m.exec(body)?.[1] ?? body)) {
      const isRpc = "jsonrpc" in message || typeof Object(message.error).code === "number";
      if (isRpc) resultIn(message, id, status);
    }
    throw failure;
  }
}

/** An unread body would hold one of the Worker's six connections. */
export function discard(response: Response): void {
  response.body?.cancel().catch(() => undefined);
}

function lackingScope({ status, headers }: Response): string | undefined {
  const challenge = headers.get("WWW-Authenticate") ?? "";
  if (status !== 403 || !/insufficient_scope/i.test(challenge)) return undefined;
  const [, quoted, bare] = /[\s,]scope=(?:"([ !#-~]{1,2000})"|([^\s,"]{1,2000}))/.exec(challenge) ?? [];
  return quoted ?? bare;
}

function keepCookies(cookies: Record<string, string>, { headers }: Response): void {
  for (const line of headers.getSetCookie()) {
    const [, name, value = ""] = /^\s*([\w!#$%&'*+.^`|~-]+)=([ -:<-~]*)/.exec(line) ?? [];
    if (!name) continue;
    delete cookies[name];
    const isCleared = value === "" || /;\s*max-age=(0|-)/i.test(line);
    if (!isCleared && JSON.stringify(cookies).length + line.length < MAX_COOKIE_CHARACTERS) cookies[name] = value;
  }
}
