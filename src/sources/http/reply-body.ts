// Decides what a reply's bytes are. Their label is often missing or wrong, so the bytes have the last word.
import type { ContentBlock } from "@modelcontextprotocol/server";
import {
  holdsLargeInteger,
  isDeeperThan,
  isJsonObject,
  mapLargeIntegers,
  parseExactJson,
} from "../../platform/json.ts";
import type { Outbound } from "../outbound.ts";
import { BYTES_TYPE, essenceOf, formatOf } from "./encoding.ts";
import { sniff } from "./file-types.ts";

const MAX_REPLY_DEPTH = 64;
const TEXT_TYPE = /^text\/|json|(?<!open)xml|yaml|javascript|x-www-form-urlencoded/;
const VAGUE_TYPE = /^$|^\*\/\*$|octet-stream|download|^(application\/)?(binary|unknown)$/;
/** Models take no other kind, and some clients fail a whole conversation over one. */
const IMAGE_TYPE = /^image\/(png|jpeg|gif|webp)$/;

export type ReplyBody = { json: unknown } | { text: string } | { block: ContentBlock };

export function interpret(bytes: Uint8Array, contentType: string, outbound: Outbound): ReplyBody {
  const declared = essenceOf(contentType);
  const sniffed = sniff(bytes)?.type;
  const isVague = VAGUE_TYPE.test(declared);
  const isLabelledText = TEXT_TYPE.test(declared) || formatOf(declared) === "text";
  const text = sniffed ? undefined : decode(bytes, contentType, isLabelledText);
  if (text !== undefined) {
    const json = isLabelledText && !declared.includes("json") ? undefined : parseExactly(text);
    const isStructured = typeof json === "object" && json !== null;
    if (isStructured || (json !== undefined && /^$|json/.test(declared)))
      return { json: redacted(json, text, outbound) };
    if (isLabelledText || isVague) return { text: redactedText(text, outbound) };
  }
  // Office files and many others are zip archives inside, and their own label says more.
  const keepsLabel = !isVague && !isLabelledText && (sniffed === undefined || /zip$/.test(sniffed));
  return { block: blockOf(keepsLabel ? declared : (sniffed ?? BYTES_TYPE), bytes.toBase64()) };
}

function blockOf(mimeType: string, data: string): ContentBlock {
  if (IMAGE_TYPE.test(mimeType)) return { type: "image", data, mimeType };
  if (mimeType.startsWith("audio/")) return { type: "audio", data, mimeType };
  return { type: "resource", resource: { uri: "reply:body", mimeType, blob: data } };
}

/** Undefined if the bytes are not text. */
function decode(bytes: Uint8Array, contentType: string, isLabelledText: boolean): string | undefined {
  const marked = { fffe: "utf-16le", feff: "utf-16be" }[bytes.subarray(0, 2).toHex()];
  const labelled = /charset="?([\w-]+)/i.exec(contentType)?.[1];
  for (const charset of [marked ?? labelled ?? "utf-8", "utf-8"]) {
    try {
      const text = new TextDecoder(charset, { fatal: true, ignoreBOM: false }).decode(bytes);
      // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells bytes from text.
      return isLabelledText || !/[\0-\x08\x0e-\x1a]/.test(text) ? text : undefined;
    } catch {
      // An unknown charset, or not the true one.
    }
  }
  if (!isLabelledText || bytes.includes(0)) return undefined;
  // UTF-8 with a damaged character still has whole ones. Text with none is in the web's older default.
  const lossy = new TextDecoder().decode(bytes);
  return /[\x80-\ufffc]/.test(lossy) ? lossy : new TextDecoder("windows-1252").decode(bytes);
}

/** A 64-bit id would be rounded to another id, so it becomes a text. Undefined if the text is not JSON, or is too deep. */
function parseExactly(text: string): unknown {
  const parsed = parseExactJson(text);
  if (isDeeperThan(parsed, MAX_REPLY_DEPTH)) return undefined;
  return holdsLargeInteger(parsed) ? mapLargeIntegers(parsed, String) : parsed;
}

/** Value by value, since a secret may be a number, or be spelt with escapes in the `text` that `json` came from. */
function redacted(json: unknown, text: string, outbound: Outbound): unknown {
  if (!outbound.hasSecrets || (!text.includes("\\") && outbound.redact(text) === text)) return json;
  const masked = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(masked);
    if (isJsonObject(value)) {
      return Object.fromEntries(Object.entries(value).map(([key, child]) => [outbound.redact(key), masked(child)]));
    }
    const shown = outbound.redact(String(value));
    return shown === String(value) ? value : shown;
  };
  return masked(json);
}

/** JSON that is passed on as text stays JSON too. */
function redactedText(text: string, outbound: Outbound): string {
  const plain = outbound.redact(text);
  const json = plain === text ? undefined : parseExactly(text);
  return typeof json === "object" && json !== null ? JSON.stringify(redacted(json, text, outbound)) : plain;
}
