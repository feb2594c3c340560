// Requests to other services: the `{placeholders}` in their declarations, their secrets, and the way out.

import type { Env } from "../platform/env.ts";
import { UnavailableError } from "../platform/errors.ts";
import type { Credential } from "../tools/context.ts";

const PLACEHOLDER = /\{([^{}]+)\}/g;
const FROM_ENV = "env.";
/** In a header, the caller's own credential for the source. */
export const CREDENTIAL = "credential";
/** Anything shorter is too likely to appear in a reply by chance. */
const MIN_SECRET_LENGTH = 8;

/** For a refusal in the other service's words. It is below 500, so that those words stay out of the log. */
export const FAILED_DEPENDENCY = 424;

/** Cloudflare answers a Worker with these in place of a server that it cannot reach. Each continues "The server…". */
export function edgeFault(status: number): string | undefined {
  if (status >= 520 && status <= 524) return "lost the connection, or never took it";
  if (status === 525) return "failed the TLS handshake";
  if (status === 526) return "has a TLS certificate that is not valid";
  return status === 530 ? "has a host name that DNS cannot resolve" : undefined;
}

export function isCredentialHeader(name: string): boolean {
  return /^((proxy-)?authorization|cookie|(x-)?(api|auth|access)[-_]?(key|token))$/i.test(name);
}

export function placeholdersIn(template: string): string[] {
  return [...template.matchAll(PLACEHOLDER)].map(([, name = ""]) => name);
}

export function isFromEnv(placeholder: string): boolean {
  return placeholder.startsWith(FROM_ENV);
}

export function isSecret(placeholder: string): boolean {
  return isFromEnv(placeholder) || placeholder === CREDENTIAL;
}

/** One pass, so that a value which looks like a placeholder stays as it is. */
export function fill(template: string, lookUp: (placeholder: string) => string): string {
  return template.replace(PLACEHOLDER, (_, name: string) => lookUp(name));
}

export function checkHeaders(headers: Record<string, string>): void {
  for (const [name, template] of Object.entries(headers)) {
    if (!/^[\w-]+$/.test(name) || /^(host|content-length)$/i.test(name)) throw new Error(`remove the header "${name}"`);
    if (isCredentialHeader(name) && !placeholdersIn(template).some(isSecret)) {
      throw new Error(`take the ${name} header from a secret, as in "Bearer {env.API_TOKEN}"`);
    }
  }
}

/** Splits a URL template after its host, which is either written out or is a setting. */
export function splitAddress(template: string): { base: string; rest: string } {
  const base = /^(\{env\.\w+\}|https?:\/\/[^/?#{}@\\]+)(?=[/?]|$)/.exec(template)?.[0];
  if (base && (base.startsWith("{") || URL.canParse(base))) return { base, rest: template.slice(base.length) };
  throw new Error("start its URL with a fixed host, as in https://api.example.com/, or with a setting, {env.API_URL}/");
}

/** One call's access to another service. It remembers the secrets it hands out, to keep them out of the reply. */
export class Outbound {
  readonly #env: Env;
  readonly #service?: string;
  readonly #secrets = new Set<string>();
  #credential?: Credential;

  /** `service` names a service binding, to use in place of the internet. */
  constructor(env: Env, service?: string) {
    this.#env = env;
    this.#service = service;
  }

  /** The URL that the `base` of `splitAddress` stands for. */
  address(base: string): string {
    const address = fill(base, (placeholder) => this.#setting(placeholder));
    const url = URL.parse(address);
    if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return address;
    throw new UnavailableError(`${base} must be a URL that starts with https:// or http:// and has no password.`);
  }

  secret(placeholder: string): string {
    return this.#conceal(this.#setting(placeholder));
  }

  get credential(): Credential | undefined {
    return this.#credential;
  }

  set credential(credential: Credential | undefined) {
    this.#credential = credential;
    if (credential) this.#conceal(credential.value);
  }

  #conceal(value: string): string {
    if (value.length >= MIN_SECRET_LENGTH) {
      const inJson = JSON.stringify(value).slice(1, -1);
      this.#secrets.add(value).add(encodeURIComponent(value)).add(inJson).add(inJson.replaceAll("/", "\\/"));
    }
    return value;
  }

  get hasSecrets(): boolean {
    return this.#secrets.size > 0;
  }

  redact(text: string): string {
    return [...this.#secrets].reduce((redacted, secret) => redacted.replaceAll(secret, "[secret]"), text);
  }

  /** It never follows a redirect by itself, which could take the credentials to another host. */
  fetch(url: string | URL, init: RequestInit): Promise<Response> {
    const options = { ...init, redirect: "manual" };
    return this.binding()?.fetch(new Request(url, options)) ?? fetch(url, options);
  }

  binding(): Fetcher | undefined {
    if (this.#service === undefined) return undefined;
    const bound = this.#env[this.#service];
    if (isFetcher(bound)) return bound;
    throw new UnavailableError(`The service binding ${this.#service} is missing. Add it to wrangler.toml.`);
  }

  #setting(placeholder: string): string {
    const name = placeholder.slice(FROM_ENV.length);
    const value = this.#env[name];
    const text = typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
    if (text !== "" && !/[\r\n\0]/.test(text)) return text;
    throw new UnavailableError(`${name} must be set, on one line. The operator can run: wrangler secret put ${name}`);
  }
}

function isFetcher(bound: unknown): bound is Fetcher {
  return typeof Reflect.get(Object(bound), "fetch") === "function";
}
