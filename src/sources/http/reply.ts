import { readAtMost } from "../../platform/body.ts";
import { isDeeperThan, parseJson } from "../../platform/json.ts";
import { ToolError } from "../../tools/errors.ts";
import { content } from "../../tools/result.ts";
import { FAILED_DEPENDENCY, type Outbound } from "../outbound.ts";

const DEFAULT_MAX_REPLY_BYTES = 1024 * 1024;
const MAX_ERROR_BYTES = 64 * 1024;
const MAX_ERROR_CHARACTERS = 1000;
const MAX_REPLY_DEPTH = 64;
/** These mean the same to a REST caller of the gateway. Others, such as 403, would seem to be about its key. */
const SHARED_STATUSES = new Set([400, 404, 409, 410, 422, 429]);
const TEXT_TYPE = /^$|^text\/|json|xml|yaml|javascript|x-www-form-urlencoded/;

export async function readReply(
  response: Response,
  outbound: Outbound,
  maxBytes: number = DEFAULT_MAX_REPLY_BYTES,
): Promise<unknown> {
  if (!response.ok) throw await refusal(response, outbound);
  const bytes = response.body ? await readAtMost(response, maxBytes) : new Uint8Array();
  if (!bytes) throw new ToolError(`The API's reply is over the limit of ${maxBytes} bytes. Ask for less.`, 502);
  if (bytes.length === 0) return { status: response.status };

  const mimeType = response.headers.get("Content-Type")?.split(";")[0]?.trim().toLowerCase() ?? "";
  if (TEXT_TYPE.test(mimeType) && !mimeType.includes("openxmlformats")) {
    const text = outbound.redact(decode(bytes, response));
    const json = /^$|json/.test(mimeType) ? parseExactly(text) : undefined;
    return json === undefined || isDeeperThan(json, MAX_REPLY_DEPTH) ? text : json;
  }
  const data = bytes.toBase64();
  if (mimeType.startsWith("image/")) return content({ type: "image", data, mimeType });
  if (mimeType.startsWith("audio/")) return content({ type: "audio", data, mimeType });
  return content({ type: "resource", resource: { uri: "reply:body", mimeType, blob: data } });
}

/** Only a refusal that the caller might fix is quoted. The rest can describe the operator's systems. */
async function refusal(response: Response, outbound: Outbound): Promise<ToolError> {
  const { status, headers } = response;
  const wait = /^\d{1,6}$/.exec(headers.get("Retry-After") ?? "");
  const summary = `The API answered HTTP ${status}.${wait ? ` Try again in ${wait[0]} s.` : ""}`;
  if (status === 401 || status < 400 || status >= 500) {
    await response.body?.cancel();
    return new ToolError(status === 401 ? `${summary} The operator must check its credentials.` : summary, 502);
  }
  const bytes = await readAtMost(response, MAX_ERROR_BYTES);
  const quoted = bytes ? outbound.redact(decode(bytes, response)).slice(0, MAX_ERROR_CHARACTERS).toWellFormed() : "";
  return new ToolError(`${summary} ${quoted}`.trim(), SHARED_STATUSES.has(status) ? status : FAILED_DEPENDENCY);
}

function decode(bytes: Uint8Array, { headers }: Response): string {
  const charset = /charset="?([\w-]+)/i.exec(headers.get("Content-Type") ?? "")?.[1];
  try {
    return new TextDecoder(charset).decode(bytes);
  } catch {
    return new TextDecoder().decode(bytes);
  }
}

/** A 64-bit id would be rounded to another id, so it becomes a text. */
function parseExactly(text: string): unknown {
  const parsed = parseJson(text);
  if (parsed === undefined || !/\d{16}/.test(text) || isDeeperThan(parsed, MAX_REPLY_DEPTH)) return parsed;
  return JSON.parse(text, (_key, value: unknown, { source = "" }: { source?: string } = {}) =>
    /^-?\d+$/.test(source) && !Number.isSafeInteger(value) ? source : value,
  );
}
