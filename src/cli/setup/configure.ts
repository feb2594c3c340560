import type { ClientSetup, Connection } from "../../ui/client-setups.ts";
import { isSystemError } from "../errors.ts";
import { type PlannedChange, planClaudeCode } from "./claude-code.ts";
import { otherAddress, withServer } from "./config-edit.ts";
import { ConfigFile } from "./config-file.ts";
import { NotConfigured } from "./config-format.ts";
import { warnIfGitSees } from "./git-exposure.ts";
import { locate } from "./locations.ts";
import { trustStep } from "./trust-steps.ts";

export type Outcome = { client: string; label: string; file: string; trust_step?: string } & (
  | { status: "added" | "updated"; notes: string[]; warning?: string }
  | { status: "manual"; reason?: string; paste: string; is_command: boolean }
);

export function toPaste(client: ClientSetup, connection: Connection, project: boolean, reason?: string): Outcome {
  const location = locate(client.id);
  return {
    client: client.id,
    label: client.label,
    file: (project && location.project) || location.user,
    trust_step: trustStep(client.id, project),
    status: "manual",
    reason,
    paste: client.text(connection),
    is_command: !client.config,
  };
}

/** Never throws for one client's trouble, so that the others are still configured. */
export async function configure(client: ClientSetup, connection: Connection, project: boolean): Promise<Outcome> {
  const path = locate(client.id)[project ? "project" : "user"];
  if (!path) return toPaste(client, connection, project, "it has no settings for one project; leave out --project");
  try {
    const file = new ConfigFile(path);
    const { earlier, apply } = client.config
      ? planEdit(file, client.config, connection)
      : planClaudeCode(file, connection, project ? "project" : "user");
    const warning = await warnIfGitSees(file.realPath);
    const notes = apply();
    const replaced = otherAddress(earlier, connection);
    if (replaced) notes.push(`It pointed to ${replaced}. To keep two gateways, give each its own --name.`);
    const status = earlier === undefined ? "added" : "updated";
    const trust_step = trustStep(client.id, project);
    return { client: client.id, label: client.label, file: path, trust_step, status, notes, warning };
  } catch (error) {
    if (error instanceof NotConfigured || isSystemError(error))
      return toPaste(client, connection, project, error.message);
    throw error;
  }
}

function planEdit(file: ConfigFile, config: NonNullable<ClientSetup["config"]>, connection: Connection): PlannedChange {
  const { text, earlier } = withServer(file.format, file.text, config, connection);
  return {
    earlier,
    apply() {
      if (text !== file.text) file.save(text);
      return [];
    },
  };
}
