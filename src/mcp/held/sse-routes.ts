// The 2024 HTTP+SSE transport: GET /sse holds a stream, and the replies to what is POSTed to /messages arrive on it.
import { classifyInboundRequest, INVALID_REQUEST } from "@modelcontextprotocol/server";
import { Hono } from "hono";
import { admit } from "../../metering/admit.ts";
import { checkOrigin } from "../../platform/origin.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { enter } from "../enter.ts";
import { type LegacyBody, serveLegacy } from "../legacy.ts";
import { demandOf, readMessages } from "../messages.ts";
import { RpcRefusal, sessionNotFound } from "../rpc-error.ts";
import { startSession, touchSession } from "../sessions.ts";
import { messageFrame, openStream, type RelayApi, relayOf } from "./relay.ts";

export function sseRoutes(catalog: Catalog): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .on(["GET", "OPTIONS"], "/sse/:pack?", checkOrigin("GET, OPTIONS"), async (c) => {
      const { visit } = await enter(c, catalog, null);
      admit(visit, { requests: 1, calls: 0 });
      const session = await startSession(visit.runtime, visit.caller.hash, { revision: "2024-11-05" }, []);
      const pack = c.req.param("pack");
      // The id may stand in a URL because it is worthless without the key.
      return openStream(
        visit.runtime.env,
        session.nonce,
        `event: endpoint\ndata: /messages${pack ? `/${pack}` : ""}?sessionId=${session.id}\n\n`,
      );
    })
    .on(["POST", "OPTIONS"], "/messages/:pack?", checkOrigin("POST, OPTIONS"), async (c) => {
      const { visit, session, offered } = await enter(c, catalog, c.req.query("sessionId") ?? null);
      if (!session) throw sessionNotFound();
      const body = await readMessages(visit.request);
      admit(visit, demandOf(body));
      if (classifyInboundRequest({ httpMethod: "POST", body }).kind !== "legacy") {
        throw new RpcRefusal(400, INVALID_REQUEST, "This is not a JSON-RPC message of the 2024 or 2025 revisions.");
      }
      const relay = relayOf(visit.runtime.env, session.nonce);
      // A paid call must not run when its result has nowhere to go.
      if (!(await relay.isListening())) throw sessionNotFound();
      touchSession(visit.runtime, session);

      // The call outlives this request, so it must not share the request's abort signal.
      const request = new Request(visit.request.url, { headers: visit.request.headers });
      const serving = serveLegacy({ ...visit, request }, offered, body as LegacyBody, { session, transport: "sse" });
      visit.runtime.defer(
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
