// The deployment whose data is frozen, as both the release that wrote it and any later one run it.
import { env } from "cloudflare:workers";
import { sha256Hex } from "../../src/platform/digest.ts";
import { withServices } from "../messaging/services.ts";
import { oauthGateway } from "../surfaces/oauth/support.ts";
import { addServices, stripeSettings } from "./services.ts";

export const KV_NAMESPACES = ["API_KEYS", "SESSION_STORE"];

/** With the Meter, each request waits up to a second for its settlement. */
export async function deployment(DB, { isMetered = true } = {}) {
  const {
    gateway: withMessaging,
    postmark,
    telegram,
  } = await withServices({ env: { DB, METER: isMetered ? env.METER : undefined, ...stripeSettings } });
  return { gateway: oauthGateway({ env: withMessaging.env }), postmark, telegram, ...addServices() };
}

export async function migrationDigests() {
  const digests = {};
  for (const { name, queries } of env.TEST_MIGRATIONS) digests[name] = await sha256Hex(queries.join("\n"));
  return digests;
}
