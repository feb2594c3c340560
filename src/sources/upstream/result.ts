// Makes an upstream's result the gateway's. Clients show either the content or the structured result, so each is made
// complete by itself, and nothing is said twice.
import type { ContentBlock } from "@modelcontextprotocol/server";
import { isJsonObject, type JsonObject, LargeInteger, parseExactJson } from "../../platform/json.ts";
import { contentBlock } from "../../tools/content-schemas.ts";
import { ToolError } from "../../tools/errors.ts";
import { isFileCopy, mediaOf, ToolResult, textOf } from "../../tools/result.ts";
import { InvalidResult, shortenedError } from "./failure.ts";
import { isLaidOut, isSameJson } from "./same-json.ts";
import { forwardedMeta, isPlainText } from "./shapes.ts";
import type { Uris } from "./uris.ts";

/** A text shorter than this is repeated rather than referred to. */
const LONG_TEXT = 500;
/** Each search may scan megabytes. */
const MAX_SEARCHES = 200;

/** The tool has run by now, so a block is not refused for a fault in what only describes it. */
export function toBlock(given: unknown, uris: Uris): ContentBlock {
  if (isPlainText(given)) return given;
  if (isBlock(given)) return uris.relinked(given);
  const { annotations: _annotations, icons: _icons, size: _size, _meta, ...essentials } = Object(given);
  const block = essentials.type === "resource_link" ? { name: essentials.uri, ...essentials } : essentials;
  if (isBlock(block)) return uris.relinked(block);
  throw new InvalidResult();
}

function isBlock(given: unknown): given is ContentBlock {
  return contentBlock.safeParse(given).success;
}

/** Some clients hide files beside a structured result, so there it goes as text alone unless `needsStructure`. */
export function toResult(reply: JsonObject, uris: Uris, needsStructure: boolean): ToolResult {
  const { content = [], structuredContent: given, isError } = reply;
  if (!Array.isArray(content)) throw new InvalidResult();
  const blocks = content.map((block) => toBlock(block, uris));
  const texts = blocks.map(textOf).filter(Boolean);
  if (isError === true) {
    const reason =
      texts.join("\n") || (given === undefined ? "The tool failed and gave no reason." : JSON.stringify(given));
    throw new ToolError(shortenedError(reason), 422);
  }
  const meta = forwardedMeta(reply._meta);
  if (given === undefined) return new ToolResult(blocks, undefined, meta);

  const structured = isJsonObject(given) ? given : { result: given };
  const json = JSON.stringify(structured);
  const files = blocks.map(mediaOf).filter(Boolean);
  const isKept = needsStructure || files.length === 0;
  if (!texts.some((text) => isLaidOut(text, json)) && !isSaidIn(content, texts, files, structured)) {
    blocks.push({ type: "text", text: withoutRepeats(structured, texts, files) });
  }
  return new ToolResult(blocks, isKept ? json : undefined, meta);
}

/** Whether the blocks hold every value of the structured result, as JSON or in their own words. */
function isSaidIn(
  content: unknown[],
  texts: readonly string[],
  files: readonly string[],
  structured: JsonObject,
): boolean {
  const parsed = texts.map(parseExactJson);
  // Several SDKs wrap a plain value as `{result}`, and give it bare as the text.
  const bare = Object.keys(structured).join() === "result" ? structured.result : structured;
  if (bare === null) return true;
  if (texts.some((text) => text === bare)) return true;
  if (parsed.some((value) => isSameJson(value, structured) || isSameJson(value, bare))) return true;

  const links = content.filter((block) => Object(block).type !== "text");
  const said = new Set([...texts, ...valuesIn(parsed), ...valuesIn(links)]);
  const unsaid = [...new Set(valuesIn(structured))].filter((value) => !said.has(value) && !isFileCopy(value, files));
  const prose = texts.join("\n");
  const isEmpty = valuesIn(structured).length === 0;
  return !isEmpty && unsaid.length <= MAX_SEARCHES && unsaid.every((value) => standsIn(prose, value));
}

function valuesIn(value: unknown): string[] {
  if (value === null || value === undefined || value === "") return [];
  const isNested = typeof value === "object" && !(value instanceof LargeInteger);
  return isNested ? Object.values(value).flatMap(valuesIn) : [String(value)];
}

/** As a whole word or number: "booked" does not say "ok", and neither "-1" nor "1.5" says 1. */
function standsIn(prose: string, value: string): boolean {
  for (let at = prose.indexOf(value), tries = 0; at >= 0 && tries < MAX_SEARCHES; tries += 1) {
    const [before, after] = [
      prose.slice(Math.max(at - 2, 0), at),
      prose.slice(at + value.length, at + value.length + 2),
    ];
    if (value.length >= LONG_TEXT || !(/([\p{L}\d_-]|\d[.,])$/u.test(before) || /^([\p{L}\d_]|[.,]\d)/u.test(after)))
      return true;
    at = prose.indexOf(value, at + 1);
  }
  return false;
}

function withoutRepeats(structured: JsonObject, texts: readonly string[], files: readonly string[]): string {
  let searches = 0;
  return JSON.stringify(structured, (_key, value: unknown) => {
    if (typeof value !== "string") return value;
    if (isFileCopy(value, files)) return "[the file above]";
    const isRepeat =
      value.length >= LONG_TEXT && ++searches <= MAX_SEARCHES && texts.some((text) => text.includes(value));
    return isRepeat ? "[as in the text above]" : value;
  });
}
