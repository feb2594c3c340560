// The project's wrangler configuration, as far as a deploy needs it.

import * as z from "zod";
import { isJsonObject } from "../../platform/json.ts";
import { CommandError } from "../errors.ts";
import { importWrangler, readWranglerConfig } from "../wrangler.ts";

const optionalText = z.string().optional();
const route = z.union([z.string(), z.looseObject({ pattern: z.string(), custom_domain: z.boolean().optional() })]);
export type Route = z.output<typeof route>;

const configuration = z.object({
  configPath: z.string(),
  name: z.string(),
  account_id: optionalText,
  workers_dev: z.boolean().optional(),
  keep_vars: z.boolean().optional(),
  version_metadata: z.object({ binding: z.string() }).optional(),
  route: route.optional(),
  routes: z.array(route).default([]),
  vars: z.record(z.string(), z.unknown()),
  kv_namespaces: z.array(z.looseObject({ binding: z.string(), id: optionalText })),
  r2_buckets: z.array(z.looseObject({ binding: z.string(), bucket_name: optionalText, jurisdiction: optionalText })),
  d1_databases: z.array(
    z.looseObject({
      binding: z.string(),
      database_id: optionalText,
      database_name: optionalText,
      jurisdiction: optionalText,
      migrations_dir: optionalText,
      migrations_table: optionalText,
      migrations_pattern: optionalText,
    }),
  ),
});
export type Project = Omit<z.output<typeof configuration>, "route">;

/** Of the environment that CLOUDFLARE_ENV names, if it is set. */
export async function readProject(): Promise<Project> {
  const parsed = configuration.safeParse(await readWranglerConfig());
  if (!parsed.success) throw new CommandError("wrangler.toml must give the Worker a name.");
  const { route: single, ...project } = parsed.data;
  if (project.d1_databases.every(({ binding }) => binding !== "DB")) {
    throw new CommandError(`${project.configPath} has no D1 database with the binding DB for ${project.name}.`);
  }
  return { ...project, routes: single ? [single] : project.routes };
}

/** In TOML, a line at the end of the file belongs to the last table. wrangler then ignores it, and uses workers.dev. */
export async function findMisplacedRoutes({ configPath }: Project): Promise<string[]> {
  const { rawConfig } = (await importWrangler()).experimental_readRawConfig({ config: configPath });
  const holders = (value: unknown, path: string[]): string[] => {
    if (Array.isArray(value)) return value.flatMap((item) => holders(item, path));
    if (!isJsonObject(value)) return [];
    const isTop = path.length === 0 || (path[0] === "env" && path.length === 2);
    const nested = Object.entries(value).flatMap(([name, child]) => holders(child, [...path, name]));
    return !isTop && (Array.isArray(value.routes) || isJsonObject(value.route)) ? [path.join("."), ...nested] : nested;
  };
  return holders(rawConfig, []).map(
    (table) =>
      `The routes in wrangler.toml are ignored, as they stand under [${table}]. Write each as a [[routes]] table.`,
  );
}

export function customDomainOf(each: Route): string | undefined {
  return typeof each === "object" && each.custom_domain ? each.pattern : undefined;
}
