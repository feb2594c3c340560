// What the admin API says about keys, for the commands that make or migrate them.
import * as z from "zod";
import type { AdminClient } from "./admin-client.ts";

export const keyView = z.looseObject({
  id: z.string(),
  email: z.string(),
  prefix: z.string(),
  status: z.string(),
  scopes: z.array(z.string()),
  expires_at: z.string().nullable(),
  last_used_at: z.string().nullable(),
  warning: z.string().optional(),
});
export const issuedKey = keyView.extend({
  key: z.string(),
  connection: z.object({ name: z.string(), url: z.string() }),
});
const migration = z.object({
  migrated: z.number(),
  skipped: z.array(z.object({ prefix: z.string(), reason: z.string() })),
  next_cursor: z.string().optional(),
});
type Migration = z.output<typeof migration>;

export async function migrateKeys(admin: AdminClient): Promise<Migration> {
  const total: Migration = { migrated: 0, skipped: [] };
  let cursor: string | undefined;
  do {
    const page = await admin.json("POST", "keys/migrate", migration, { body: { cursor }, repeatable: true });
    total.migrated += page.migrated;
    total.skipped.push(...page.skipped);
    cursor = page.next_cursor;
  } while (cursor);
  return total;
}

export function describeMigration({ migrated, skipped }: Migration): string {
  return [
    `Plain keys rehashed: ${migrated}.`,
    ...skipped.map(({ prefix, reason }) => `Left ${prefix}… as it is: ${reason}.`),
  ].join("\n");
}
