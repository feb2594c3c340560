import * as z from "zod";
import { binding, type Env } from "./env.ts";
import { asQuotaError, describeIssues, UnavailableError } from "./errors.ts";
import { parseJson } from "./json.ts";
import { MINUTE_MS, SECOND_MS } from "./time.ts";

/** With a margin: a write usually shows everywhere within a minute. */
export const KV_LAG_MS = 2 * MINUTE_MS;
const MAX_KEY_BYTES = 512;
const MAX_VALUE_BYTES = 25 * 1024 * 1024;
const MIN_TTL_SECONDS = 60;
/** The shortest time for which KV lets a location cache a read, whether it found a value or not. */
const READ_CACHE_SECONDS = 30;
/** KV takes one write a second to a key. */
const REWRITE_DELAY_MS = 1100;

const encoder = new TextEncoder();

type Namespace = "API_KEYS" | "SESSION_STORE" | "RESULT_CACHE" | "OAUTH_KV";

interface TableDefinition<Value> {
  namespace: Namespace;
  prefix: string;
  /** Stored as `v` beside the value's fields. Absent for entries that something else wrote. */
  version?: number;
  schema: z.ZodType<Value>;
}

interface KvPage {
  ids: string[];
  /** By id, in milliseconds. */
  expiries: Map<string, number | undefined>;
  cursor?: string;
}

/** The one way to KV: entries under a prefix, validated when read. Every failure is an `UnavailableError`. */
export class KvTable<Value extends object> {
  readonly #definition: TableDefinition<Value>;
  readonly #stored: z.ZodType<Value>;

  constructor(definition: TableDefinition<Value>) {
    const { version, schema } = definition;
    this.#definition = definition;
    this.#stored =
      version === undefined
        ? schema
        : z
            .looseObject({ v: z.literal(version) })
            .transform((stored): unknown => stored)
            .pipe(schema);
  }

  async get(env: Env, id: string): Promise<Value | undefined> {
    if (!this.#fits(id)) return undefined;
    const text = await useKv(env, this.#definition.namespace, (kv) =>
      kv.get(this.#definition.prefix + id, { cacheTtl: READ_CACHE_SECONDS }),
    );
    if (text === null) return undefined;
    // A value that was put from a file may start with a byte order mark.
    const value = parseJson(text.trimStart());
    const parsed = this.#stored.safeParse(value);
    if (parsed.success) return parsed.data;
    const reason = value === undefined ? "its value is not JSON" : describeIssues(parsed.error);
    throw new UnreadableEntryError(this.#definition.namespace, reason);
  }

  /** An entry outlives a TTL shorter than a minute, so a value that must end sooner has to carry its own time. */
  async put(env: Env, id: string, value: Value, ttlSeconds?: number): Promise<void> {
    const text = JSON.stringify({ v: this.#definition.version, ...value });
    if (!this.#fits(id)) throw new RangeError(`A KV key is limited to ${MAX_KEY_BYTES} bytes.`);
    if (encoder.encode(text).length > MAX_VALUE_BYTES) throw new RangeError("A KV value is limited to 25 MiB.");
    const expirationTtl = ttlSeconds === undefined ? undefined : Math.max(MIN_TTL_SECONDS, Math.ceil(ttlSeconds));
    await writeKv(env, this.#definition.namespace, (kv) =>
      kv.put(this.#definition.prefix + id, text, { expirationTtl }),
    );
  }

  async delete(env: Env, id: string): Promise<void> {
    if (this.#fits(id)) await writeKv(env, this.#definition.namespace, (kv) => kv.delete(this.#definition.prefix + id));
  }

  async list(env: Env, limit: number, cursor?: string): Promise<KvPage> {
    return this.#list(env, "", limit, cursor);
  }

  /** When KV will drop an entry, in milliseconds. Only a listing tells, and the free plan has 1,000 of those a day. */
  async expiryOf(env: Env, id: string): Promise<number | undefined> {
    return (await this.#list(env, id, 1)).expiries.get(id);
  }

  async #list(env: Env, startingWith: string, limit: number, cursor?: string): Promise<KvPage> {
    const { namespace, prefix } = this.#definition;
    const page = await useKv(env, namespace, (kv) => kv.list({ prefix: prefix + startingWith, limit, cursor }));
    const expiries = new Map(
      page.keys.map(({ name, expiration }) => [name.slice(prefix.length), expiration && expiration * SECOND_MS]),
    );
    return { ids: [...expiries.keys()], expiries, cursor: page.list_complete ? undefined : page.cursor };
  }

  #fits(id: string): boolean {
    return fitsKvKey(this.#definition.prefix + id);
  }
}

export function fitsKvKey(name: string): boolean {
  return encoder.encode(name).length <= MAX_KEY_BYTES;
}

export function writeKv(env: Env, namespace: Namespace, write: (kv: KVNamespace) => Promise<void>): Promise<void> {
  return useKv(env, namespace, (kv) =>
    write(kv).catch(async (error: unknown) => {
      if (!String(error).includes("429") || asQuotaError(error)) throw error;
      await scheduler.wait(REWRITE_DELAY_MS);
      return write(kv);
    }),
  );
}

export async function useKv<T>(env: Env, namespace: Namespace, operation: (kv: KVNamespace) => Promise<T>): Promise<T> {
  const kv = binding(env, namespace);
  try {
    return await operation(kv);
  } catch (error) {
    throw (
      asQuotaError(error) ?? new UnavailableError(`The ${namespace} store is unavailable. Try again shortly.`, error)
    );
  }
}

/** The store answered, but with something damaged or of another version. */
export class UnreadableEntryError extends UnavailableError {
  /** What is wrong with the value, without quoting it. */
  readonly reason: string;

  constructor(namespace: Namespace, reason: string) {
    super(`${namespace} holds an entry that this version cannot read.`);
    this.reason = reason;
  }
}
