// A cursor is where a page ended, which the caller has seen, and a checksum that ties it to its search. That needs no
// secret, as a forged cursor only starts a public list somewhere else.
import { ToolError } from "../../library.ts";
import { checksum } from "./checksum.ts";
import type { Bookmark, Search } from "./filter.ts";

/** The checksum covers `search` as JSON. For cursors already handed out, what a search does not use must be absent. */
export function encodeCursor({ partition, ...filters }: Search, { id, rank }: Bookmark): string {
  // Cursors already handed out were summed with the partition under its column's name.
  const search = { shelf: partition, ...filters };
  const place = rank === undefined ? id : `${id}.${rank}`;
  return `${place}.${checksum(JSON.stringify([search, place]))}`;
}

export function decodeCursor(search: Search, cursor: string): Bookmark {
  const [, id = "", rank] = /^([^.]*)(?:\.(\d{1,16}))?\.\w+$/.exec(cursor) ?? [];
  const bookmark = { id, rank: rank === undefined ? undefined : Number(rank) };
  if (encodeCursor(search, bookmark) !== cursor) {
    throw new ToolError(
      "This cursor is not from this search. Repeat the other arguments exactly, or start again without a cursor.",
    );
  }
  return bookmark;
}
