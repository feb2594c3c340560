-- OAuth refresh tokens. A grant in KV has room for one, but two processes that refresh at once each get their own.
CREATE TABLE oauth_refresh_tokens (
  id TEXT PRIMARY KEY, -- the token's SHA-256
  grant_id TEXT NOT NULL,
  wrapped_key TEXT NOT NULL, -- the grant's encryption key, which only the token itself unwraps
  spent INTEGER NOT NULL DEFAULT 0,
  expires_at TEXT NOT NULL
) STRICT;
CREATE INDEX oauth_refresh_tokens_unspent ON oauth_refresh_tokens (grant_id) WHERE NOT spent;
CREATE INDEX oauth_refresh_tokens_by_expiry ON oauth_refresh_tokens (expires_at);
