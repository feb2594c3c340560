CREATE TABLE sectors (
  id TEXT PRIMARY KEY,
  label TEXT NOT NULL,
  vocabulary TEXT NOT NULL -- JSON
) STRICT;

-- Private: what the operator gave. Only match_buyer and the admin API read these three tables.

CREATE TABLE businesses (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE, -- the profile_id
  name_key TEXT NOT NULL,
  record TEXT NOT NULL, -- JSON
  former_names TEXT NOT NULL, -- JSON; an older deal may still mention them
  retired_at TEXT,
  updated_at TEXT NOT NULL
) STRICT;
CREATE INDEX businesses_by_name ON businesses (name_key);

-- How an import recognises a business. An edited business has several, so the old file and the corrected one both find it.
CREATE TABLE business_identities (
  identity TEXT PRIMARY KEY,
  business_id TEXT NOT NULL REFERENCES businesses (id)
) STRICT, WITHOUT ROWID;

CREATE TABLE deals (
  seq INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE, -- the deal_id
  business_id TEXT NOT NULL REFERENCES businesses (id),
  identity TEXT NOT NULL,
  record TEXT NOT NULL, -- JSON
  retired_at TEXT,
  updated_at TEXT NOT NULL,
  UNIQUE (business_id, identity)
) STRICT;

-- Public: derived from the above with identities taken out. The free tools read nothing else.

CREATE TABLE listings (
  id TEXT PRIMARY KEY, -- a profile_id or deal_id
  shelf TEXT NOT NULL, -- the kind and the sector, as in 'deals:/retail/auto'
  card TEXT NOT NULL, -- JSON, as the tools return it
  terms TEXT NOT NULL, -- JSON array of what finds it: city, attribute values, words
  numbers TEXT NOT NULL, -- JSON object of its numeric attributes, for ranges
  expires_at TEXT
) STRICT, WITHOUT ROWID;
CREATE INDEX listings_by_expiry ON listings (expires_at) WHERE expires_at IS NOT NULL;

-- An inverted index in ordinary tables, since D1 cannot export a database that has a full-text one.
CREATE TABLE listing_terms (
  shelf TEXT NOT NULL,
  term TEXT NOT NULL,
  listing_id TEXT NOT NULL,
  PRIMARY KEY (shelf, term, listing_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE term_counts (
  shelf TEXT NOT NULL,
  term TEXT NOT NULL,
  listings INTEGER NOT NULL,
  PRIMARY KEY (shelf, term)
) STRICT, WITHOUT ROWID;

CREATE TABLE cities (
  key TEXT PRIMARY KEY,
  name TEXT NOT NULL
) STRICT, WITHOUT ROWID;

-- A listing is replaced, never updated, so these two keep the index and the counts exact.
CREATE TRIGGER listing_added AFTER INSERT ON listings
BEGIN
  INSERT INTO listing_terms (shelf, term, listing_id) SELECT NEW.shelf, value, NEW.id FROM json_each(NEW.terms);
  INSERT INTO term_counts (shelf, term, listings) SELECT NEW.shelf, value, 1 FROM json_each(NEW.terms) WHERE true
    ON CONFLICT (shelf, term) DO UPDATE SET listings = listings + 1;
END;

CREATE TRIGGER listing_removed AFTER DELETE ON listings
BEGIN
  DELETE FROM listing_terms WHERE shelf = OLD.shelf AND term IN (SELECT value FROM json_each(OLD.terms)) AND listing_id = OLD.id;
  UPDATE term_counts SET listings = listings - 1 WHERE shelf = OLD.shelf AND term IN (SELECT value FROM json_each(OLD.terms));
  DELETE FROM term_counts WHERE shelf = OLD.shelf AND term IN (SELECT value FROM json_each(OLD.terms)) AND listings = 0;
END;
