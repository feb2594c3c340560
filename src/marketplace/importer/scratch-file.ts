import { randomUUID } from "node:crypto";
import { appendFileSync, closeSync, openSync, readSync, unlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ImportError } from "./errors.ts";

export interface Extent {
  start: number;
  length: number;
}

/** Holds text that would otherwise make memory grow with the size of the imported file. */
export class ScratchFile {
  readonly #descriptor: number;
  #size = 0;

  constructor() {
    const path = join(tmpdir(), `edgewicket-${randomUUID()}`);
    this.#descriptor = explainingFailure(() => openSync(path, "ax+", 0o600));
    // Unlinked while open, so that private columns are not left on disk however the process ends.
    unlinkSync(path);
  }

  append(text: string): Extent {
    const bytes = Buffer.from(text);
    explainingFailure(() => appendFileSync(this.#descriptor, bytes));
    const extent = { start: this.#size, length: bytes.length };
    this.#size += bytes.length;
    return extent;
  }

  read({ start, length }: Extent): string {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.toString("utf8", 0, readSync(this.#descriptor, bytes, 0, length, start));
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

function explainingFailure<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw new ImportError(`Cannot write a temporary file (${cause}). Set TMPDIR to a folder with free space.`);
  }
}
