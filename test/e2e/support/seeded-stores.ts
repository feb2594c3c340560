// Migrating and seeding take half of a gateway's start. The first start of each kind in a run leaves a copy of its
// stores, from which the later ones begin.
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";

function stateOf(folder: string): string {
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => {
      const { size, mtimeMs } = statSync(join(folder, name));
      return `${name} ${size} ${mtimeMs}`;
    })
    .join("\n");
}

/** Undefined outside vitest, where there is no run to share with. */
export function seededStores(project: string, demo: boolean) {
  const shared = process.env.SEEDED_STORES;
  if (!shared) return undefined;
  const copy = join(shared, createHash("sha256").update(`${project} ${demo}`).digest("hex"));

  return {
    copyTo(stores: string): void {
      if (existsSync(copy)) cpSync(copy, stores, { recursive: true });
    },
    keep(stores: string): void {
      if (existsSync(copy)) return;
      const draft = mkdtempSync(`${copy}-`);
      try {
        const before = stateOf(stores);
        cpSync(stores, draft, { recursive: true });
        // On a busy machine, the gateway may have opened them by now.
        if (stateOf(stores) === before) renameSync(draft, copy);
      } catch {
        // A file went away, or another test was first. At worst the next start seeds for itself.
      } finally {
        rmSync(draft, { recursive: true, force: true });
      }
    },
  };
}
