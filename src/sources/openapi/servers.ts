// Where each operation is sent. The operator's credentials were meant for one host, so nothing goes to another.
import type { Parts } from "../http/endpoint.ts";
import type { CompiledApi, OperationRecord } from "./record.ts";

/** Stands for the unknown host of a relative server. */
const NOWHERE = "https://relative.invalid";

type Described = Pick<CompiledApi, "server" | "operations">;

export interface Destination extends Pick<Parts, "rebase"> {
  /** A URL or a template of one, with no slash at its end. */
  base: string;
}

/** An operation is on a host that the operator's credentials were not meant for. */
export class OtherServerError extends Error {
  readonly server: string;

  constructor(server: string) {
    super(`it is on another server, ${server}; declare it apart, with allow and that baseUrl`);
    this.server = server;
  }
}

export class NoAddressError extends Error {
  /** What the base URL must end with. It may be empty. */
  readonly path: string;

  constructor(path: string) {
    super(`the document names no full address; give baseUrl${path && `, and end it with ${path}`}`);
    this.path = path;
  }
}

export class Servers {
  /** The operator's `baseUrl`, or else the document's server. */
  readonly base: string;
  readonly #hasBaseUrl: boolean;
  /** The server of the document that `base` stands for. */
  readonly #home: URL;

  /** `isSelection` says that the operator picked these operations. Throws an error whose message names the remedy. */
  constructor(api: Described, baseUrl: string | undefined, isSelection: boolean) {
    const home = homeOf(api, baseUrl, isSelection);
    if (baseUrl === undefined && !isAddress(home)) throw new NoAddressError(decodeURI(pathOf(parsed(home))));
    this.base = withoutSlash(baseUrl ?? home ?? "");
    this.#hasBaseUrl = baseUrl !== undefined;
    this.#home = parsed(home);
  }

  /** Throws an error that says why the operation cannot be a tool. */
  of({ server }: OperationRecord): Destination {
    if (server === undefined) return { base: this.base };
    const own = parsed(server, this.#home.origin);
    if (own.origin !== this.#home.origin) {
      if (this.#hasBaseUrl && isAddress(server) && URL.parse(this.base)?.origin === own.origin)
        return { base: withoutSlash(server) };
      throw new OtherServerError(server);
    }
    const [from, to] = [pathOf(this.#home), pathOf(own)];
    if (from === to) return { base: this.base };
    if (/%7B/.test(to)) throw new Error(`its server, ${server}, has a variable with no value`);
    return { base: this.base, rebase: (basePath) => rebased(basePath, from, to) };
  }
}

/** The document's server, unless it has none or the operator declares only another host's operations and gives that host. */
function homeOf(
  { server, operations }: Described,
  baseUrl: string | undefined,
  isSelection: boolean,
): string | undefined {
  const own = operations.map((operation) => operation.server).find((url) => parsed(url).origin !== NOWHERE);
  if (own === undefined) return server;
  const { origin } = parsed(own);
  const isShared = operations.every((operation) => parsed(operation.server).origin === origin);
  if (server === undefined) return isShared || baseUrl !== undefined ? own : undefined;
  const isOtherHost = baseUrl !== undefined && ![origin, URL.parse(baseUrl)?.origin].includes(parsed(server).origin);
  return isShared && isSelection && isOtherHost ? own : server;
}

/** `basePath` stands for `from`. What stands for `to`? A proxy's prefix is kept where it can be told apart. */
function rebased(basePath: string, from: string, to: string): string {
  if (basePath.endsWith(to) && to.length > from.length) return basePath;
  if (basePath.endsWith(from)) return basePath.slice(0, basePath.length - from.length) + to;
  return to.startsWith(`${from}/`) && basePath !== "" ? basePath + to.slice(from.length) : to;
}

/** The document is someone else's, so it must not be able to name a secret. */
function isAddress(server: string | undefined): server is string {
  return server !== undefined && /^https?:\/\/[^{}?]+$/.test(server);
}

function parsed(server = "", origin = NOWHERE): URL {
  // A variable with no value may stand for a scheme, a host or a port, where a URL allows no braces.
  const named = server
    .replace(/^\{[^{}]+\}(?=:\/\/)/, "https")
    .replace(/^\{(\w+)\}/, "https://$1.invalid")
    .replace(
      /^(\w+:\/\/)([^/]*)/,
      (_, scheme: string, host: string) => scheme + host.replace(/:\{.*/, "").replace(/[{}]/g, "-"),
    );
  return URL.parse(named, origin) ?? new URL("https://unreadable.invalid");
}

function pathOf({ pathname }: URL): string {
  return withoutSlash(pathname);
}

function withoutSlash(url: string): string {
  return url.replace(/\/+$/, "");
}
