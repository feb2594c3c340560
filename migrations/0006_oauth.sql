-- OAuth clients that registered themselves. Anyone may, so they stay out of KV, whose writes are scarce.
CREATE TABLE oauth_clients (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  registration TEXT NOT NULL, -- JSON, as the provider wrote it; a secret appears only as its hash
  approved INTEGER NOT NULL DEFAULT 0, -- whether any builder has allowed this client
  expires_at TEXT NOT NULL
) STRICT;
CREATE INDEX oauth_clients_unapproved ON oauth_clients (seq) WHERE NOT approved;
CREATE INDEX oauth_clients_by_expiry ON oauth_clients (expires_at);
