import { Hono } from "hono";
import * as z from "zod";
import { readJson } from "../../platform/body.ts";
import { HttpError } from "../../platform/errors.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import { fingerprintOf } from "../../platform/signing.ts";
import { type Manifest, pageCursor } from "./format.ts";
import { readPage } from "./read-page.ts";
import { appliedMigrations, dataTables, describeTables, listTables } from "./schema.ts";

const pageRequest = z.strictObject({ table: z.string(), cursor: pageCursor.optional() });

/** Each refers to the next, with no foreign key to say so. A list of tools outlasts its use by a minute, so they are read together. */
const SOURCE_TABLES = ["sources", "source_snapshots", "source_tools"];

async function manifestOf({ db, settings }: Runtime): Promise<Manifest> {
  const entries = await listTables(db);
  // A row is read before the row that it refers to, so one added during the backup never lacks its parent.
  const tables = (await dataTables(db, entries))
    .reverse()
    .sort((left, right) => SOURCE_TABLES.indexOf(left.name) - SOURCE_TABLES.indexOf(right.name));
  return {
    secret_check: await fingerprintOf(settings),
    migrations: await appliedMigrations(db),
    tables: tables.map(({ name, columns, sql }) => ({ name, columns, sql })),
    unreadable: entries.filter(({ kind }) => kind === "unreadable").map(({ name }) => name),
  };
}

export const backupRoutes = new Hono<AppEnv>()
  .get("/backup", async (c) => c.json(await manifestOf(c.env.runtime)))
  // A POST, because a cursor holds a row's key, which does not belong in a URL.
  .post("/backup/rows", async (c) => {
    const { db } = c.env.runtime;
    const { table: name, cursor } = await readJson(c.req.raw, pageRequest);
    const entries = (await listTables(db)).filter((entry) => entry.name === name && entry.kind === "rows");
    const [table] = await describeTables(db, entries);
    if (!table) throw new HttpError(404, "No table that a backup holds has that name.");
    return c.json({ columns: table.columns, ...(await readPage(db, table, cursor)) });
  });
