-- Times are ISO 8601 text in UTC with milliseconds. `seq` orders a table for paging.

CREATE TABLE builders (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  email TEXT NOT NULL UNIQUE, -- lower case
  name TEXT NOT NULL,
  suspended INTEGER NOT NULL DEFAULT 0,
  monthly_budget_cents INTEGER, -- NULL: the MONTHLY_BUDGET_CENTS setting
  monthly_calls INTEGER, -- NULL: no quota
  quota_reached_in TEXT, -- the month in which that quota was last used up
  created_at TEXT NOT NULL
) STRICT;

CREATE TABLE api_keys (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  builder_id TEXT NOT NULL REFERENCES builders (id),
  hash TEXT NOT NULL UNIQUE, -- SHA-256 of the key, in hex
  prefix TEXT NOT NULL,
  status TEXT NOT NULL CHECK (status IN ('active', 'revoked', 'deleted')),
  scopes TEXT NOT NULL, -- JSON
  rate_limit TEXT, -- JSON, or NULL for the default
  expires_at TEXT,
  created_at TEXT NOT NULL,
  last_used_at TEXT,
  revoked_at TEXT,
  replaced_by TEXT,
  lineage TEXT, -- for a key that came from rotations, the key that they started with
  revision INTEGER NOT NULL,
  unsettled_since TEXT -- NULL once the cron has seen KV hold this revision
) STRICT;
CREATE INDEX api_keys_by_builder ON api_keys (builder_id);
CREATE INDEX api_keys_unsettled ON api_keys (unsettled_since) WHERE unsettled_since IS NOT NULL;
CREATE INDEX api_keys_by_last_use ON api_keys (last_used_at) WHERE last_used_at IS NOT NULL;

CREATE TABLE usage (
  seq INTEGER PRIMARY KEY,
  builder_id TEXT NOT NULL,
  day TEXT NOT NULL,
  tool TEXT NOT NULL,
  calls INTEGER NOT NULL, -- includes the next two
  errors INTEGER NOT NULL,
  cached INTEGER NOT NULL,
  UNIQUE (builder_id, day, tool)
) STRICT;
CREATE INDEX usage_by_day ON usage (day);

CREATE TABLE charges (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  builder_id TEXT NOT NULL REFERENCES builders (id),
  key_id TEXT NOT NULL,
  tool TEXT NOT NULL,
  amount_cents INTEGER NOT NULL CHECK (amount_cents >= 0),
  subject_id TEXT, -- what was paid for, such as a business
  subject_name TEXT,
  details TEXT NOT NULL, -- JSON
  once_key TEXT, -- calls with the same key share one charge
  repeats INTEGER NOT NULL DEFAULT 0, -- later calls that this charge covered
  month TEXT NOT NULL,
  created_at TEXT NOT NULL,
  voided_at TEXT,
  void_reason TEXT
) STRICT;
CREATE INDEX charges_by_builder ON charges (builder_id, month);
CREATE INDEX charges_by_month ON charges (month);
CREATE INDEX charges_by_subject ON charges (subject_id) WHERE subject_id IS NOT NULL;
CREATE INDEX charges_by_once_key ON charges (builder_id, once_key, created_at) WHERE once_key IS NOT NULL;

-- The sum of a month's standing charges, so that checking a budget reads one row however many there are.
CREATE TABLE monthly_spend (
  builder_id TEXT NOT NULL,
  month TEXT NOT NULL,
  cents INTEGER NOT NULL,
  PRIMARY KEY (builder_id, month)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER charge_added AFTER INSERT ON charges WHEN NEW.voided_at IS NULL
BEGIN
  INSERT INTO monthly_spend (builder_id, month, cents) VALUES (NEW.builder_id, NEW.month, NEW.amount_cents)
    ON CONFLICT (builder_id, month) DO UPDATE SET cents = cents + excluded.cents;
END;

CREATE TRIGGER charge_voided AFTER UPDATE OF voided_at ON charges WHEN OLD.voided_at IS NULL AND NEW.voided_at IS NOT NULL
BEGIN
  UPDATE monthly_spend SET cents = cents - OLD.amount_cents WHERE builder_id = OLD.builder_id AND month = OLD.month;
END;

CREATE TABLE audit_log (
  seq INTEGER PRIMARY KEY,
  created_at TEXT NOT NULL,
  actor TEXT NOT NULL,
  action TEXT NOT NULL,
  subject TEXT NOT NULL,
  details TEXT NOT NULL -- JSON
) STRICT;
CREATE INDEX audit_log_by_subject ON audit_log (subject);

-- When each cache tag was last invalidated, in epoch milliseconds. Isolates poll it.
CREATE TABLE cache_tags (
  tag TEXT PRIMARY KEY,
  changed_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE pack_migrations (
  pack TEXT NOT NULL,
  name TEXT NOT NULL,
  applied_at TEXT NOT NULL,
  PRIMARY KEY (pack, name)
) STRICT, WITHOUT ROWID;

-- Resource subscriptions of held 2025-era sessions.
CREATE TABLE subscriptions (
  uri TEXT NOT NULL,
  session TEXT NOT NULL,
  key_hash TEXT NOT NULL,
  expires_at TEXT NOT NULL,
  PRIMARY KEY (uri, session)
) STRICT, WITHOUT ROWID;
CREATE INDEX subscriptions_by_session ON subscriptions (session);
CREATE INDEX subscriptions_by_expiry ON subscriptions (expires_at);
