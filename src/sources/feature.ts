import { Hono } from "hono";
import type { Feature } from "../platform/feature.ts";
import type { AppEnv } from "../platform/runtime.ts";
import type { Catalog } from "../tools/catalog.ts";
import { upstreamHealth } from "../tools/pack-health.ts";

export function sourcesFeature({ packs }: Catalog): Feature {
  const load = (): Hono<AppEnv> =>
    new Hono<AppEnv>().get("/upstreams", async (c) =>
      c.json({ upstreams: await upstreamHealth(c.env.runtime, packs) }),
    );
  return { admin: [{ paths: ["/upstreams"], load }] };
}
