// Tells a request that was turned away for want of a session, and can be sent again, from one that may have run.
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { HttpFailure, RpcFailure } from "./failure.ts";

/** The codes that transports use. Under 404 any other, sent with the request's id, is a handler's own "not found". */
const TRANSPORT_CODES = [-32000, -32001, -32600];
const ABSENT = /\b(no|not|missing|required|without|unknown|invalid|unrecogni[sz]ed|bad|stale|find)\b/;
const OVER = /\b(expired|terminated|ended|closed|gone|lost|over|deleted|evicted|timed out)\b/;
/** A message with any other word up to that clause's end, as in "payment session expired", is about something else. */
const WORDS = new Set(
  `mcp session sessions sessionid id ids header transport server client request error message detail code status
  unauthorized forbidden a an the this that your given provided specified requested supplied such any valid active
  existing matching is was has have had been does did could cannot unable failed be or and for with to in of due found
  exist exists known recognized recognised initialized initialised longer more already inactivity may`.split(/\s+/),
);
/** Nothing runs before these are checked. A server that has restarted, or been rolled back, sends them. */
const NO_HANDSHAKE = /^(bad request: )?(server not initiali[sz]ed|unsupported (mcp[- ])?protocol[- ]version)/i;

export function isSessionLost(error: unknown, sessionId: string | undefined, params: JsonObject = {}): boolean {
  if (!(error instanceof RpcFailure || error instanceof HttpFailure)) return false;
  const text = error instanceof RpcFailure ? error.message : error.body;
  const isHandled = error instanceof RpcFailure && error.isAddressed;
  if (error.status === 400 && NO_HANDSHAKE.test(text)) return true;
  if (sessionId === undefined) return error.status === 400 && !isHandled && saysSo(text);
  if (error.status === 404 && (!isHandled || TRANSPORT_CODES.includes(error.code))) return true;
  // A tool that takes a session of its own, a browser's say, uses the same words for that.
  const hasOwn = isJsonObject(params.arguments) && Object.keys(params.arguments).some((name) => /session/i.test(name));
  if (isHandled && hasOwn && !text.includes(sessionId) && !/mcp.session/i.test(text)) return false;
  return saysSo(text.replaceAll(sessionId, " "));
}

function saysSo(text: string): boolean {
  const spaced = text.slice(0, 500).replace(/([a-z])([A-Z])/g, "$1 $2");
  const clauses = spaced
    .toLowerCase()
    .replace(/-32\d{3}|(?<!session\W*)\b40[0-4]\b/g, " ")
    .split(/[:.;,({}]| - |please/)
    .map((clause) => clause.match(/[\p{L}\d]+/gu)?.join(" ") ?? "");
  const at = clauses.findIndex((clause) => clause.includes("session"));
  const isNegative = (words = ""): boolean => ABSENT.test(words) || OVER.test(words);
  const words = clauses
    .slice(0, at + 1)
    .join(" ")
    .replace("timed out", "")
    .split(" ")
    .filter(Boolean);
  return isNegative(clauses[at]) && words.every((word) => WORDS.has(word) || isNegative(word));
}
