import { SaxesParser } from "saxes";
import { type Entry, openPromise, type ZipFile } from "yauzl";
import { ImportError } from "../errors.ts";
import type { OnRead } from "./table.ts";

const MAX_PART_GB = 2;

/** Names come without their namespace prefix, which differs between the programs that write workbooks. */
export interface XmlHandlers {
  open?(name: string, attributes: Record<string, string>): void;
  text?(text: string): void;
  close?(name: string): void;
}

const damaged = (error: unknown): ImportError =>
  error instanceof ImportError
    ? error
    : new ImportError(`The workbook is damaged (${error instanceof Error ? error.message : error}). Save it again.`);

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/** A zip of XML parts, each read as a stream. */
export class XmlArchive {
  readonly #zip: ZipFile;
  readonly #entries: Map<string, Entry>;

  private constructor(zip: ZipFile, entries: Map<string, Entry>) {
    this.#zip = zip;
    this.#entries = entries;
  }

  static async open(path: string): Promise<XmlArchive> {
    let zip: ZipFile | undefined;
    try {
      zip = await openPromise(path, { autoClose: false });
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new XmlArchive(zip, entries);
    } catch (error) {
      zip?.close();
      throw damaged(error);
    }
  }

  has(part: string): boolean {
    return this.#entries.has(part.toLowerCase());
  }

  /** Pauses after each chunk, so that the caller can pass on what the handlers gathered. */
  async *stream(part: string, handlers: XmlHandlers, onRead?: OnRead): AsyncGenerator<void> {
    const entry = this.#entries.get(part.toLowerCase());
    if (!entry) throw damaged(`${part} is missing`);
    if (entry.uncompressedSize > MAX_PART_GB * 1e9) {
      throw new ImportError(`The workbook unpacks to over ${MAX_PART_GB} GB. Import it in parts.`);
    }
    const parser = new SaxesParser();
    parser.on("opentag", (tag) => handlers.open?.(localName(tag.name), tag.attributes));
    parser.on("text", (text) => handlers.text?.(text));
    parser.on("cdata", (text) => handlers.text?.(text));
    parser.on("closetag", (tag) => handlers.close?.(localName(tag.name)));
    const decoder = new TextDecoder();
    let done = 0;
    try {
      for await (const bytes of await this.#zip.openReadStreamPromise(entry)) {
        parser.write(decoder.decode(bytes, { stream: true }));
        done += bytes.length;
        onRead?.(done, entry.uncompressedSize);
        yield;
      }
      parser.close();
    } catch (error) {
      throw damaged(error);
    }
  }

  async read(part: string, handlers: XmlHandlers): Promise<void> {
    for await (const _ of this.stream(part, handlers));
  }

  close(): void {
    this.#zip.close();
  }
}
