import type { ServerCapabilities } from "@modelcontextprotocol/server";
import * as z from "zod";
import { describeIssues } from "../../platform/errors.ts";
import type { JsonObject } from "../../platform/json.ts";
import { INVALID_PARAMS } from "../../tools/protocol.ts";
import type { Exchange } from "./exchange.ts";
import type { Reply } from "./reply.ts";
import type { Result } from "./result.ts";
import { ProtocolError } from "./rpc-error.ts";

export interface Method {
  /** Absent for a method of both eras. */
  era?: Exchange["era"];
  /** Absent for a method that every gateway has. */
  isOffered?(capabilities: ServerCapabilities): unknown;
  /** How long a modern client may keep the result. Absent where the protocol has no such field. */
  ttlMs?: number;
  serve(exchange: Exchange, params: JsonObject, reply: Reply): Result | Promise<Result>;
}

export const LIST_TTL_MS = 60_000;

export const paginated = z.object({ cursor: z.string().optional() });

export function checked<Params>(params: JsonObject, schema: z.ZodType<Params>): Params {
  const parsed = schema.safeParse(params);
  if (!parsed.success) throw new ProtocolError(INVALID_PARAMS, `Invalid params. ${describeIssues(parsed.error)}.`);
  return parsed.data;
}
