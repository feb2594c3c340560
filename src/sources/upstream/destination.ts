// Where an upstream is and what is sent to it, from the templates in its declaration.
import type { Env } from "../../platform/env.ts";
import { USER_AGENT } from "../../platform/user-agent.ts";
import type { Context, Credential } from "../../tools/context.ts";
import { credentialNeed, operatorsRemedy } from "../credentials/need.ts";
import { CALLER_VALUES, isCallerValue } from "../declare.ts";
import { CREDENTIAL, fill, isCredentialHeader, isSecret, Outbound, placeholdersIn, splitAddress } from "../outbound.ts";
import type { Upstream } from "./options.ts";

export type Header = [name: string, value: string];

const shared = new WeakMap<Upstream, { env: Env; destination: Destination }>();

/** Without a credential it is the same for every call, so it is worked out once. */
export function destinationOf(upstream: Upstream, env: Env, credential?: Credential): Destination {
  if (credential) return new Destination(upstream, env, credential);
  const known = shared.get(upstream);
  if (known?.env === env) return known.destination;
  const destination = new Destination(upstream, env);
  shared.set(upstream, { env, destination });
  return destination;
}

export class Destination {
  readonly url: URL;
  readonly outbound: Outbound;
  readonly hasCredentials: boolean;
  /** Continues "The upstream server…", for a 401 to a request that lacked the credential which the source takes. */
  readonly signInAdvice?: string;
  readonly #templates: Header[];
  /** Absent where a header depends on the caller. */
  readonly #fixed?: readonly Header[];

  constructor(upstream: Upstream, env: Env, credential?: Credential) {
    const { name, url, service, headers = {}, oauth, withSecrets } = upstream;
    const outbound = new Outbound(withSecrets?.(env) ?? env, service);
    const { base, rest } = splitAddress(url);
    const need = credentialNeed(upstream);
    outbound.credential = credential;
    this.url = new URL(outbound.address(base) + fill(rest, (name) => encodeURIComponent(outbound.secret(name))));
    this.outbound = outbound;
    this.signInAdvice = need && `answers nothing without a credential (HTTP 401). ${operatorsRemedy(name, need)}`;
    this.#templates = Object.entries({ ...headers, ...(oauth && { Authorization: `Bearer {${CREDENTIAL}}` }) }).filter(
      ([, text]) => credential || !placeholdersIn(text).includes(CREDENTIAL),
    );
    const placeholders = this.#templates.flatMap(([, text]) => placeholdersIn(text));
    this.hasCredentials = this.#templates.some(([name]) => isCredentialHeader(name)) || placeholders.some(isSecret);
    if (!credential && !placeholders.some(isCallerValue)) this.#fixed = this.headersFor();
  }

  /** Without `context`, the gateway speaks for itself. */
  headersFor(context?: Context): readonly Header[] {
    if (this.#fixed) return this.#fixed;
    const lookUp = (placeholder: string): string => {
      if (placeholder === CREDENTIAL) return this.outbound.credential?.value ?? "";
      if (!isCallerValue(placeholder)) return this.outbound.secret(placeholder);
      return context ? CALLER_VALUES[placeholder](context) : "";
    };
    return [["User-Agent", USER_AGENT], ...this.#templates.map(([name, text]): Header => [name, fill(text, lookUp)])];
  }
}
