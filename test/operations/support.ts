// Drives the admin API as the CLI does, keeping the backup in memory.
import { expect } from "vitest";

async function ok(pending) {
  const reply = await pending;
  expect(reply.status, reply.text).toBe(200);
  return reply.body;
}

let backups = 0;

export async function backUp(gateway, only?: string[]) {
  const manifest = await ok(gateway.admin("GET", "backup"));
  const pages = [];
  const tables = [];
  for (const { name, columns } of manifest.tables.filter((table) => !only || only.includes(table.name))) {
    let rows = 0;
    let cursor: unknown;
    do {
      const page = await ok(gateway.admin("POST", "backup/rows", { table: name, cursor }));
      if (page.rows.length > 0) pages.push({ table: name, rows: page.rows });
      rows += page.rows.length;
      cursor = page.next_cursor;
    } while (cursor);
    tables.push({ name, columns, rows });
  }
  return {
    manifest,
    pages,
    plan: {
      id: `backup-${++backups}`,
      tables,
      skipped: manifest.tables.map(({ name }) => name).filter((name) => only && !only.includes(name)),
    },
  };
}

export async function load(gateway, { plan, pages }, upTo = pages.length) {
  const { pages_loaded } = await ok(gateway.admin("POST", "restore", { ...plan, overwrite: true }));
  for (let page = pages_loaded ?? upTo; page < upTo; page++) {
    await ok(gateway.admin("POST", `restore/${plan.id}/rows`, { page, ...pages[page] }));
  }
  return pages_loaded;
}

export const advance = (gateway, { plan }) => gateway.admin("POST", `restore/${plan.id}/advance`);

export async function restore(gateway, backup) {
  await load(gateway, backup);
  for (;;) {
    const { outcome } = await ok(advance(gateway, backup));
    if (outcome) return outcome;
  }
}

export const execute = (gateway, ...statements) =>
  gateway.env.DB.batch(statements.map((statement) => gateway.env.DB.prepare(statement)));

export const query = (gateway, statement) => gateway.env.DB.prepare(statement).raw();
