-- NULL for a charge that is final. The others are in no total: 'held' while its call runs, and 'in_doubt' when nobody
-- knows whether its write took effect.
ALTER TABLE charges ADD COLUMN hold TEXT CHECK (hold IN ('held', 'in_doubt'));
CREATE INDEX charges_open ON charges (builder_id) WHERE hold IS NOT NULL AND voided_at IS NULL;

-- Which calls depend on which charges. A charge that is not final takes its share of the budget while it has a row here.
CREATE TABLE holds (
  call TEXT NOT NULL, -- one attempt, so a retry has another
  charge_id TEXT NOT NULL,
  writes INTEGER NOT NULL, -- whether the call can have an effect
  expires_at TEXT NOT NULL,
  PRIMARY KEY (charge_id, call)
) STRICT, WITHOUT ROWID;
CREATE INDEX holds_by_call ON holds (call);

-- Paid calls that came with an idempotency key.
CREATE TABLE idempotent_calls (
  id TEXT PRIMARY KEY, -- SHA-256 of the builder, the tool, the key and the request
  call TEXT NOT NULL, -- the attempt that runs it
  scopes TEXT NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('running', 'done', 'in_doubt')),
  charge_id TEXT, -- for a call in doubt
  result TEXT, -- sealed; NULL if it was too large
  expires_at TEXT NOT NULL
) STRICT;
CREATE INDEX idempotent_calls_by_expiry ON idempotent_calls (expires_at);

-- Charges that the operator has not been told of yet.
CREATE TABLE charge_digest (
  builder_id TEXT NOT NULL,
  tool TEXT NOT NULL,
  status TEXT NOT NULL,
  charges INTEGER NOT NULL,
  cents INTEGER NOT NULL,
  PRIMARY KEY (builder_id, tool, status)
) STRICT, WITHOUT ROWID;

DROP TRIGGER charge_added;
DROP TRIGGER charge_voided;

CREATE TRIGGER charge_added AFTER INSERT ON charges WHEN NEW.voided_at IS NULL AND NEW.hold IS NULL
BEGIN
  INSERT INTO monthly_spend (builder_id, month, cents) VALUES (NEW.builder_id, NEW.month, NEW.amount_cents)
    ON CONFLICT (builder_id, month) DO UPDATE SET cents = cents + excluded.cents;
END;

CREATE TRIGGER charge_kept AFTER UPDATE OF hold ON charges
WHEN OLD.hold IS NOT NULL AND NEW.hold IS NULL AND NEW.voided_at IS NULL
BEGIN
  INSERT INTO monthly_spend (builder_id, month, cents) VALUES (NEW.builder_id, NEW.month, NEW.amount_cents)
    ON CONFLICT (builder_id, month) DO UPDATE SET cents = cents + excluded.cents;
END;

CREATE TRIGGER charge_voided AFTER UPDATE OF voided_at ON charges
WHEN OLD.voided_at IS NULL AND NEW.voided_at IS NOT NULL AND OLD.hold IS NULL
BEGIN
  UPDATE monthly_spend SET cents = cents - OLD.amount_cents WHERE builder_id = OLD.builder_id AND month = OLD.month;
END;

CREATE TRIGGER hold_ended AFTER UPDATE OF hold ON charges WHEN NEW.hold IS NOT OLD.hold AND NEW.voided_at IS NULL
BEGIN
  INSERT INTO charge_digest (builder_id, tool, status, charges, cents)
    VALUES (NEW.builder_id, NEW.tool, coalesce(NEW.hold, 'charged'), 1, NEW.amount_cents)
    ON CONFLICT (builder_id, tool, status) DO UPDATE SET charges = charges + 1, cents = cents + excluded.cents;
END;
