-- What builders and the operator give the gateway to present to a source. Neither table is in a backup.
CREATE TABLE credentials (
  source TEXT NOT NULL, -- a pack's name
  owner TEXT NOT NULL, -- a builder's id; 'operator'; or 'client', for an OAuth client that was registered by hand
  id TEXT NOT NULL UNIQUE, -- new each time that it is set, and kept through refreshes
  kind TEXT NOT NULL CHECK (kind IN ('value', 'oauth', 'client')),
  origins TEXT NOT NULL, -- JSON: where the source was when it was given, and so the only places that it may go
  sealed TEXT NOT NULL,
  sealed_under TEXT NOT NULL, -- the fingerprint of that ADMIN_SECRET
  refreshes INTEGER NOT NULL DEFAULT 0,
  refreshing_until TEXT, -- the lease of the one request that may spend the refresh token
  wanted_scope TEXT, -- what the source last said that the token lacks, for the next sign-in to ask for
  set_by TEXT NOT NULL,
  set_at TEXT NOT NULL,
  PRIMARY KEY (source, owner)
) STRICT;
CREATE INDEX credentials_by_owner ON credentials (owner);
CREATE INDEX credentials_by_secret ON credentials (sealed_under);

-- OAuth sign-ins to a source that have begun and not ended.
CREATE TABLE credential_sign_ins (
  source TEXT NOT NULL,
  owner TEXT NOT NULL,
  state_hash TEXT NOT NULL UNIQUE,
  holder_hash TEXT NOT NULL, -- of the session, link or cookie of whoever may go on with it
  sealed TEXT NOT NULL,
  expires_at TEXT NOT NULL,
  PRIMARY KEY (source, owner)
) STRICT;
