import { createReadStream } from "node:fs";
import iconv from "iconv-lite";
import { chooseEncoding, type RawFile } from "./encoding.ts";
import type { OnRead, ReadOptions } from "./table.ts";

const START_CHARACTERS = 100_000;

export interface TextFile {
  encoding: string;
  /** Enough of the text to tell its format and separator. */
  start: string;
  /** The text, with no byte-order mark and every line ending in `\n`. */
  chunks(onRead?: OnRead): AsyncIterable<string>;
}

export async function openText(file: RawFile, options: ReadOptions): Promise<TextFile> {
  const encoding = await chooseEncoding(file, options);

  async function* chunks(onRead?: OnRead): AsyncGenerator<string> {
    const decoder = iconv.getDecoder(encoding);
    const stream = createReadStream(file.path);
    let held = "";
    for await (const bytes of stream) {
      const text = held + decoder.write(bytes);
      // The next chunk may begin with the other half of a CRLF.
      held = text.endsWith("\r") ? "\r" : "";
      yield unifyLineEnds(held ? text.slice(0, -1) : text);
      onRead?.(stream.bytesRead, file.size);
    }
    yield unifyLineEnds(held + (decoder.end() ?? ""));
  }

  let start = "";
  for await (const chunk of chunks()) {
    start += chunk;
    if (start.length >= START_CHARACTERS) break;
  }
  return { encoding, start, chunks };
}

const unifyLineEnds = (text: string): string => text.replace(/\r\n?/g, "\n");
