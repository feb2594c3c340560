import QuickLRU from "quick-lru";
import { type Extent, ScratchFile } from "../scratch-file.ts";
import type { XmlArchive } from "./xml-archive.ts";

const STRINGS_PER_PAGE = 32;
const CACHED_PAGES = 2048;

/** A workbook keeps all its text in one table. That table grows with the file, so it is paged from disk. */
export class SharedStrings {
  readonly #file = new ScratchFile();
  readonly #pages: Extent[] = [];
  readonly #cache = new QuickLRU<number, string[]>({ maxSize: CACHED_PAGES });

  async load(archive: XmlArchive, part: string): Promise<void> {
    let page: string[] = [];
    let text = "";
    let inText = false;
    let inPronunciation = false;
    const flush = (): void => {
      this.#pages.push(this.#file.append(JSON.stringify(page)));
      page = [];
    };
    await archive.read(part, {
      open: (name) => {
        if (name === "rPh") inPronunciation = true;
        inText = name === "t" && !inPronunciation;
      },
      text: (more) => {
        if (inText) text += more;
      },
      close: (name) => {
        inText = false;
        if (name === "rPh") inPronunciation = false;
        if (name !== "si") return;
        if (page.push(text) === STRINGS_PER_PAGE) flush();
        text = "";
      },
    });
    flush();
  }

  get(index: number): string | undefined {
    const number = Math.floor(index / STRINGS_PER_PAGE);
    const extent = this.#pages[number];
    if (!extent) return undefined;
    let page = this.#cache.get(number);
    if (!page) {
      page = JSON.parse(this.#file.read(extent)) as string[];
      this.#cache.set(number, page);
    }
    return page[index % STRINGS_PER_PAGE];
  }

  close(): void {
    this.#file.close();
  }
}
