// The provider keeps a grant's newest refresh token in the grant's KV record, so of two processes that refresh at once,
// one would be signed out. Here each token has a row in D1, and a request sees the grant as if its own were the newest.
import * as z from "zod";
import type { Runtime } from "../../platform/runtime.ts";
import { selectRow, sql, transact } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";
import { GRANT, GRANT_IDLE_MS, ProviderStore } from "./store.ts";

/** How long a refresh token goes on working after its first use. */
const REUSE_MS = MINUTE_MS;
/** Each repeat leaves a token that may never be used. Past this many in one grant, the oldest goes. */
const MAX_UNSPENT = 20;
/** A spent token's row outlasts any copy of the KV record that still names it as the newest. */
const KEEP_SPENT_MS = 60 * MINUTE_MS;

const storedGrant = z.looseObject({
  id: z.string(),
  refreshTokenId: z.string().optional(),
  refreshTokenWrappedKey: z.string().optional(),
  previousRefreshTokenId: z.string().optional(),
  previousRefreshTokenWrappedKey: z.string().optional(),
});

/** The provider's storage during one request that presents a refresh token. */
export class RefreshStore extends ProviderStore {
  readonly #db: D1Database;
  readonly #tokenId: string;

  constructor(runtime: Runtime, tokenId: string) {
    super(runtime);
    this.#db = runtime.db;
    this.#tokenId = tokenId;
  }

  override async get(name: string, options?: { type?: string }): Promise<unknown> {
    const stored = await super.get(name, options);
    const grant = name.startsWith(GRANT) ? storedGrant.safeParse(stored).data : undefined;
    if (!grant) return stored;
    // After KV, and `put` writes in the other order, so a token that has left the record is always found here.
    const token = await selectRow<{ wrapped_key: string; expires_at: string }>(
      this.#db,
      sql`SELECT wrapped_key, expires_at FROM oauth_refresh_tokens WHERE id = ${this.#tokenId} AND grant_id = ${grant.id}`,
    );
    // The token that a code was redeemed for has no row until it is used.
    if (!token) return grant;
    return {
      ...grant,
      refreshTokenId: token.expires_at > isoTime() ? this.#tokenId : undefined,
      refreshTokenWrappedKey: token.wrapped_key,
      previousRefreshTokenId: undefined,
    };
  }

  override async put(name: string, value: string, options?: KVNamespacePutOptions): Promise<void> {
    if (!name.startsWith(GRANT)) return super.put(name, value, options);
    const { previousRefreshTokenId, previousRefreshTokenWrappedKey, ...grant } = storedGrant.parse(JSON.parse(value));
    const expiresAt = isoTime(Date.now() + GRANT_IDLE_MS);
    await transact(this.#db, [
      sql`INSERT INTO oauth_refresh_tokens (id, grant_id, wrapped_key, expires_at) VALUES
        (${previousRefreshTokenId}, ${grant.id}, ${previousRefreshTokenWrappedKey}, ${expiresAt}),
        (${grant.refreshTokenId}, ${grant.id}, ${grant.refreshTokenWrappedKey}, ${expiresAt})
        ON CONFLICT (id) DO NOTHING`,
    ]);
    await super.put(name, JSON.stringify(grant), options);
  }

  /** Starts the token's last minute. Called once its successor is stored, so that a failed refresh spends nothing. */
  async spend(): Promise<void> {
    const now = Date.now();
    await transact(this.#db, [
      sql`UPDATE oauth_refresh_tokens SET spent = 1, expires_at = ${isoTime(now + REUSE_MS)}
        WHERE id = ${this.#tokenId} AND NOT spent`,
      sql`DELETE FROM oauth_refresh_tokens WHERE rowid IN (
        SELECT rowid FROM oauth_refresh_tokens
        WHERE NOT spent AND grant_id = (SELECT grant_id FROM oauth_refresh_tokens WHERE id = ${this.#tokenId})
        ORDER BY rowid DESC LIMIT -1 OFFSET ${MAX_UNSPENT})`,
      sql`DELETE FROM oauth_refresh_tokens WHERE expires_at <= ${isoTime(now - KEEP_SPENT_MS)}`,
    ]);
  }
}
