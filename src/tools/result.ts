import type { ContentBlock } from "@modelcontextprotocol/server";
import { describeIssues } from "../platform/errors.ts";
import { canonicalJson, isJsonObject, type JsonObject, parseExactJson, stringifyJson } from "../platform/json.ts";
import { contentBlock } from "./content-schemas.ts";
import { InvalidResultError, ToolError } from "./errors.ts";

/** About 20,000 tokens of JSON, which runs to a little over three characters a token. */
export const MAX_RESULT_CHARACTERS = 64_000;
/** Images and audio reach a model as pictures and sound, not as their base64, so they have a limit of their own. */
const MAX_MEDIA_CHARACTERS = 4 * 1024 * 1024;
const NOTICE_ROOM = 400;

/** A client may show either part alone, so each must be complete by itself. */
export class ToolResult {
  readonly content: ContentBlock[];
  /** The structured result. As text it is small to cache, quick to send, and cannot be changed by whoever is served it. */
  readonly json?: string;
  /** Sent as the result's `_meta`. */
  readonly meta?: JsonObject;

  constructor(content: ContentBlock[], json?: string, meta?: JsonObject) {
    this.content = content;
    this.json = json;
    this.meta = meta;
  }

  get structured(): JsonObject | undefined {
    return this.json === undefined ? undefined : (parseExactJson(this.json) as JsonObject);
  }
}

/** A result that is not checked against its tool's output schema. */
export class TrustedResult extends ToolResult {}

/** For a handler that has its result as the text of a JSON object, and vouches for it. It is sent without being parsed. */
export function trustedJson(json: string): ToolResult {
  return new TrustedResult([{ type: "text", text: json }], json);
}

/** For a handler that returns images, audio, files or several blocks. */
export function content(...blocks: ContentBlock[]): ToolResult {
  for (const block of blocks.filter(({ type }) => type !== "text")) {
    const { error } = contentBlock.safeParse(block);
    if (error)
      throw new InvalidResultError(`content() was given a block that MCP does not have: ${describeIssues(error)}`);
  }
  return new ToolResult(blocks);
}

export function jsonResult(structured: JsonObject): ToolResult {
  const json = stringifyJson(structured);
  return new ToolResult([{ type: "text", text: json }], json);
}

/** Brings each part of a result within the limit, saying what was cut and how to go on. Files are never cut. */
export function capResult(result: ToolResult, mayHaveWritten: boolean): ToolResult {
  const [only, second] = result.content;
  const isShortText = !second && only?.type === "text" && only.text.length <= MAX_RESULT_CHARACTERS;
  if (isShortText && (result.json?.length ?? 0) <= MAX_RESULT_CHARACTERS) return result;
  const advice = mayHaveWritten ? AFTER_A_WRITE : HOW_TO_GO_ON;
  if (lengthOf(result.content.map(mediaOf)) > MAX_MEDIA_CHARACTERS) {
    throw new ToolError("The result holds more than 3 MiB of files. The tool should give them as links.", 502);
  }
  const capped = result.json && result.json.length > MAX_RESULT_CHARACTERS ? capStructured(result, advice) : result;
  const length = lengthOf(capped.content.map(textOf));
  if (length <= MAX_RESULT_CHARACTERS) return capped;
  return new ToolResult(cutText(capped.content, length, advice), capped.json, capped.meta);
}

function lengthOf(texts: readonly string[]): number {
  return texts.reduce((sum, text) => sum + text.length, 0);
}

export function textOf(block: ContentBlock): string {
  if (block.type === "text") return block.text;
  return block.type === "resource" && "text" in block.resource ? block.resource.text : "";
}

/** A file's base64, or nothing. */
export function mediaOf(block: ContentBlock): string {
  if (block.type === "image" || block.type === "audio") return block.data;
  return block.type === "resource" && "blob" in block.resource ? block.resource.blob : "";
}

/** Whether `text` is one of the files, bare or as a data URL. */
export function isFileCopy(text: string, files: readonly string[]): boolean {
  const data = text.startsWith("data:") ? text.slice(text.indexOf(",") + 1) : text;
  return data !== "" && files.includes(data);
}

