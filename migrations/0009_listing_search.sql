-- The key of `areas`. It is shown, and can be searched for, only while that table has it.
ALTER TABLE listings ADD COLUMN area TEXT;
-- The centre of the business's cell, never its own position.
ALTER TABLE listings ADD COLUMN latitude REAL;
ALTER TABLE listings ADD COLUMN longitude REAL;
-- Names the rules and settings that the listing was published under. NULL for a listing of 0.1.0.
ALTER TABLE listings ADD COLUMN edition TEXT;

-- The areas that enough businesses share to be shown.
CREATE TABLE areas (
  term TEXT PRIMARY KEY,
  key TEXT NOT NULL,
  name TEXT NOT NULL,
  city_key TEXT NOT NULL REFERENCES cities (key)
) STRICT, WITHOUT ROWID;
CREATE INDEX areas_by_key ON areas (key);

-- Publishing now counts a whole batch's terms at once, which writes far fewer rows than counting each listing's.
-- A Worker of 0.1.0, which runs until the next is deployed, still has its listings counted here.
DROP TRIGGER listing_added;
CREATE TRIGGER listing_counted AFTER INSERT ON listings WHEN NEW.edition IS NULL
BEGIN
  INSERT INTO term_counts (shelf, term, listings) SELECT NEW.shelf, value, 1 FROM json_each(NEW.terms) WHERE true
    ON CONFLICT (shelf, term) DO UPDATE SET listings = listings + 1;
END;

-- An edition's term is only ever counted, so it needs no entry.
CREATE TRIGGER listing_added AFTER INSERT ON listings
BEGIN
  INSERT INTO listing_terms (shelf, term, listing_id)
    SELECT NEW.shelf, value, NEW.id FROM json_each(NEW.terms) WHERE value NOT GLOB 'v:*';
END;

CREATE TRIGGER listing_changed AFTER UPDATE OF shelf, terms ON listings
BEGIN
  DELETE FROM listing_terms WHERE shelf = OLD.shelf AND listing_id = OLD.id AND term IN (
    SELECT value FROM json_each(OLD.terms) EXCEPT SELECT value FROM json_each(NEW.terms) WHERE NEW.shelf = OLD.shelf);
  INSERT INTO listing_terms (shelf, term, listing_id) SELECT NEW.shelf, value, NEW.id FROM (
    SELECT value FROM json_each(NEW.terms) EXCEPT SELECT value FROM json_each(OLD.terms) WHERE NEW.shelf = OLD.shelf)
    WHERE value NOT GLOB 'v:*';
END;

-- One for each match that a business was told of. Its stop link works for as long as the row is kept.
CREATE TABLE lead_emails (
  charge_id TEXT PRIMARY KEY,
  email TEXT NOT NULL,
  stop_hash TEXT NOT NULL UNIQUE -- SHA-256 of the link's token
) STRICT, WITHOUT ROWID;

-- By address and apart from the businesses, so that no import or edit can undo a stop.
CREATE TABLE lead_stops (
  email TEXT PRIMARY KEY,
  stopped_at TEXT NOT NULL
) STRICT, WITHOUT ROWID;
