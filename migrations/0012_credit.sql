ALTER TABLE builders ADD COLUMN billing TEXT CHECK (billing IN ('invoice', 'prepaid')); -- NULL: the DEFAULT_BILLING setting
ALTER TABLE charges ADD COLUMN prepaid INTEGER NOT NULL DEFAULT 0;

-- One row.
CREATE TABLE ledger (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  currency TEXT NOT NULL,
  origin TEXT, -- the gateway's address when credit was last asked for, for emails that the cron writes
  stripe_sweep TEXT -- JSON: how far the cron has read Stripe's events
) STRICT;
INSERT INTO ledger (id, currency) VALUES (1, 'usd');

-- A builder's credit is the sum of their entries, which are never changed.
CREATE TABLE credit_entries (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE, -- follows from what it records, so nothing is recorded twice
  builder_id TEXT NOT NULL REFERENCES builders (id),
  kind TEXT NOT NULL CHECK (kind IN ('payment', 'refund', 'dispute', 'grant', 'charge')),
  amount_cents INTEGER NOT NULL, -- an entry that undoes another has its kind, and the opposite sign
  reference TEXT, -- the id of a charge, or of a Stripe object
  description TEXT NOT NULL,
  created_at TEXT NOT NULL
) STRICT;
CREATE INDEX credit_entries_by_builder ON credit_entries (builder_id);
CREATE INDEX credit_entries_by_reversal ON credit_entries (reference) WHERE kind IN ('refund', 'dispute');

-- Running sums of the entries, so that a reservation reads one row.
CREATE TABLE credit_totals (
  builder_id TEXT NOT NULL,
  kind TEXT NOT NULL,
  cents INTEGER NOT NULL,
  PRIMARY KEY (builder_id, kind)
) STRICT, WITHOUT ROWID;

-- The balance below which a builder is warned. Each top-up or grant sets it, and the warning removes it.
CREATE TABLE low_balance_marks (
  builder_id TEXT PRIMARY KEY,
  cents INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

-- Entries that took a balance low or below zero, until their message is queued.
CREATE TABLE credit_alerts (
  entry_id TEXT NOT NULL,
  kind TEXT NOT NULL CHECK (kind IN ('low', 'negative')),
  builder_id TEXT NOT NULL,
  PRIMARY KEY (entry_id, kind)
) STRICT, WITHOUT ROWID;

-- The Checkout sessions that this gateway made. No other gives credit.
CREATE TABLE top_ups (
  id TEXT PRIMARY KEY,
  session_id TEXT NOT NULL UNIQUE,
  builder_id TEXT NOT NULL REFERENCES builders (id),
  amount_cents INTEGER NOT NULL,
  status TEXT NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'processing', 'paid', 'expired')),
  payment_intent TEXT,
  created_at TEXT NOT NULL,
  checked_at TEXT NOT NULL
) STRICT;
CREATE INDEX top_ups_by_builder ON top_ups (builder_id, created_at);
CREATE INDEX top_ups_by_payment ON top_ups (payment_intent) WHERE payment_intent IS NOT NULL;
CREATE INDEX top_ups_unfinished ON top_ups (checked_at) WHERE status IN ('open', 'processing');

-- Refunds and disputes as last known. They can be heard of before their payment, so none is told from another sale's at once.
CREATE TABLE stripe_reversals (
  id TEXT PRIMARY KEY,
  kind TEXT NOT NULL CHECK (kind IN ('refund', 'dispute')),
  payment_intent TEXT NOT NULL,
  taken_cents INTEGER NOT NULL, -- 0 once a refund has failed or a dispute is won
  events INTEGER NOT NULL DEFAULT 0, -- for a dispute, how many have been heard
  events_checked INTEGER NOT NULL DEFAULT 0, -- and how many had been when it was last read from Stripe
  prune_at TEXT -- NULL once its payment is known to be a top-up
) STRICT;
CREATE INDEX stripe_reversals_by_payment ON stripe_reversals (payment_intent);
CREATE INDEX stripe_reversals_unchecked ON stripe_reversals (id) WHERE events > events_checked AND prune_at IS NULL;
CREATE INDEX stripe_reversals_to_prune ON stripe_reversals (prune_at) WHERE prune_at IS NOT NULL;

