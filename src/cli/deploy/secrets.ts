import { existsSync } from "node:fs";
import { describeIssues } from "../../platform/errors.ts";
import { settingsSchema } from "../../platform/settings-schema.ts";
import { readDevVars } from "../dev-vars.ts";
import { CommandError } from "../errors.ts";
import { DEPLOYED_URL } from "../secrets-file.ts";
import type { Project } from "./project.ts";

const MIN_SECRET_LENGTH = 32;

export interface SecretsPlan {
  file: string;
  /** Undefined when one has to be made. */
  adminSecret?: string;
  /** True when the Worker has one, which is then never sent. */
  adminSecretIsSet: boolean;
  /** The file's other secrets. */
  others: Record<string, string>;
}

/** A job's files are thrown away and its output is kept, so it is no place to make a secret or to show one. */
export function inCi(): boolean {
  return !["", "false", "0"].includes(process.env.CI ?? "");
}

export function planSecrets(project: Project, file: string, setOnWorker: readonly string[]): SecretsPlan {
  const { ADMIN_SECRET: saved, [DEPLOYED_URL]: _url, ...entries } = readDevVars(file);
  const others = Object.fromEntries(Object.entries(entries).filter(([, value]) => value !== ""));
  const adminSecret = process.env.EDGEWICKET_ADMIN_SECRET || saved || undefined;
  const adminSecretIsSet = setOnWorker.includes("ADMIN_SECRET");

  if ("ADMIN_SECRET" in project.vars) {
    throw new CommandError(`ADMIN_SECRET is among wrangler.toml's vars, where it is no secret. Move it to ${file}.`);
  }
  if ("LOCAL_DEV" in project.vars || "LOCAL_DEV" in others) {
    throw new CommandError(`LOCAL_DEV is only for \`npm start\`. Remove it from wrangler.toml and ${file}.`);
  }
  const twice = Object.keys(others).find((name) => name in project.vars);
  if (twice) throw new CommandError(`${twice} is in both wrangler.toml and ${file}. Keep one.`);
  if (adminSecret !== undefined && adminSecret.length < MIN_SECRET_LENGTH) {
    throw new CommandError(`The ADMIN_SECRET given is too short: it needs ${MIN_SECRET_LENGTH} characters or more.`);
  }
  if (adminSecretIsSet && !adminSecret) {
    throw new CommandError(
      `This account already has a gateway named ${project.name}, and ${existsSync(file) ? `${file} lacks its` : `there is no ${file} with its`} ADMIN_SECRET. To upgrade it, put the secret there or in EDGEWICKET_ADMIN_SECRET; if it is lost, first run \`npx wrangler secret put ADMIN_SECRET\`. For a second gateway, change name and database_name in wrangler.toml.`,
    );
  }
  const given = Object.entries({ ...project.vars, ...others }).filter(([, value]) => value !== "");
  const settings = settingsSchema.omit({ ADMIN_SECRET: true }).safeParse(Object.fromEntries(given));
  if (!settings.success) {
    throw new CommandError(`A setting is wrong, and would stop the gateway. ${describeIssues(settings.error)}`);
  }
  return { file, adminSecret, adminSecretIsSet, others };
}
