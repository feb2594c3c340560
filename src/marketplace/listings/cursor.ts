// A cursor is the last id of a page, which the caller has seen, and a checksum that ties it to its search.
import { ToolError } from "../../library.ts";
import type { Search } from "./search.ts";

export function encodeCursor({ partition, ...filters }: Search, lastId: string): string {
  // Cursors already handed out were summed with the partition under its column's name.
  const search = { shelf: partition, ...filters };
  return `${lastId}.${checksum(JSON.stringify([search, lastId]))}`;
}

export function decodeCursor(search: Search, cursor: string): string {
  const [lastId = ""] = cursor.split(".");
  if (encodeCursor(search, lastId) !== cursor) {
    throw new ToolError(
      "This cursor is not from this search. Repeat the other arguments exactly, or start again without a cursor.",
    );
  }
  return lastId;
}

/** Catches mistakes. It needs no secret, as a forged cursor only starts a public list somewhere else. */
function checksum(text: string): string {
  let sum = 0;
  for (let index = 0; index < text.length; index += 1) sum = (Math.imul(sum, 31) + text.charCodeAt(index)) >>> 0;
  return sum.toString(36);
}
