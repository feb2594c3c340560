import { existsSync, readFileSync } from "node:fs";
import { parse } from "dotenv";

export const DEV_VARS_FILE = ".dev.vars";

export function readDevVars(file: string = DEV_VARS_FILE): Record<string, string> {
  return existsSync(file) ? parse(readFileSync(file)) : {};
}
