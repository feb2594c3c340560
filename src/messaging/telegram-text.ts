// Telegram's HTML. It refuses a whole message for one stray tag or for passing 4,096 characters, so text is cut first
// and escaped afterwards.
import { clip, oneLine, plainLines } from "./text.ts";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const MAX_INLINE_LENGTH = 300;
const MAX_BLOCK_LENGTH = 1500;

export function escaped(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character] ?? character);
}

/** A stranger's words. Outside `code` and `pre`, Telegram turns whatever looks like a link or a command into one. */
export function inline(text: string): string {
  return `<code>${escaped(clip(oneLine(text), MAX_INLINE_LENGTH))}</code>`;
}

export function block(text: string): string {
  return `<pre>${escaped(clip(plainLines(text), MAX_BLOCK_LENGTH))}</pre>`;
}

/** Joins the lines that apply. */
export function lines(...parts: (string | false | null | undefined)[]): string {
  return parts.filter(Boolean).join("\n");
}

/** For a terminal, where a link has to show its address. */
export function withoutMarkup(html: string): string {
  return html
    .replace(/<a href="([^"]*)">([^<]*)<\/a>/g, "$2: $1")
    .replace(/<[^>]*>/g, "")
    .replace(/&\w+;/g, (entity) => Object.keys(ENTITIES).find((character) => ENTITIES[character] === entity) ?? entity);
}
