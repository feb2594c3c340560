// A private notebook for each builder, in D1.
import { createGateway, definePack, sqlTool } from "edgewicket";
import { z } from "zod";

const addNote = sqlTool({
  name: "add_note",
  description: "Saves a note and returns its id.",
  input: z.object({ text: z.string().min(1).max(2000) }),
  sql: "INSERT INTO notes (owner, text) VALUES (:builder_id, :text) RETURNING id",
  writes: true,
});

const searchNotes = sqlTool({
  name: "search_notes",
  description: "Lists your notes, newest first. Give `containing` to narrow them.",
  input: z.object({ containing: z.string().default("") }),
  sql: "SELECT id, text FROM notes WHERE owner = :builder_id AND instr(lower(text), lower(:containing)) ORDER BY id DESC",
});

const statements = [
  "CREATE TABLE notes (id INTEGER PRIMARY KEY, owner TEXT NOT NULL, text TEXT NOT NULL)",
  "CREATE INDEX notes_by_owner ON notes (owner, id)",
];
const notes = definePack({ name: "notes", tools: [addNote, searchNotes], migrations: [{ name: "notes", statements }] });

export { Meter } from "edgewicket";
export default createGateway({ packs: [notes] });
