// The 2024 HTTP+SSE transport: GET /sse holds a stream, and the replies to what is POSTed to /messages arrive on it.

import { Hono } from "hono";
import { admit } from "../../builders/metering/admit.ts";
import { checkOrigin } from "../../platform/origin.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { INVALID_REQUEST } from "../../tools/protocol.ts";
import { isSearchAddress, SEARCH_QUERY } from "../../tools/search/address.ts";
import { messageFrame, openStream, type RelayApi, relayOf } from "../../tools/subscriptions/relay.ts";
import { isLegacy } from "./classify.ts";
import { serveLegacy } from "./legacy.ts";
import { costOf, readMessages } from "./messages.ts";
import { resolveRoute } from "./resolve-request.ts";
import { RpcRefusal, sessionNotFound } from "./rpc-error.ts";
import { startSession, touchSession } from "./sessions.ts";

export function sseRoutes(catalog: Catalog): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .on(["GET", "OPTIONS"], "/sse/:pack?", checkOrigin("GET, OPTIONS"), async (c) => {
      const { authed } = await resolveRoute(c, catalog, null);
      admit(authed, { requests: 1, calls: 0 });
      const session = await startSession(authed.runtime, authed.caller.hash, { revision: "2024-11-05" }, []);
      const pack = c.req.param("pack");
      const search = isSearchAddress(c.req.url) ? SEARCH_QUERY.replace("?", "&") : "";
      // The id may stand in a URL because it is worthless without the key.
      return openStream(
        authed.runtime.env,
        session.nonce,
        `event: endpoint\ndata: /messages${pack ? `/${pack}` : ""}?sessionId=${session.id}${search}\n\n`,
      );
    })
    .on(["POST", "OPTIONS"], "/messages/:pack?", checkOrigin("POST, OPTIONS"), async (c) => {
      const { authed, session, offered } = await resolveRoute(c, catalog, c.req.query("sessionId") ?? null);
      if (!session) throw sessionNotFound();
      const body = await readMessages(authed.request);
      admit(authed, costOf(body));
      if (!isLegacy(body, null)) {
        throw new RpcRefusal(400, INVALID_REQUEST, "This is not a JSON-RPC message of the 2024 or 2025 revisions.");
      }
      const relay = relayOf(authed.runtime.env, session.nonce);
      // A paid call must not run when its result has nowhere to go.
      if (!(await relay.isListening())) throw sessionNotFound();
      touchSession(authed.runtime, session);

      // The call outlives this request, so it must not share the request's abort signal.
      const request = new Request(authed.request.url, { headers: authed.request.headers });
      const serving = serveLegacy({ ...authed, request }, offered, body, { session, transport: "sse" });
      authed.runtime.defer(
        "sse_reply",
        serving.then((response) => forward(response, relay)),
      );
      return new Response(null, { status: 202 });
    });
}

async function forward(response: Response, relay: RelayApi): Promise<void> {
  if (!response.body) return;
  if (!response.headers.get("Content-Type")?.includes("text/event-stream"))
    return relay.write(messageFrame(await response.text()));
  // The transport writes one whole frame at a time, so frames of calls that overlap cannot mix.
  const decoder = new TextDecoder();
  for await (const frame of response.body) await relay.write(decoder.decode(frame));
}
