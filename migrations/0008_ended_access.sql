-- Whether the operator put the key into KV themselves. A restore leaves such a key alone.
ALTER TABLE api_keys ADD COLUMN seeded INTEGER NOT NULL DEFAULT 0;
UPDATE api_keys SET seeded = 1 WHERE id IN (SELECT subject FROM audit_log WHERE action = 'key.migrate');
-- Whether it is deleted only because a restored backup did not have it. A backup that has it brings it back.
ALTER TABLE api_keys ADD COLUMN removed INTEGER NOT NULL DEFAULT 0;

-- Stands for the network address that it came from, without revealing it. NULL if that is unknown, or Tally's.
ALTER TABLE access_requests ADD COLUMN sender TEXT;
-- Whether it is told of in a digest, instead of in a Telegram message of its own.
ALTER TABLE access_requests ADD COLUMN digested INTEGER NOT NULL DEFAULT 0;
CREATE INDEX access_requests_by_sender ON access_requests (sender) WHERE status = 'pending';
CREATE INDEX access_requests_notified ON access_requests (digested, created_at) WHERE status = 'pending';
CREATE INDEX access_requests_closed ON access_requests (coalesce(decided_at, expires_at)) WHERE status != 'pending';

-- NULL in a row from before this column, until the cron dates it.
ALTER TABLE form_submissions ADD COLUMN created_at TEXT;
CREATE INDEX form_submissions_by_age ON form_submissions (created_at);
CREATE INDEX key_claims_closed ON key_claims (expires_at) WHERE sealed_key IS NULL;
CREATE INDEX audit_log_by_age ON audit_log (created_at);

-- Each ADMIN_SECRET that the gateway has run with.
CREATE TABLE admin_secrets (
  fingerprint TEXT PRIMARY KEY, -- a signature, which tells two secrets apart and nothing else
  first_seen_at TEXT NOT NULL,
  webhook_registered_at TEXT -- when Telegram was last given the webhook secret that it derives
) STRICT, WITHOUT ROWID;
