import type { ContentBlock } from "@modelcontextprotocol/server";
import { isJsonObject, type JsonObject, parseExactJson } from "../platform/json.ts";
import { ToolError } from "./errors.ts";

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

  constructor(content: ContentBlock[], json?: string) {
    this.content = content;
    this.json = json;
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
  return new ToolResult(blocks);
}

export function jsonResult(structured: JsonObject): ToolResult {
  const json = JSON.stringify(structured);
  return new ToolResult([{ type: "text", text: json }], json);
}

/** Brings a result within the limit, saying what was cut and how to go on. */
export function capResult(result: ToolResult): ToolResult {
  const media = result.content.reduce((sum, block) => sum + mediaOf(block).length, 0);
  if (media > MAX_MEDIA_CHARACTERS) {
    throw new ToolError("The result holds more than 3 MiB of files. The tool should give them as links.", 502);
  }
  const length = result.content.reduce((sum, block) => sum + textOf(block).length, 0);
  if (result.json && result.json.length > MAX_RESULT_CHARACTERS)
    return jsonResult(cutStructured(result.structured ?? {}));
  return length > MAX_RESULT_CHARACTERS ? new ToolResult(cutText(result.content, length), result.json) : result;
}

function textOf(block: ContentBlock | undefined): string {
  if (block?.type === "text") return block.text;
  return block?.type === "resource" && "text" in block.resource ? block.resource.text : "";
}

function mediaOf(block: ContentBlock): string {
  if (block.type === "image" || block.type === "audio") return block.data;
  return block.type === "resource" && "blob" in block.resource ? block.resource.blob : "";
}

const HOW_TO_GO_ON = "Call again with narrower arguments or a smaller page to get the rest.";

function cutText(blocks: ContentBlock[], length: number): ContentBlock[] {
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
    { type: "text", text: `[Result truncated: these are the first ${shown} of ${length} characters. ${HOW_TO_GO_ON}]` },
  ];
}

/** Shortens the longest list or text, which keeps the result's shape. */
function cutStructured(structured: JsonObject): JsonObject {
  // A cursor would lead past the items that are dropped here.
  const { next_cursor: _skipsAhead, ...copy } = structured;
  const excess = JSON.stringify(copy).length - (MAX_RESULT_CHARACTERS - NOTICE_ROOM);
  const longest = longestSequence(copy);
  if (!longest || JSON.stringify(longest.value).length <= excess + 2) {
    throw new ToolError(`The result is over the limit of about 20,000 tokens. ${HOW_TO_GO_ON}`, 413);
  }
  const { holder, name, value } = longest;
  let kept = value.length;
  for (let saved = 0; saved < excess && kept > 0; ) {
    kept -= 1;
    saved += typeof value === "string" ? 1 : JSON.stringify(value[kept] ?? null).length + 1;
  }
  holder[name] = typeof value === "string" ? value.slice(0, kept).toWellFormed() : value.slice(0, kept);
  const unit = typeof value === "string" ? "characters" : "items";
  return {
    ...copy,
    truncated: `${name.slice(0, 100)} holds the first ${kept} of ${value.length} ${unit}. ${HOW_TO_GO_ON}`,
  };
}

function longestSequence(
  holder: JsonObject,
): { holder: JsonObject; name: string; value: string | unknown[] } | undefined {
  const sized = Object.entries(holder).map(([name, value]) => ({
    name,
    value,
    size: JSON.stringify(value ?? null).length,
  }));
  const [longest] = sized.sort((a, b) => b.size - a.size);
  if (!longest) return undefined;
  const { name, value } = longest;
  if (isJsonObject(value)) return longestSequence(value);
  return typeof value === "string" || Array.isArray(value) ? { holder, name, value } : undefined;
}
