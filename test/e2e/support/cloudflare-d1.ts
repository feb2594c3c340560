// The D1 part of the stand-in: databases, queries and imports.
import { createHash, randomUUID } from "node:crypto";
import { Refusal } from "./cloudflare-workers.ts";

const md5 = (text) => createHash("md5").update(text).digest("hex");

/** What is known to make D1's query endpoint end a trigger too early. */
export function splitsInsideTrigger(sql: string): boolean {
  const code = sql.replace(/'[^']*'|--[^\r\n]*|\/\*.*?\*\//gs, " ");
  const triggers = code.match(/\bCREATE\s+(TEMP\w*\s+)?TRIGGER\b.*?;\s*END\b/gis) ?? [];
  return triggers.some((trigger) => {
    let outsideBrackets = trigger;
    while (/\([^()]*\)/.test(outsideBrackets)) outsideBrackets = outsideBrackets.replace(/\([^()]*\)/g, " ");
    const upperCase = /\bBEGIN\b/.test(trigger) && trigger.endsWith("END");
    return trigger.includes("\r") || !upperCase || /\bCASE\b/i.test(outsideBrackets);
  });
}

export function d1Routes(account, runtime) {
  function database(idOrName) {
    const found = account.databases.find(({ uuid, name }) => uuid === idOrName || name === idOrName);
    if (!found) throw new Refusal(404, 7404, "The database could not be found");
    return found;
  }

  async function execute(id, sql, how) {
    const results = await runtime.query(database(id).uuid, sql).catch((error) => {
      throw new Refusal(400, 7500, error.message);
    });
    const migration = /INSERT INTO "?d1_migrations"? \(name\)\s+values \('(.+)'\)/i.exec(sql)?.[1];
    if (migration) account.events.push(`${how} ${migration}`);
    return results;
  }

  return {
    "GET /d1/database": () => account.databases,
    "GET /d1/database/:id": ({ id }) => database(id),
    "POST /d1/database": async (_, request) => {
      const created = { uuid: randomUUID(), ...(await request.json()) };
      if (account.databases.some(({ name }) => name === created.name)) {
        throw new Refusal(409, 7502, "A database with that name already exists");
      }
      account.databases.push(created);
      await runtime.addDatabase(created.uuid);
      return created;
    },
    "POST /d1/database/:id/query": async ({ id }, request) => {
      const { sql } = await request.json();
      if (splitsInsideTrigger(sql) || (account.splitsEveryTrigger && /CREATE TRIGGER/.test(sql))) {
        throw new Refusal(400, 7500, "incomplete input: SQLITE_ERROR");
      }
      return execute(id, sql, "migrate");
    },
    "POST /d1/database/:id/import": async ({ id }, request) => {
      const { action, etag } = await request.json();
      if (action === "init") return { upload_url: new URL(`/uploads/${etag}`, request.url), filename: etag };
      const { length } = await execute(id, account.uploads.get(etag), "import");
      const meta = { duration: 1, rows_read: 0, rows_written: 0, size_after: 0 };
      return { success: true, status: "complete", messages: [], result: { num_queries: length, meta } };
    },
  };
}

/** A file to import goes to a signed address, with no token. Returns its ETag. */
export function storeUpload(account, text: string): string {
  account.uploads.set(md5(text), text);
  return md5(text);
}
