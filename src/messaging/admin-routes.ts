import { Hono } from "hono";
import * as z from "zod";
import { readJson, readQuery } from "../platform/body.ts";
import { emailAddress } from "../platform/email-address.ts";
import type { AppEnv } from "../platform/runtime.ts";
import { discardMessage, listOutbox, outboxQuery, retryMessage, retryOutbox, sendTestEmail } from "./outbox-admin.ts";
import { checkBot, registerWebhook } from "./telegram-setup.ts";

const testEmail = z.strictObject({ to: emailAddress });
const webhook = z.strictObject({
  /** Where Telegram can reach the gateway, if not at its public address: a tunnel, say. */
  origin: z
    .url({ protocol: /^https$/, error: "must start with https://" })
    .transform((address) => new URL(address).origin)
    .optional(),
});

export const messagingAdminRoutes = new Hono<AppEnv>()
  .get("/outbox", async (c) => {
    const { items, next_cursor } = await listOutbox(c.env.runtime, readQuery(c.req.raw, outboxQuery));
    return c.json({ outbox: items, next_cursor });
  })
  .post("/outbox/retry", async (c) => c.json(await retryOutbox(c.env.runtime, "admin")))
  .post("/outbox/test", async (c) => {
    const { to } = await readJson(c.req.raw, testEmail);
    return c.json(await sendTestEmail(c.env.runtime, "admin", to));
  })
  .post("/outbox/:id/retry", async (c) => c.json(await retryMessage(c.env.runtime, "admin", c.req.param("id"))))
  .delete("/outbox/:id", async (c) => c.json(await discardMessage(c.env.runtime, "admin", c.req.param("id"))))
  .get("/telegram", async (c) => c.json({ checks: await checkBot(c.env.runtime, c.env.runtime.publicUrl(c.req.raw)) }))
  .post("/telegram/webhook", async (c) => {
    const { origin = c.env.runtime.publicUrl(c.req.raw) } = await readJson(c.req.raw, webhook);
    return c.json(await registerWebhook(c.env.runtime, "admin", origin));
  });
