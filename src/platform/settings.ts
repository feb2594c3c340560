import type { z } from "zod";
import type { Env } from "./env.ts";
import { describeIssues, UnavailableError } from "./errors.ts";
import { settingsSchema } from "./settings-schema.ts";

export type Settings = z.output<typeof settingsSchema>;

const parsedSettings = new WeakMap<Env, Settings>();

export function settingsOf(env: Env): Settings {
  const known = parsedSettings.get(env);
  if (known) return known;
  // `NAME=` in .dev.vars is how people leave a setting off.
  const given = Object.keys(settingsSchema.shape).map((name) => [name, env[name] === "" ? undefined : env[name]]);
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const remedy = parsed.error.issues.some(({ path }) => path[0] === "ADMIN_SECRET")
      ? ". Locally, `npx edgewicket dev-vars` or `npm start` writes it to .dev.vars; then restart `wrangler dev`. For a deployment, run `npx wrangler secret put ADMIN_SECRET`."
      : "";
    throw new UnavailableError(`The gateway is misconfigured. ${describeIssues(parsed.error)}${remedy}`);
  }
  parsedSettings.set(env, parsed.data);
  return parsed.data;
}