/** What the structured result copies from a block is counted as that block is, so it stays whole if the block does. */
function capStructured(result: ToolResult, advice: string): ToolResult {
  const { content, json, meta, structured = {} } = result;
  const [files, texts] = [content.map(mediaOf), content.map(textOf)];
  const dropFile = (_key: string, child: unknown): unknown =>
    typeof child === "string" && isFileCopy(child, files) ? "" : child;
  const withoutFiles = (value: unknown): string =>
    JSON.stringify(value ?? null, files.some(Boolean) ? dropFile : undefined);
  const unescaped = JSON.stringify(structured, (_key, child) => {
    if (typeof child !== "string") return child;
    if (isFileCopy(child, files)) return "";
    return child.length > NOTICE_ROOM && texts.includes(child) ? " ".repeat(child.length - NOTICE_ROOM) : child;
  });
  if (unescaped.length <= MAX_RESULT_CHARACTERS && lengthOf(texts) <= MAX_RESULT_CHARACTERS) return result;
  if (withoutFiles(structured).length <= MAX_RESULT_CHARACTERS) return result;

  const whole = canonicalJson(structured);
  const isMirror = texts.map((text) => text === json || canonicalJson(parseExactJson(text)) === whole);
  const beside = isMirror.includes(true) ? lengthOf(texts.filter((_, index) => !isMirror[index])) : 0;
  const room = MAX_RESULT_CHARACTERS - NOTICE_ROOM - Math.min(beside, MAX_RESULT_CHARACTERS / 2);
  const cut = cutStructured(structured, room, (value) => withoutFiles(value).length, advice);
  const mirror: ContentBlock = { type: "text", text: withoutFiles(cut) };
  return new ToolResult(
    content.map((block, index) => (isMirror[index] ? mirror : block)),
    JSON.stringify(cut),
    meta,
  );
}

const HOW_TO_GO_ON = "Call again with narrower arguments or a smaller page to get the rest.";
const AFTER_A_WRITE = "The call has run. Call again with narrower arguments only if it changes nothing.";

function cutText(blocks: ContentBlock[], length: number, advice: string): ContentBlock[] {
  const shown = MAX_RESULT_CHARACTERS - NOTICE_ROOM;
  let room = shown;
  const kept = blocks.flatMap((block): ContentBlock[] => {
    const text = textOf(block);
    const fitting = text.slice(0, room).toWellFormed();
    room -= fitting.length;
    if (fitting.length === text.length) return [block];
    return fitting ? [{ type: "text", text: fitting }] : [];
  });
  return [
    ...kept,
    { type: "text", text: `[Result truncated: these are the first ${shown} of ${length} characters. ${advice}]` },
  ];
}

type Measure = (value: unknown) => number;

/** Shortens the longest list or text, which keeps the result's shape. */
function cutStructured(structured: JsonObject, room: number, sizeOf: Measure, advice: string): JsonObject {
  // A cursor would lead past the items that are dropped here.
  const { next_cursor: _skipsAhead, ...copy } = structured;
  const excess = sizeOf(copy) - room;
  const longest = longestSequence(copy, sizeOf);
  if (!longest || sizeOf(longest.value) <= excess + 2) {
    throw new ToolError(`The result is over the limit of about 20,000 tokens. ${advice}`, 413);
  }
  const { holder, name, value } = longest;
  const isText = typeof value === "string";
  let kept = value.length;
  for (let saved = 0; saved < excess && kept > 0; ) {
    kept -= 1;
    saved += isText ? escapedLength(value.charCodeAt(kept)) : sizeOf(value[kept]) + 1;
  }
  holder[name] = isText ? value.slice(0, kept).toWellFormed() : value.slice(0, kept);
  const held = `${name.slice(0, 100)} holds the first ${kept} of ${value.length} ${isText ? "characters" : "items"}.`;
  const skips = ` Any next page, cursor or link in this result skips the ${value.length - kept} items that were cut.`;
  return { ...copy, truncated: `${held} ${advice}${isText ? "" : skips}` };
}

/** At least; a few control characters take six. */
function escapedLength(unit: number): number {
  return unit < 0x20 || unit === 0x22 || unit === 0x5c ? 2 : 1;
}

function longestSequence(
  holder: JsonObject,
  sizeOf: Measure,
): { holder: JsonObject; name: string; value: string | unknown[] } | undefined {
  const sized = Object.entries(holder).map(([name, value]) => ({ name, value, size: sizeOf(value) }));
  const [longest] = sized.sort((a, b) => b.size - a.size);
  if (!longest) return undefined;
  const { name, value } = longest;
  if (isJsonObject(value)) return longestSequence(value, sizeOf);
  return typeof value === "string" || Array.isArray(value) ? { holder, name, value } : undefined;
}
