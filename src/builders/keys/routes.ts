import { type Context, Hono } from "hono";
import * as z from "zod";
import { readJson, readQuery, validated } from "../../platform/body.ts";
import { builderAddress } from "../../platform/email-address.ts";
import { pageQuery } from "../../platform/paging.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { givenTime } from "../../platform/time.ts";
import { connectionTo } from "../../ui/client-setups.ts";
import { builderChanges, findBuilder, listBuilders, updateBuilder } from "./builders.ts";
import { rateLimit } from "./key-record.ts";
import { createKey, deleteKey, type IssuedKey, listKeys, rotateKey } from "./lifecycle.ts";
import { migratePlainKeys } from "./migrate.ts";
import { revokeKey } from "./revoke.ts";
import { grantedScopes } from "./scopes.ts";

const DEFAULT_GRACE_SECONDS = 3600;
const MAX_GRACE_SECONDS = 90 * 86_400;

const newKey = z.strictObject({
  email: builderAddress,
  name: z.string().trim().min(1).max(200),
  scopes: grantedScopes.optional(),
  expires_at: z
    .union([z.iso.datetime({ offset: true }), z.iso.date()], "must be an ISO 8601 time, such as 2030-01-31T00:00:00Z")
    .transform((time) => givenTime(Date.parse(time)))
    .nullish(),
  rate_limit: rateLimit.nullish(),
});
const rotation = z.strictObject({
  grace_seconds: z.int().min(0).max(MAX_GRACE_SECONDS).default(DEFAULT_GRACE_SECONDS),
});
// Not strict, since this route has always ignored its body.
const revocation = z.object({ with_successors: z.boolean().default(false) });
const migration = z.strictObject({ cursor: z.string().optional() });
const keysQuery = pageQuery.extend({ email: builderAddress.optional() });

/** With the name and URL to connect by, which only the gateway's settings know. */
function issued(c: Context<AppEnv>, key: IssuedKey): Response {
  const { runtime } = c.env;
  const { name, url } = connectionTo(runtime.settings.SERVICE_NAME, runtime.publicUrl(c.req.raw), key.key);
  return c.json({ ...key, connection: { name, url } }, 201);
}

export const keyAdminRoutes = new Hono<AppEnv>()
  .post("/keys", async (c) => issued(c, await createKey(c.env.runtime, "admin", await readJson(c.req.raw, newKey))))
  .get("/keys", async (c) => {
    const { items, next_cursor } = await listKeys(c.env.runtime, readQuery(c.req.raw, keysQuery));
    return c.json({ keys: items, next_cursor });
  })
  .post("/keys/migrate", async (c) => {
    const { cursor } = await readJson(c.req.raw, migration);
    return c.json(await migratePlainKeys(c.env.runtime, "admin", cursor));
  })
  .post("/keys/:id/revoke", async (c) => {
    const { with_successors } = await readJson(c.req.raw, revocation);
    return c.json(await revokeKey(c.env.runtime, "admin", c.req.param("id"), with_successors));
  })
  .post("/keys/:id/rotate", async (c) => {
    const { runtime } = c.env;
    const { grace_seconds: graceSeconds } = await readJson(c.req.raw, rotation);
    const origin = runtime.publicUrl(c.req.raw);
    return issued(c, await rotateKey(runtime, "admin", { id: c.req.param("id"), graceSeconds, origin }));
  })
  .delete("/keys/:id", async (c) => c.json(await deleteKey(c.env.runtime, "admin", c.req.param("id"))))
  .get("/builders", async (c) => {
    const { items, next_cursor } = await listBuilders(c.env.runtime, readQuery(c.req.raw, pageQuery));
    return c.json({ builders: items, next_cursor });
  })
  .get("/builders/:email", async (c) =>
    c.json(await findBuilder(c.env.runtime, validated(c.req.param("email"), builderAddress))),
  )
  .patch("/builders/:email", async (c) => {
    const email = validated(c.req.param("email"), builderAddress);
    return c.json(await updateBuilder(c.env.runtime, "admin", email, await readJson(c.req.raw, builderChanges)));
  });
