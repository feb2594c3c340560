import { UnavailableError } from "./errors.ts";

/** Any binding may be missing from a misconfigured deployment, so each is reached through `binding`. */
export interface Bindings {
  DB: D1Database;
  API_KEYS: KVNamespace;
  SESSION_STORE: KVNamespace;
  ASSET_BUCKET: R2Bucket;
  /** Optional. Lets isolates share the results of tools that ask for it. */
  RESULT_CACHE: KVNamespace;
  /** Optional. Holds OAuth grants, which otherwise go in SESSION_STORE. */
  OAUTH_KV: KVNamespace;
  METER: DurableObjectNamespace;
  /** Only for a gateway that holds streams. */
  RELAY: DurableObjectNamespace;
  REQUEST_LIMITER: RateLimit;
  /** Optional. Lets a deploy tell its own version from the one before. */
  CF_VERSION_METADATA: WorkerVersionMetadata;
}

/** The Worker's environment: the gateway's bindings, its settings, and whatever an operator adds for their packs. */
export type Env = Partial<Bindings> & Cloudflare.Env & Record<string, unknown>;

export function binding<Name extends keyof Bindings>(env: Partial<Bindings>, name: Name): Bindings[Name] {
  const bound = env[name];
  if (!bound) throw new UnavailableError(`The ${name} binding is missing. Add it to wrangler.toml.`);
  return bound;
}
