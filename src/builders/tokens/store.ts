// The storage that the provider sees as OAUTH_KV. Its keys start with `client:`, `grant:`, `token:` or
// `client-assertion-jti:`, none of which the sessions in the same namespace use.
import { fitsKvKey, useKv, writeKv } from "../../platform/kv.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { DAY_MS, SECOND_MS } from "../../platform/time.ts";
import { knownTokens } from "./access-token.ts";
import { findRegistration, saveRegistration } from "./clients.ts";

/** A grant ends when it has gone this long without a refresh. */
export const GRANT_IDLE_MS = 30 * DAY_MS;

const CLIENT = "client:";
export const GRANT = "grant:";
/**
 * KV lags, so a refresh elsewhere can write an ended grant back, and ending a grant can miss its newest token. A
 * tombstone under a key of its own outlasts both.
 */
const TOMBSTONE = "ended-";
const TOMBSTONE_SECONDS = (GRANT_IDLE_MS + DAY_MS) / SECOND_MS;

export class ProviderStore {
  readonly #runtime: Runtime;
  readonly #namespace: "OAUTH_KV" | "SESSION_STORE";

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#namespace = runtime.env.OAUTH_KV ? "OAUTH_KV" : "SESSION_STORE";
  }

  /** Takes what `grantNamedBy` returns. */
  async hasGrant(grant: string): Promise<boolean> {
    return (await this.get(GRANT + grant)) !== null;
  }

  async get(name: string, options?: { type?: string }): Promise<unknown> {
    const text = await this.#text(name);
    return text !== null && options?.type === "json" ? JSON.parse(text) : text;
  }

  put(name: string, value: string, options?: KVNamespacePutOptions): Promise<void> {
    if (name.startsWith(CLIENT)) return saveRegistration(this.#runtime.db, name.slice(CLIENT.length), value);
    return writeKv(this.#runtime.env, this.#namespace, (kv) => kv.put(name, value, options));
  }

  async delete(name: string): Promise<void> {
    if (name.startsWith(GRANT)) await this.put(TOMBSTONE + name, "1", { expirationTtl: TOMBSTONE_SECONDS });
    await writeKv(this.#runtime.env, this.#namespace, (kv) => kv.delete(name));
    knownTokens(this.#runtime).clear();
  }

  list(options: KVNamespaceListOptions): Promise<KVNamespaceListResult<unknown>> {
    return useKv(this.#runtime.env, this.#namespace, (kv) => kv.list(options));
  }

  async #text(name: string): Promise<string | null> {
    if (name.startsWith(CLIENT)) return (await findRegistration(this.#runtime.db, name.slice(CLIENT.length))) ?? null;
    const [text, tombstone] = await Promise.all([
      this.#read(name),
      name.startsWith(GRANT) ? this.#read(TOMBSTONE + name) : null,
    ]);
    return tombstone === null ? text : null;
  }

  async #read(name: string): Promise<string | null> {
    return fitsKvKey(name) ? useKv(this.#runtime.env, this.#namespace, (kv) => kv.get(name)) : null;
  }
}
