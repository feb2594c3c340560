-- Builders who are signed in at /account. An id opens nothing without the cookie's signature.
CREATE TABLE account_sessions (
  id TEXT PRIMARY KEY,
  builder_id TEXT NOT NULL,
  key_id TEXT, -- the key that opened it, or NULL for an emailed link
  expires_at TEXT NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX account_sessions_by_expiry ON account_sessions (expires_at);

-- Emailed sign-in links that have not been used.
CREATE TABLE account_links (
  hash TEXT PRIMARY KEY, -- SHA-256 of the token, in hex
  builder_id TEXT NOT NULL,
  expires_at TEXT NOT NULL
) STRICT, WITHOUT ROWID;
CREATE INDEX account_links_by_builder ON account_links (builder_id);
