import type * as z from "zod";
import { HttpError, invalidateTags, type PageContext, type Runtime, sql, transact } from "../../library.ts";
import { auditStatement, readJson } from "../../library-lazy.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { changedRow, describeSector, sectorChange } from "./changes.ts";
import type { Sector } from "./sector.ts";
import { loadSectorRows } from "./store.ts";

/** Every stored sector is read in one row, and D1 limits a row to 2 MB. */
const MAX_TOTAL_CHARACTERS = 1_000_000;

async function listSectors(db: D1Database): Promise<Sector[]> {
  const { sectors, builtIn, rows } = await loadSectorRows(db);
  const stored = new Map(rows.map((row) => [row.id, row]));
  return sectors.map((name) => describeSector(name, builtIn[name.id], stored.get(name.id)));
}

async function saveSector(
  runtime: Runtime,
  id: string,
  change: z.output<typeof sectorChange>,
): Promise<{ sector: Sector; isNew: boolean }> {
  const { byId, builtIn, rows } = await loadSectorRows(runtime.db);
  const label = change.label ?? byId.get(id)?.label;
  if (label === undefined) throw new HttpError(400, `There is no sector ${id}. To add it, give its label.`);
  const stored = rows.find((other) => other.id === id);
  // A program that adds a sector expects 201, even if that sector has since been built in.
  const isNew = !stored && change.label !== undefined;
  const row = changedRow({ id, label }, change, builtIn[id], stored);
  if (JSON.stringify([row, ...rows.filter((other) => other !== stored)]).length > MAX_TOTAL_CHARACTERS) {
    throw new HttpError(413, "All sectors' vocabularies together are limited to 1,000,000 characters.");
  }
  await transact(runtime.db, [
    sql`INSERT INTO sectors (id, label, vocabulary, codes, removed, tags)
      VALUES (${id}, ${row.label}, ${JSON.stringify(row.vocabulary)}, ${JSON.stringify(row.codes)},
        ${JSON.stringify(row.removed)}, ${JSON.stringify(row.tags)})
      ON CONFLICT (id) DO UPDATE SET label = excluded.label, vocabulary = excluded.vocabulary, codes = excluded.codes,
        removed = excluded.removed, tags = excluded.tags`,
    auditStatement({ actor: "admin", action: isNew ? "sector.create" : "sector.update", subject: id }),
  ]);
  await invalidateTags(runtime, [LISTINGS_TAG]);
  return { sector: describeSector({ id, label: row.label }, builtIn[id], row), isNew };
}

export async function getSectors(c: PageContext): Promise<Response> {
  return c.json({ sectors: await listSectors(c.env.runtime.db) });
}

export async function putSector(c: PageContext, path: string): Promise<Response> {
  const id = `/${path.replace(/^\/+/, "")}`;
  const { sector, isNew } = await saveSector(c.env.runtime, id, await readJson(c.req.raw, sectorChange));
  return c.json(sector, isNew ? 201 : 200);
}
