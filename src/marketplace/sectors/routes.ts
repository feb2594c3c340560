import { Hono } from "hono";
import * as z from "zod";
import {
  type AppEnv,
  auditStatement,
  HttpError,
  invalidateTags,
  type Runtime,
  readJson,
  sql,
  transact,
  validated,
} from "../../library.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { type Sector, sectorSchema } from "./sector.ts";
import { loadSectorIndex } from "./store.ts";

/** Every sector is read in one row when an isolate starts, and D1 limits a row to 2 MB. */
const MAX_TOTAL_CHARACTERS = 1_000_000;

const phraseLists = z.record(z.string(), z.array(z.string()));
const sectorChange = z.strictObject({
  label: z.string().optional(),
  /** Each list given replaces the stored one. */
  vocabulary: phraseLists.default({}),
  add: phraseLists.default({}),
  remove: phraseLists.default({}),
});

async function saveSector(
  runtime: Runtime,
  id: string,
  change: z.output<typeof sectorChange>,
): Promise<{ sector: Sector; isNew: boolean }> {
  const { sectors, byId } = await loadSectorIndex(runtime.db);
  const stored = byId.get(id);
  if (!stored && !change.label) throw new HttpError(400, `There is no sector ${id}. To add it, give its label.`);
  const lists = new Map<string, string[]>(Object.entries({ ...stored?.vocabulary, ...change.vocabulary }));
  for (const [list, phrases] of Object.entries(change.add))
    lists.set(list, [...new Set([...(lists.get(list) ?? []), ...phrases])]);
  for (const [list, phrases] of Object.entries(change.remove))
    lists.set(
      list,
      (lists.get(list) ?? []).filter((phrase) => !phrases.includes(phrase)),
    );
  const sector = validated(
    { id, label: change.label ?? stored?.label, vocabulary: Object.fromEntries(lists) },
    sectorSchema,
  );
  if (JSON.stringify([sector, ...sectors.filter((other) => other !== stored)]).length > MAX_TOTAL_CHARACTERS) {
    throw new HttpError(413, "All sectors' vocabularies together are limited to 1,000,000 characters.");
  }
  await transact(runtime.db, [
    sql`INSERT INTO sectors (id, label, vocabulary) VALUES (${id}, ${sector.label}, ${JSON.stringify(sector.vocabulary)})
      ON CONFLICT (id) DO UPDATE SET label = excluded.label, vocabulary = excluded.vocabulary`,
    auditStatement({ actor: "admin", action: stored ? "sector.update" : "sector.create", subject: id }),
  ]);
  await invalidateTags(runtime, [LISTINGS_TAG]);
  return { sector, isNew: !stored };
}

export const sectorRoutes = new Hono<AppEnv>()
  .get("/sectors", async (c) => c.json({ sectors: (await loadSectorIndex(c.env.runtime.db)).sectors }))
  .on(["PUT", "PATCH"], "/sectors/:path{.+}", async (c) => {
    const id = `/${c.req.param("path").replace(/^\/+/, "")}`;
    const { sector, isNew } = await saveSector(c.env.runtime, id, await readJson(c.req.raw, sectorChange));
    return c.json(sector, isNew ? 201 : 200);
  });
