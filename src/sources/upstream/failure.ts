// The ways in which a request to an upstream fails, and what a caller is told of each.

import { HttpError } from "../../platform/errors.ts";
import { QuestionPending } from "../../tools/conversation.ts";
import { ToolError } from "../../tools/errors.ts";
import { INVALID_PARAMS } from "../../tools/protocol.ts";
import { edgeFault, FAILED_DEPENDENCY } from "../outbound.ts";

const MAX_ERROR_CHARACTERS = 16_000;

export function shortenedError(text: string): string {
  if (text.length <= MAX_ERROR_CHARACTERS) return text;
  const kept = text.slice(0, MAX_ERROR_CHARACTERS).toWellFormed();
  return `${kept} [truncated: the first ${MAX_ERROR_CHARACTERS} of ${text.length} characters]`;
}

/** The server answered with a JSON-RPC error, under whatever HTTP status. */
export class RpcFailure extends Error {
  readonly code: number;
  readonly data: unknown;
  readonly status: number;
  /** It bears the request's id, so the request got past the server's transport. */
  readonly isAddressed: boolean;

  constructor(error: { code: number; message: string; data?: unknown }, status: number, isAddressed: boolean) {
    super(shortenedError(error.message));
    this.code = error.code;
    this.data = error.data;
    this.status = status;
    this.isAddressed = isAddressed;
  }
}

/** Its message continues "The upstream server…". */
export class BadReply extends Error {}

export class InvalidResult extends BadReply {
  constructor() {
    super("sent an invalid result");
  }
}

export class NotMcp extends BadReply {
  constructor() {
    super("did not answer in MCP");
  }
}

/** An HTTP error with no JSON-RPC error in it, or one about credentials. It may come from a proxy or a firewall. */
export class HttpFailure extends BadReply {
  readonly status: number;
  /** Never shown, since it can quote the URL. */
  readonly body: string;

  constructor(message: string, status: number, body = "") {
    super(message);
    this.status = status;
    this.body = body;
  }
}

/** The server turned the request away for want of a session that it knows, so nothing ran. */
export class SessionLost extends Error {
  declare readonly cause: RpcFailure | HttpFailure;
}

export function wantsOAuth(hasCredentials: boolean): HttpFailure {
  const what = hasCredentials
    ? "refused the gateway's credentials with HTTP 401, and wants an OAuth access token"
    : "wants an OAuth sign-in. Set `oauth` to shared or builder or, if it also takes a fixed token, give that in `headers`";
  return new HttpFailure(what, 401);
}

export function describeStatus({ status, headers }: Response, hasCredentials: boolean): string {
  const challenge = headers.get("WWW-Authenticate") ?? "";
  if (status === 401 && /resource_metadata=/i.test(challenge)) return wantsOAuth(hasCredentials).message;
  if (status === 403 && /insufficient_scope/i.test(challenge))
    return "wants an OAuth token with more scopes (HTTP 403)";
  const isPage = headers.has("cf-mitigated") || /text\/html/i.test(headers.get("Content-Type") ?? "");
  if (status === 403 && isPage) return "answered HTTP 403 with a web page, as a firewall in front of it would";
  if (status === 401 || status === 403) return `refused the gateway's credentials with HTTP ${status}`;
  if (status >= 300 && status < 400) {
    return `answered HTTP ${status}, a redirect that the gateway does not follow. Its \`url\` should be the final address`;
  }
  const fault = edgeFault(status);
  if (fault) return `${fault} (HTTP ${status})`;
  const wait = /^\d{1,6}$/.exec(headers.get("Retry-After") ?? "");
  return `answered HTTP ${status}${wait ? `, and asks for a pause of ${wait[0]} s` : ""}`;
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof HttpFailure || error instanceof RpcFailure ? error.status : undefined;
}

function isSubrequestLimit(error: unknown): boolean {
  return error instanceof Error && /^too many subrequests/i.test(error.message);
}

/** With these the request reached no handler: the server is not serving, or TLS or DNS failed. */
const NEVER_DELIVERED = [503, 525, 526, 530];

/** False where the server itself refused the request or failed it, and where the gateway ended it. */
export function leavesOutcomeUnknown(error: unknown): boolean {
  if (error instanceof HttpError || error instanceof QuestionPending || error instanceof SessionLost) return false;
  const status = statusOf(error);
  if (status === undefined) return !isSubrequestLimit(error);
  // A server may answer a POST that it has carried out with 302 or 303.
  return status === 302 || status === 303 || (status >= 500 && !NEVER_DELIVERED.includes(status));
}

/** What a caller may be told. The runtime's own messages are left out, since they can quote the URL. */
export function explain(name: string, error: unknown): Error {
  if (error instanceof SessionLost) return explain(name, error.cause);
  if (error instanceof HttpError || error instanceof QuestionPending) return error;
  if (error instanceof RpcFailure) {
    return new ToolError(error.message, error.code === INVALID_PARAMS ? 400 : FAILED_DEPENDENCY);
  }
  return new ToolError(`The upstream server ${name} ${whatHappened(error)}.`, 502);
}

export function whatHappened(error: unknown): string {
  if (error instanceof SessionLost) return whatHappened(error.cause);
  if (error instanceof BadReply) return error.message;
  if (error instanceof RpcFailure) return `answered with the error "${error.message.slice(0, 300)}"`;
  if (isSubrequestLimit(error)) {
    return "was not asked, as this request has reached Cloudflare's limit on subrequests (50 on the free plan)";
  }
  return error instanceof Error && error.name === "TimeoutError" ? "did not answer in time" : "could not be reached";
}
