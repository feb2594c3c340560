-- Most sectors are built into the Worker, so that an upgrade or a restored backup always has them. A row here adds to
-- the built-in sector of its id, or is a sector of the operator's own.
ALTER TABLE sectors ADD COLUMN removed TEXT NOT NULL DEFAULT '{}'; -- JSON: built-in phrases and codes taken out, by list
ALTER TABLE sectors ADD COLUMN codes TEXT NOT NULL DEFAULT '[]'; -- JSON: NAICS prefixes and OpenStreetMap tags
ALTER TABLE sectors ADD COLUMN tags TEXT NOT NULL DEFAULT '{}'; -- JSON: each tag's phrases, or null to take it out
