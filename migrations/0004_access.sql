CREATE TABLE access_requests (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  email TEXT NOT NULL, -- lower case
  name TEXT NOT NULL,
  building TEXT NOT NULL,
  source TEXT NOT NULL,
  status TEXT NOT NULL CHECK (status IN ('pending', 'approved', 'denied', 'expired')),
  created_at TEXT NOT NULL,
  expires_at TEXT NOT NULL,
  decided_at TEXT,
  decided_by TEXT,
  decision_id TEXT, -- tells the transaction that decided from those that came too late
  key_id TEXT,
  email_id TEXT, -- the outbox row that delivers the key
  shown_outcome TEXT -- what its Telegram message says of the outcome so far; NULL when there is nothing more to say
) STRICT;
CREATE UNIQUE INDEX access_requests_one_pending ON access_requests (email) WHERE status = 'pending';
CREATE INDEX access_requests_by_email ON access_requests (email);
CREATE INDEX access_requests_by_expiry ON access_requests (expires_at) WHERE status = 'pending';
CREATE INDEX access_requests_showing ON access_requests (seq) WHERE shown_outcome IS NOT NULL;

-- Every Tally submission that was taken. Its signature has no timestamp, so only this stops a replay.
CREATE TABLE form_submissions (
  id TEXT NOT NULL,
  email TEXT NOT NULL,
  PRIMARY KEY (id, email)
) STRICT, WITHOUT ROWID;

-- Keys that wait behind a claim link.
CREATE TABLE key_claims (
  key_id TEXT PRIMARY KEY,
  sealed_key TEXT, -- NULL once claimed or expired
  expires_at TEXT NOT NULL,
  claim_id TEXT -- tells the request that claimed from those that came too late
) STRICT, WITHOUT ROWID;
CREATE INDEX key_claims_waiting ON key_claims (expires_at) WHERE sealed_key IS NOT NULL;

CREATE TABLE outbox (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  channel TEXT NOT NULL CHECK (channel IN ('email', 'telegram')),
  kind TEXT NOT NULL,
  about TEXT, -- the id of the request, charge or builder that it concerns
  recipient TEXT, -- NULL: the operator's chat
  summary TEXT NOT NULL, -- for the operator, so never secret
  payload TEXT, -- JSON; NULL once sent or dropped
  sealed INTEGER NOT NULL, -- whether the payload is encrypted
  routine INTEGER NOT NULL, -- routine messages wait for all others
  status TEXT NOT NULL DEFAULT 'pending' CHECK (status IN ('pending', 'sent', 'failed', 'dropped')),
  attempts INTEGER NOT NULL DEFAULT 0,
  unanswered INTEGER NOT NULL DEFAULT 0, -- attempts that were never refused, so may have been delivered
  next_attempt_at TEXT NOT NULL,
  lease TEXT, -- held by the one sender that is working on it
  leased_until TEXT,
  last_error TEXT,
  receipt TEXT, -- the service's id for the message
  created_at TEXT NOT NULL,
  expires_at TEXT,
  sent_at TEXT
) STRICT;
CREATE INDEX outbox_due ON outbox (channel, routine, next_attempt_at) WHERE status = 'pending';
CREATE INDEX outbox_by_status ON outbox (status, created_at);
CREATE INDEX outbox_by_about ON outbox (about);
CREATE INDEX outbox_by_lease ON outbox (lease) WHERE lease IS NOT NULL;
CREATE INDEX outbox_by_expiry ON outbox (expires_at) WHERE payload IS NOT NULL AND expires_at IS NOT NULL;

-- What Telegram has said about the chat that TELEGRAM_CHAT_ID names.
CREATE TABLE telegram_chats (
  configured_id TEXT PRIMARY KEY,
  moved_to TEXT, -- its id since it became a supergroup
  quiet_until TEXT -- the end of the last retry_after
) STRICT, WITHOUT ROWID;
