-- APIs and MCP servers that were added at run time.
CREATE TABLE sources (
  name TEXT PRIMARY KEY,
  id TEXT NOT NULL, -- differs from that of an earlier source with this name
  revision TEXT NOT NULL, -- random, and new whenever what is served changes
  settings TEXT NOT NULL, -- JSON
  sealed TEXT NOT NULL, -- its header values, and the query of an MCP server's URL
  snapshot_id TEXT NOT NULL, -- what the operator accepted, and so what is served
  pending_id TEXT, -- a later snapshot that differs from it
  seen_digest TEXT, -- of the document or tool list as last read
  changes_found INTEGER NOT NULL DEFAULT 0, -- since the last one was accepted
  checked_at TEXT,
  check_error TEXT,
  created_at TEXT NOT NULL,
  updated_at TEXT NOT NULL
) STRICT;

-- A source's tools as they were described at one time. It is written in many requests, and no source points to it
-- until it is whole.
CREATE TABLE source_snapshots (
  id TEXT PRIMARY KEY,
  source TEXT NOT NULL,
  facts TEXT NOT NULL, -- JSON: the document's servers or the protocol's revision, and what was skipped
  digest TEXT NOT NULL,
  size INTEGER NOT NULL, -- how many rows of source_tools make it whole
  draft TEXT, -- JSON: the settings and sealed values of a source that is not added yet
  expires_at TEXT -- NULL while a source points to it
) STRICT;

CREATE TABLE source_tools (
  snapshot_id TEXT NOT NULL,
  name TEXT NOT NULL, -- as callers know it
  operation TEXT NOT NULL, -- as the source knows it
  read_only INTEGER NOT NULL,
  problem TEXT, -- why it cannot be a tool
  digest TEXT NOT NULL,
  title TEXT,
  description TEXT NOT NULL,
  record TEXT NOT NULL, -- JSON. Last, so that reading the other columns does not page through it
  PRIMARY KEY (snapshot_id, name)
) STRICT;
