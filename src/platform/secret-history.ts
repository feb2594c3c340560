// When each ADMIN_SECRET came into use, and which of them Telegram's webhook was registered under. Telegram does not say.
import type { Settings } from "./settings.ts";
import { fingerprintOf } from "./signing.ts";
import { type Sql, selectRows, sql } from "./sql.ts";
import { isoTime } from "./time.ts";

export interface SecretUse {
  fingerprint: string;
  first_seen_at: string;
  webhook_registered_at: string | null;
}

/** Writes only the first time. */
export async function secretSeenStatement(settings: Settings): Promise<Sql> {
  return sql`INSERT INTO admin_secrets (fingerprint, first_seen_at)
    VALUES (${await fingerprintOf(settings)}, ${isoTime()}) ON CONFLICT DO NOTHING`;
}

export async function webhookRegisteredStatement(settings: Settings): Promise<Sql> {
  return sql`INSERT INTO admin_secrets (fingerprint, first_seen_at, webhook_registered_at)
    VALUES (${await fingerprintOf(settings)}, ${isoTime()}, ${isoTime()})
    ON CONFLICT DO UPDATE SET webhook_registered_at = excluded.webhook_registered_at`;
}

/** The one that the webhook was last registered under comes first, or else the oldest. */
export function readSecretHistory(db: D1Database): Promise<SecretUse[]> {
  return selectRows<SecretUse>(db, sql`SELECT * FROM admin_secrets ORDER BY webhook_registered_at DESC, first_seen_at`);
}
