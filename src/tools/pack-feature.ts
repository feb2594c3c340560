import { Hono } from "hono";
import type { Feature, Job } from "../platform/feature.ts";
import type { AppEnv } from "../platform/runtime.ts";
import type { Pack } from "./pack.ts";
import { ensureMigrated } from "./pack-migrations.ts";

/** A pack's open routes and its job, each after its migrations. */
export function packFeature(pack: Pack): Feature {
  const { name, routes, scheduled } = pack;
  const path = `/packs/${name}`;
  const mount = (pages: Hono<AppEnv>): Hono<AppEnv> =>
    new Hono<AppEnv>().use(`${path}/*`, (c, next) => ensureMigrated(c.env.runtime, pack).then(next)).route(path, pages);
  const job: Job = (runtime) => ensureMigrated(runtime, pack).then(() => pack.scheduled?.(runtime));
  return {
    routes: routes && [{ paths: [path], load: () => mount(routes) }],
    jobs: scheduled && { [`pack:${name}`]: () => job },
  };
}
