// Claude Code rewrites its own file as it runs, so changes go through its command. The file is only read.

import { chmodSync, existsSync } from "node:fs";
import { sep } from "node:path";
import spawn from "cross-spawn";
import { isJsonObject } from "../../platform/json.ts";
import { type Connection, claudeAddArguments } from "../../ui/client-setups.ts";
import { assertReplaceable } from "./config-edit.ts";
import { ConfigFile, OWNER_ONLY } from "./config-file.ts";
import { NotConfigured, valueAt } from "./config-format.ts";
import { findClaude, locate } from "./locations.ts";

const TIMEOUT_MS = 60_000;

export interface PlannedChange {
  /** The entry as it was, if there was one. */
  earlier: unknown;
  /** Makes the change, and returns anything that the user should know about it. */
  apply(): string[];
}

export function planClaudeCode(file: ConfigFile, connection: Connection, scope: "user" | "project"): PlannedChange {
  const program = findClaude();
  if (!program) throw new NotConfigured("the claude command is not on your PATH");
  const earlier = valueAt(file.format.parse(file.text), ["mcpServers", connection.name]);
  assertReplaceable(earlier, connection);

  /** Returns what went wrong, if anything did. */
  const claude = (...args: string[]): string | undefined => {
    const { status, error, stdout, stderr } = spawn.sync(program, args, {
      encoding: "utf8",
      stdio: ["ignore", "pipe", "pipe"],
      timeout: TIMEOUT_MS,
    });
    if (status === 0) return undefined;
    return (error?.message ?? (`${stderr}${stdout}`.trim() || `exit code ${status}`)).replaceAll(connection.key, "KEY");
  };
  const remove = (from: string): string | undefined => claude("mcp", "remove", "--scope", from, connection.name);
  const add = (): string | undefined => claude(...claudeAddArguments(connection).toSpliced(2, 0, "--scope", scope));

  return {
    earlier,
    apply() {
      const isNew = !existsSync(file.realPath);
      // Trying first means that a claude which cannot add anything never gets to remove the old entry.
      let failure = add();
      if (failure && /already exists/i.test(failure)) failure = remove(scope) ?? add();
      if (failure) throw new NotConfigured(`claude mcp add failed: ${failure}`);
      if (isNew && existsSync(file.realPath)) chmodSync(file.realPath, OWNER_ONLY);

      const folders = foldersWithOwnEntry(connection);
      if (folders.some((folder) => (process.cwd() + sep).startsWith(folder + sep))) remove("local");
      return foldersWithOwnEntry(connection).map(
        (folder) =>
          `In ${folder}, an older entry still wins. Run there: claude mcp remove --scope local ${connection.name}`,
      );
    },
  };
}

/** A plain `claude mcp add` makes an entry for one folder, which there overrides the new one with its old key. */
function foldersWithOwnEntry(connection: Connection): string[] {
  const { format, text } = new ConfigFile(locate("claude-code").user);
  const projects = valueAt(format.parse(text), ["projects"]);
  return Object.keys(isJsonObject(projects) ? projects : {}).filter((folder) => {
    const entry = JSON.stringify(valueAt(projects, [folder, "mcpServers", connection.name]) ?? null);
    return entry.includes(`"${new URL(connection.url).origin}/`) && !entry.includes(connection.key);
  });
}
