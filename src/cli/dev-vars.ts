import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parse } from "dotenv";

export const DEV_VARS_FILE = ".dev.vars";
const EXAMPLE_FILE = ".dev.vars.example";

export function readDevVars(file: string = DEV_VARS_FILE): Record<string, string> {
  return existsSync(file) ? parse(readFileSync(file)) : {};
}

export function newAdminSecret(): string {
  return randomBytes(32).toString("hex");
}

/** Gives .dev.vars an ADMIN_SECRET if it has none, and keeps whatever else it holds. False if it had one. */
export function ensureAdminSecret(): boolean {
  if (readDevVars().ADMIN_SECRET) return false;
  const source = [DEV_VARS_FILE, EXAMPLE_FILE].find(existsSync);
  const text = source ? readFileSync(source, "utf8") : "";
  const line = `ADMIN_SECRET=${newAdminSecret()}`;
  const unset = /^\s*?(export )?ADMIN_SECRET *=.*$/m;
  writeFileSync(DEV_VARS_FILE, unset.test(text) ? text.replace(unset, line) : `${line}\n${text}`, { mode: 0o600 });
  return true;
}