CREATE TRIGGER currency_is_fixed BEFORE UPDATE OF currency ON ledger
WHEN EXISTS (SELECT 1 FROM charges) OR EXISTS (SELECT 1 FROM credit_entries) OR EXISTS (SELECT 1 FROM top_ups)
BEGIN
  SELECT RAISE(ABORT, 'the ledger is in another currency');
END;

CREATE TRIGGER credit_entry_is_fixed BEFORE UPDATE ON credit_entries
BEGIN
  SELECT RAISE(ABORT, 'credit entries are append-only');
END;

CREATE TRIGGER credit_entry_stays BEFORE DELETE ON credit_entries
BEGIN
  SELECT RAISE(ABORT, 'credit entries are append-only');
END;

-- A balance is low under a fifth of what the last top-up left, or when it would not pay for the last call again.
CREATE TRIGGER credit_entry_added AFTER INSERT ON credit_entries
BEGIN
  INSERT INTO credit_totals (builder_id, kind, cents) VALUES (NEW.builder_id, NEW.kind, NEW.amount_cents)
    ON CONFLICT (builder_id, kind) DO UPDATE SET cents = cents + excluded.cents;
  INSERT INTO low_balance_marks (builder_id, cents)
    SELECT NEW.builder_id, (SELECT sum(cents) / 5 FROM credit_totals WHERE builder_id = NEW.builder_id)
    WHERE NEW.kind IN ('payment', 'grant') AND NEW.amount_cents > 0
    ON CONFLICT (builder_id) DO UPDATE SET cents = excluded.cents;
  INSERT INTO credit_alerts (entry_id, kind, builder_id)
    SELECT NEW.id, 'low', builder_id FROM low_balance_marks m WHERE builder_id = NEW.builder_id AND NEW.amount_cents < 0
      AND (SELECT sum(cents) FROM credit_totals WHERE builder_id = NEW.builder_id)
        < max(m.cents, -NEW.amount_cents * (NEW.kind = 'charge'));
  DELETE FROM low_balance_marks WHERE builder_id = NEW.builder_id
    AND EXISTS (SELECT 1 FROM credit_alerts WHERE entry_id = NEW.id AND kind = 'low');
  INSERT INTO credit_alerts (entry_id, kind, builder_id)
    SELECT NEW.id, 'negative', NEW.builder_id
    WHERE (SELECT sum(cents) FROM credit_totals WHERE builder_id = NEW.builder_id) BETWEEN NEW.amount_cents AND -1;
END;

CREATE TRIGGER prepaid_charge_added AFTER INSERT ON charges
WHEN NEW.prepaid AND NEW.amount_cents > 0 AND NEW.voided_at IS NULL AND NEW.hold IS NULL
BEGIN
  INSERT INTO credit_entries (id, builder_id, kind, amount_cents, reference, description, created_at)
    VALUES (NEW.id, NEW.builder_id, 'charge', -NEW.amount_cents, NEW.id, NEW.tool, NEW.created_at);
END;

CREATE TRIGGER prepaid_charge_kept AFTER UPDATE OF hold ON charges
WHEN NEW.prepaid AND NEW.amount_cents > 0 AND OLD.hold IS NOT NULL AND NEW.hold IS NULL AND NEW.voided_at IS NULL
BEGIN
  INSERT INTO credit_entries (id, builder_id, kind, amount_cents, reference, description, created_at)
    VALUES (NEW.id, NEW.builder_id, 'charge', -NEW.amount_cents, NEW.id, NEW.tool, NEW.created_at);
END;

CREATE TRIGGER prepaid_charge_voided AFTER UPDATE OF voided_at ON charges
WHEN NEW.prepaid AND NEW.amount_cents > 0 AND OLD.voided_at IS NULL AND NEW.voided_at IS NOT NULL AND OLD.hold IS NULL
BEGIN
  INSERT INTO credit_entries (id, builder_id, kind, amount_cents, reference, description, created_at)
    VALUES (NEW.id || ':void', NEW.builder_id, 'charge', NEW.amount_cents, NEW.id, 'Voided: ' || NEW.tool, NEW.voided_at);
END;
