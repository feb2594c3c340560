// Every method that the gateway serves.
import * as z from "zod";
import { capabilitiesIn } from "../../tools/conversation.ts";
import { LEGACY_REVISIONS, LOG_LEVELS, MODERN_REVISION } from "../../tools/protocol.ts";
import type { Exchange } from "./exchange.ts";
import { checked, LIST_TTL_MS, type Method, paginated } from "./method.ts";
import { instructionsOf, listTools } from "./offered-tools.ts";
import { PROMPT_METHODS, RESOURCE_METHODS } from "./read-methods.ts";
import { resultOf } from "./result.ts";
import { capabilitiesOf, serverInfo } from "./server-info.ts";
import { updateSession } from "./sessions.ts";
import { serveToolCall } from "./tool-call.ts";

const initializeParams = z.object({
  protocolVersion: z.string(),
  capabilities: z.looseObject({}),
  clientInfo: z.object({ name: z.string(), version: z.string() }),
});
const levelParams = z.object({ level: z.enum(LOG_LEVELS) });

const METHODS = new Map<string, Method>(
  Object.entries({
    initialize: {
      era: "legacy",
      serve: (exchange, params) =>
        resultOf({
          protocolVersion: agreedRevision(checked(params, initializeParams).protocolVersion),
          capabilities: capabilitiesOf(exchange),
          serverInfo: serverInfo(exchange.authed.runtime.settings),
          instructions: instructionsOf(exchange),
        }),
    },
    "server/discover": {
      era: "modern",
      ttlMs: LIST_TTL_MS,
      serve: (exchange) =>
        resultOf({
          supportedVersions: [MODERN_REVISION],
          capabilities: capabilitiesOf(exchange),
          instructions: instructionsOf(exchange),
        }),
    },
    ping: { era: "legacy", serve: () => resultOf({}) },
    "logging/setLevel": {
      era: "legacy",
      serve({ authed, session }, params) {
        const { level } = checked(params, levelParams);
        if (session) updateSession(authed.runtime, session, { log_level: level });
        return resultOf({});
      },
    },
    "tools/list": {
      ttlMs: LIST_TTL_MS,
      async serve(exchange, params) {
        checked(params, paginated);
        return { members: `"tools":${await listTools(exchange)}` };
      },
    },
    "tools/call": { serve: serveToolCall },
    ...RESOURCE_METHODS,
    ...PROMPT_METHODS,
  } satisfies Record<string, Method>),
);

export function findMethod(exchange: Exchange, name: string): Method | undefined {
  const method = METHODS.get(name);
  if (!method || (method.era ?? exchange.era) !== exchange.era) return undefined;
  return !method.isOffered || method.isOffered(capabilitiesOf(exchange)) ? method : undefined;
}

function agreedRevision(asked: string): string {
  return LEGACY_REVISIONS.includes(asked) ? asked : (LEGACY_REVISIONS[0] ?? asked);
}

/** What a session keeps of an `initialize` request. Undefined for one that is refused. */
export function sessionTermsOf(params: unknown): SessionTerms | undefined {
  const given = initializeParams.safeParse(params).data;
  return (
    given && {
      revision: agreedRevision(given.protocolVersion),
      client: given.clientInfo.name.slice(0, 100),
      clientCapabilities: capabilitiesIn(given.capabilities),
    }
  );
}

interface SessionTerms {
  revision: string;
  client: string;
  clientCapabilities: ReturnType<typeof capabilitiesIn>;
}
