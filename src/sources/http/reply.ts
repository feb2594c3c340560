import { readAtMost } from "../../platform/body.ts";
import { isJsonObject } from "../../platform/json.ts";
import { ToolError } from "../../tools/errors.ts";
import { content } from "../../tools/result.ts";
import { edgeFault, FAILED_DEPENDENCY, type Outbound } from "../outbound.ts";
import { interpret } from "./reply-body.ts";
import { factsIn, HEADERS_FIELD } from "./reply-headers.ts";

const DEFAULT_MAX_REPLY_BYTES = 1024 * 1024;
const MAX_ERROR_BYTES = 64 * 1024;
const MAX_ERROR_CHARACTERS = 1000;
/** These mean the same to a REST caller of the gateway. Others, such as 403, would seem to be about its key. */
const SHARED_STATUSES = new Set([400, 404, 409, 410, 422, 429]);

export interface ReplyOptions {
  maxReplyBytes?: number;
  /** For a tool whose output schema has no place for what the headers say. */
  bodyOnly?: boolean;
}

/** Resolves to the reply as a handler would return it: parsed JSON, a text, or content. */
export async function readReply(response: Response, outbound: Outbound, options: ReplyOptions): Promise<unknown> {
  const { maxReplyBytes = DEFAULT_MAX_REPLY_BYTES, bodyOnly } = options;
  if (!response.ok) throw await refusal(response, outbound);
  const bytes = response.body ? await readAtMost(response, maxReplyBytes) : new Uint8Array();
  if (!bytes) throw new ToolError(`The API's reply is over the limit of ${maxReplyBytes} bytes. Ask for less.`, 502);

  const facts = bodyOnly ? undefined : factsIn(response.headers, outbound);
  const added = facts && { [HEADERS_FIELD]: facts };
  if (bytes.length === 0) return { status: response.status, ...added };
  const body = interpret(bytes, response.headers.get("Content-Type") ?? "", outbound);
  if ("json" in body)
    return added ? { ...(isJsonObject(body.json) ? body.json : { result: body.json }), ...added } : body.json;
  if ("text" in body && !added) return body.text;
  const block = "text" in body ? ({ type: "text", text: body.text } as const) : body.block;
  return added ? content(block, { type: "text", text: JSON.stringify(added) }) : content(block);
}

/** Only a refusal that the caller might fix is quoted. The rest can describe the operator's systems. */
async function refusal(response: Response, outbound: Outbound): Promise<ToolError> {
  const { status, headers } = response;
  const wait = /^\d{1,6}$/.exec(headers.get("Retry-After") ?? "");
  const fault = edgeFault(status);
  const what = fault ? `${fault} (HTTP ${status})` : `answered HTTP ${status}`;
  const summary = `The API ${what}.${wait ? ` Try again in ${wait[0]} s.` : ""}`;
  if (status === 401 || status < 400 || status >= 500) {
    await response.body?.cancel();
    const remedy = outbound.credential?.remedy ?? "The operator must check its credentials";
    return new ToolError(status === 401 ? `${summary} ${remedy}.` : summary, 502);
  }
  const message = `${summary} ${await quote(response, outbound)}`.trim();
  return new ToolError(message, SHARED_STATUSES.has(status) ? status : FAILED_DEPENDENCY);
}

async function quote(response: Response, outbound: Outbound): Promise<string> {
  const bytes = await readAtMost(response, MAX_ERROR_BYTES);
  if (!bytes) return `[Its explanation is left out, as it is over ${MAX_ERROR_BYTES / 1024} KiB.]`;
  const body = interpret(bytes, response.headers.get("Content-Type") ?? "", outbound);
  const text = "json" in body ? JSON.stringify(body.json) : "text" in body ? body.text : "";
  if (text.length <= MAX_ERROR_CHARACTERS) return text;
  const start = text.slice(0, MAX_ERROR_CHARACTERS).toWellFormed();
  return `${start} [Cut: these are the first ${MAX_ERROR_CHARACTERS} of ${text.length} characters.]`;
}
