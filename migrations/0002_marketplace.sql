CREATE TABLE sectors (
  id TEXT PRIMARY KEY,
  label TEXT NOT NULL,
  vocabulary TEXT NOT NULL -- JSON
) STRICT;
