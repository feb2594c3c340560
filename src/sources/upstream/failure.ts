import {
  INVALID_PARAMS,
  METHOD_NOT_FOUND,
  ProtocolErrorCode,
  SdkError,
  SdkErrorCode,
  SdkHttpError,
} from "@modelcontextprotocol/client";
import * as z from "zod";
import { HttpError } from "../../platform/errors.ts";
import { parseJson } from "../../platform/json.ts";
import { MissingCapability, QuestionPending } from "../../tools/conversation.ts";
import { ToolError } from "../../tools/errors.ts";
import { FAILED_DEPENDENCY } from "../outbound.ts";

export const MAX_ERROR_CHARACTERS = 4000;

/** The server understood the request and answered with a JSON-RPC error. */
export class RpcFailure extends Error {
  readonly code: number;
  readonly data: unknown;

  constructor({ code, message, data }: { code: number; message: string; data?: unknown }) {
    super(message.slice(0, MAX_ERROR_CHARACTERS));
    this.code = code;
    this.data = data;
  }
}

/** Its message continues "The upstream server…". */
export class BadReply extends Error {}

const unknownMethod = z.object({ error: z.object({ code: z.literal(METHOD_NOT_FOUND) }) });

/** The 2026 era sends this one error with a 404. */
export function rpcFailureIn(error: unknown): RpcFailure | undefined {
  const text = error instanceof SdkHttpError ? error.data.text : undefined;
  const isUnknownMethod = typeof text === "string" && unknownMethod.safeParse(parseJson(text)).success;
  return isUnknownMethod ? new RpcFailure({ code: METHOD_NOT_FOUND, message: "Method not found" }) : undefined;
}

const missingCapability = z.object({
  code: z.literal(ProtocolErrorCode.MissingRequiredClientCapability),
  data: z.object({ requiredCapabilities: z.record(z.string(), z.record(z.string(), z.json())) }),
});

/** The server was told what the caller offers, so what it finds missing is the caller's to supply. */
export function missingCapabilityIn(error: unknown): MissingCapability | undefined {
  const required = missingCapability.safeParse(error).data?.data.requiredCapabilities;
  return required && new MissingCapability(required);
}

/** The specification says 404, and the SDK 1.x examples that many servers copy say 400. Either way nothing ran. */
export function isLapsed(error: unknown): boolean {
  return error instanceof SdkHttpError && (error.status === 404 || error.status === 400);
}

/** False where the server itself refused the request or failed it, and where the gateway ended it. */
export function leavesOutcomeUnknown(error: unknown): boolean {
  if (error instanceof HttpError || error instanceof QuestionPending || error instanceof RpcFailure) return false;
  return !(error instanceof SdkHttpError && (error.status < 500 || error.status === 503));
}

/** What a caller may be told. The SDK's own messages are left out, since they can quote the URL and the reply. */
export function explain(name: string, error: unknown): Error {
  if (error instanceof HttpError || error instanceof QuestionPending) return error;
  if (error instanceof RpcFailure)
    return new ToolError(error.message, error.code === INVALID_PARAMS ? 400 : FAILED_DEPENDENCY);
  if (error instanceof Error && error.cause instanceof HttpError) return error.cause;
  return new ToolError(`The upstream server ${name} ${whatHappened(error)}.`, 502);
}

function whatHappened(error: unknown): string {
  if (error instanceof BadReply) return error.message;
  if (error instanceof SdkHttpError) {
    const isAboutCredentials = error.status === 401 || error.status === 403;
    return `${isAboutCredentials ? "refused the gateway's credentials with" : "answered"} HTTP ${error.status}`;
  }
  if (!(error instanceof Error)) return "could not be reached";
  const code = error instanceof SdkError ? error.code : undefined;
  if (error.name === "TimeoutError" || code === SdkErrorCode.RequestTimeout) return "did not answer in time";
  if (error.cause instanceof Error) return whatHappened(error.cause);
  return code !== undefined || /Syntax|Zod/.test(error.name) ? "did not answer in MCP" : "could not be reached";
}
