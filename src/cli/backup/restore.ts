import { createHash } from "node:crypto";
import * as z from "zod";
import {
  type Manifest,
  manifest,
  type RestoreOutcome,
  type RestorePlan,
  restoreOutcome,
} from "../../operations/backup/format.ts";
import { type AdminClient, GatewayRefusal } from "../admin-client.ts";
import { CommandError, UsageError } from "../errors.ts";
import { createProgressBar } from "../progress.ts";
import type { BackupReport } from "./back-up.ts";
import { type Header, readBackup } from "./file.ts";

const beginning = z.object({ pages_loaded: z.int().nullable() });
const advanced = z.object({ outcome: restoreOutcome.optional() });

export interface CheckedBackup {
  file: string;
  header: Header;
  sha256: string;
  plan: RestorePlan;
}

export type RestoreReport = BackupReport & Partial<RestoreOutcome> & { created_at: string; resumed?: boolean };

/** Reads the whole file, and needs no gateway. */
export async function checkBackup(file: string, skipped: readonly string[]): Promise<CheckedBackup> {
  let header: Header | undefined;
  let sha256 = "";
  const counts = new Map<string, number>();
  for await (const entry of readBackup(file)) {
    if ("header" in entry) header = entry.header;
    else if ("page" in entry)
      counts.set(entry.page.table, (counts.get(entry.page.table) ?? 0) + entry.page.rows.length);
    else sha256 = entry.sha256;
  }
  if (!header) throw new CommandError(`${file} is empty.`);
  const unknown = skipped.find((name) => header.tables.every((table) => table.name !== name));
  if (unknown !== undefined) throw new UsageError(`--skip-table: the backup has no table named ${unknown}.`);
  const tables = header.tables
    .filter(({ name }) => !skipped.includes(name))
    .map(({ name, columns }) => ({ name, columns, rows: counts.get(name) ?? 0 }));
  // Leaving out other tables makes it another restore, which must not resume this one.
  const id = createHash("sha256")
    .update(JSON.stringify([sha256, tables]))
    .digest("hex");
  return { file, header, sha256, plan: { id, tables, skipped: [...skipped] } };
}

export function reportOn({ file, header, plan }: CheckedBackup): RestoreReport {
  return {
    file,
    created_at: header.created_at,
    rows: plan.tables.reduce((sum, { rows }) => sum + rows, 0),
    tables: Object.fromEntries(plan.tables.map(({ name, rows }) => [name, rows])),
    warnings: [],
  };
}

export async function restore(admin: AdminClient, backup: CheckedBackup, overwrite: boolean): Promise<RestoreReport> {
  const { plan } = backup;
  const { pages_loaded: loaded } = await admin.json("POST", "restore", beginning, {
    body: { ...plan, overwrite },
    repeatable: true,
  });
  try {
    const gateway = await admin.json("GET", "backup", manifest);
    if (loaded !== null) await upload(admin, backup, loaded);
    let outcome: RestoreOutcome | undefined;
    while (!outcome) {
      ({ outcome } = await admin.json("POST", `restore/${plan.id}/advance`, advanced, { repeatable: true }));
    }
    const warnings = warningsAbout(backup.header, gateway, outcome);
    return { ...reportOn(backup), ...outcome, resumed: loaded !== 0, warnings };
  } catch (error) {
    if (!(error instanceof CommandError) || (error instanceof GatewayRefusal && error.status < 500)) throw error;
    throw new CommandError(`${error.message} Run the same command again to resume the restore.`);
  }
}

async function upload(admin: AdminClient, backup: CheckedBackup, pagesLoaded: number): Promise<void> {
  const { id, tables } = backup.plan;
  const progress = createProgressBar();
  const total = reportOn(backup).rows;
  let done = 0;
  let page = 0;
  try {
    for await (const entry of readBackup(backup.file)) {
      if ("sha256" in entry && entry.sha256 !== backup.sha256) {
        await admin.send("DELETE", "restore");
        throw new CommandError(`${backup.file} changed while it was being read.`);
      }
      if (!("page" in entry) || tables.every(({ name }) => name !== entry.page.table)) continue;
      progress.update({ label: entry.page.table, done, total });
      if (page >= pagesLoaded) {
        await admin.json("POST", `restore/${id}/rows`, z.object({}), {
          body: { page, ...entry.page },
          repeatable: true,
        });
      }
      page += 1;
      done += entry.page.rows.length;
    }
  } finally {
    progress.clear();
  }
}

function warningsAbout(backup: Header, gateway: Manifest, outcome: RestoreOutcome): string[] {
  const newer = gateway.migrations.filter((name) => !backup.migrations.includes(name));
  return [
    outcome.revived_keys.length > 0 &&
      `These keys were revoked or deleted after the backup, and work again: ${outcome.revived_keys.join(", ")}. Stop each with \`edgewicket keys revoke\`.`,
    outcome.later_revocations_unknown &&
      `This gateway did not have the backup's keys, so later revocations are unknown: whatever was revoked, rotated or suspended after ${backup.created_at} may work again. Check \`edgewicket keys list\`.`,
    Boolean(outcome.removed_keys) &&
      `Keys issued after the backup no longer work: ${outcome.removed_keys}. Their builders need new ones.`,
    outcome.local_key_disabled && "The backup holds the local key, which everyone knows. It is disabled here.",
    backup.secret_check !== gateway.secret_check &&
      "This gateway has another ADMIN_SECRET. Keys work, but earlier links, sessions and keys waiting to be emailed need the backup's secret as ADMIN_SECRET_PREVIOUS.",
    newer.length > 0 &&
      `The backup is older than ${newer.join(", ")}. Any change that those made to existing rows was not made again.`,
  ].filter((warning) => typeof warning === "string");
}
