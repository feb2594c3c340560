import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import iconv from "iconv-lite";
import { ImportError, ImportUsageError } from "../errors.ts";
import { chooseCodePage, type Excerpt } from "./code-page.ts";
import type { ReadOptions } from "./table.ts";

const MAX_EXCERPTS = 5000;
const MAX_EXCERPT_BYTES = 10_000;
/** Ends a cell, and is never part of a longer character in UTF-8 or a code page. */
const CELL_END = /[\n\r\t,;"]/;
/** One Cyrillic, Armenian or Arabic letter inside a Latin word, which is how Mac Roman's "l’É" reads as UTF-8. */
const UTF8_BY_CHANCE = /^[^\x80-\xff]*[a-z][\xd0-\xdf][\x80-\xbf][a-z][^\x80-\xff]*$/i;

const BYTE_ORDER_MARKS: [mark: string, encoding: string][] = [
  ["\xff\xfe\0\0", "utf-32le"],
  ["\0\0\xfe\xff", "utf-32be"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];

export interface RawFile {
  path: string;
  size: number;
  head: Buffer;
}

export async function chooseEncoding(file: RawFile, { encoding, warn }: ReadOptions): Promise<string> {
  if (encoding !== undefined) {
    if (iconv.encodingExists(encoding)) return encoding;
    throw new ImportUsageError(`--encoding "${encoding}" is unknown. Try utf-8, utf-16le, windows-1252 or shift_jis.`);
  }
  const head = file.head.toString("latin1");
  const wide = BYTE_ORDER_MARKS.find(([mark]) => head.startsWith(mark))?.[1] ?? unmarkedUtf16(file.head);
  if (wide) return wide;
  if (head.replace(/[^\p{Cc}]|[\s\0\x80-\x9f]/gu, "").length > head.length / 20) {
    throw new ImportError(`${file.path} is not text. The formats are CSV, TSV, JSON, JSON Lines and xlsx.`);
  }
  if (await isAllUtf8(file.path)) return "utf-8";

  const { legacy, utf8Count } = await nonAsciiCells(file.path);
  const first = legacy.find(({ bytes }) => !isUtf8(bytes));
  if (!first) return "utf-8";
  // A few cells of a double-byte code page are valid UTF-8 by chance.
  if (utf8Count > legacy.length / 4 || first.partlyUtf8 || head.startsWith("\xef\xbb\xbf")) {
    throw new ImportError(
      `Line ${first.line}: "${first.bytes.toString().slice(0, 80)}" has a byte that is not UTF-8, in a file that ` +
        "otherwise is. Retype that value, or pass --encoding utf-8 to import it as shown.",
    );
  }
  return chooseCodePage(first, legacy, warn);
}

/** Separators, digits and line ends put a zero in every other byte, whatever the language. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < Math.max(4, head.length / 20)) return undefined;
  if (odd > even * 5) return "utf-16le";
  return even > odd * 5 ? "utf-16be" : undefined;
}

async function isAllUtf8(path: string): Promise<boolean> {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for await (const bytes of createReadStream(path)) decoder.decode(bytes, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

type LegacyCell = Excerpt & { partlyUtf8: boolean };

/** The only cells that say anything about the encoding. In an English file they may be few, and far down. */
async function nonAsciiCells(path: string): Promise<{ legacy: LegacyCell[]; utf8Count: number }> {
  const legacy: LegacyCell[] = [];
  let utf8Count = 0;
  let line = 1;
  const take = (text: string): void => {
    for (const [index, content] of text.split(/\r\n?|\n/).entries()) {
      if (index > 0) line++;
      for (const cell of content.split(CELL_END).filter((part) => /[\x80-\xff]/.test(part))) {
        const bytes = Buffer.from(cell, "latin1");
        if (isUtf8(bytes) && !UTF8_BY_CHANCE.test(cell)) utf8Count++;
        else legacy.push({ line, bytes, partlyUtf8: /[a-z ]\xc3[\xa0-\xbf][a-z ]|\xe2\x80[\x93-\x9d]/i.test(cell) });
      }
    }
  };
  let held = "";
  for await (const chunk of createReadStream(path, "latin1")) {
    const text: string = held + chunk;
    const cut = Math.max(text.lastIndexOf("\n"), text.lastIndexOf(","), text.lastIndexOf("\r", text.length - 2)) + 1;
    held = text.length - cut > MAX_EXCERPT_BYTES ? "" : text.slice(cut);
    take(text.slice(0, text.length - held.length));
    if (legacy.length >= MAX_EXCERPTS) return { legacy, utf8Count };
  }
  take(held);
  return { legacy, utf8Count };
}
