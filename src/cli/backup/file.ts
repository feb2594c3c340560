// A backup is JSON Lines: a header, pages of rows, and a last line with the checksum of all before it.
import { createHash } from "node:crypto";
import { createReadStream, createWriteStream, renameSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { pipeline as connectStreams, PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import * as z from "zod";
import { manifest, storedRows } from "../../operations/backup/format.ts";
import { parseJson } from "../../platform/json.ts";
import { CommandError } from "../errors.ts";

const FORMAT = { format: "edgewicket-backup", version: 1 } as const;
/** Longer than any page, so that a file which is no backup is never held in memory whole. */
const MAX_LINE_LENGTH = 16 * 1024 * 1024;
const GZIP_MAGIC = 0x1f8b;

const identity = z.object({ format: z.literal(FORMAT.format), version: z.int() });
const header = manifest.extend({ created_at: z.iso.datetime(), source: z.string() });
export type Header = z.output<typeof header>;
const page = z.strictObject({ table: z.string(), rows: storedRows });
export type Page = z.output<typeof page>;
const ending = z.strictObject({ sha256: z.string() });

/** The file appears only once it is whole, readable by its owner alone. */
export async function writeBackup(path: string, head: Header, pages: AsyncIterable<Page>): Promise<void> {
  async function* lines(): AsyncGenerator<string> {
    const checksum = createHash("sha256");
    const line = (value: object): string => {
      const text = `${JSON.stringify(value)}\n`;
      checksum.update(text);
      return text;
    };
    yield line({ ...FORMAT, ...head });
    for await (const each of pages) yield line(each);
    yield `${JSON.stringify({ sha256: checksum.digest("hex") })}\n`;
  }
  const partial = `${path}.${process.pid}.partial`;
  try {
    await pipeline(
      Readable.from(lines(), { objectMode: false }),
      path.endsWith(".gz") ? createGzip() : new PassThrough(),
      createWriteStream(partial, { mode: 0o600, flags: "wx", flush: true }),
    );
    renameSync(partial, path);
  } catch (error) {
    rmSync(partial, { force: true });
    throw explained(error, `Cannot write ${path}`);
  }
}

export type Entry = { header: Header } | { page: Page } | { sha256: string };

/** Ends without an error only if the file is whole and every line is what it should be. */
export async function* readBackup(path: string): AsyncGenerator<Entry> {
  const checksum = createHash("sha256");
  let widths: Map<string, number> | undefined;
  let ended = false;
  let number = 0;
  const damaged = (reason: string): CommandError => new CommandError(`${path} is damaged: ${reason}.`);
  for await (const line of readLines(path)) {
    number += 1;
    if (ended) throw damaged(`it goes on after its end, at line ${number}`);
    const value = parseJson(line);
    const end = ending.safeParse(value).data;
    if (!widths) {
      const head = readHeader(path, value);
      widths = new Map(head.tables.map(({ name, columns }) => [name, columns.length]));
      yield { header: head };
    } else if (end) {
      if (end.sha256 !== checksum.copy().digest("hex")) throw damaged("its checksum does not match its contents");
      ended = true;
      yield end;
    } else {
      const parsed = page.safeParse(value).data;
      const width = parsed && widths.get(parsed.table);
      if (!parsed || !width || parsed.rows.some((row) => row.length !== width)) {
        throw damaged(`line ${number} is not a page of rows`);
      }
      yield { page: parsed };
    }
    checksum.update(`${line}\n`);
  }
  if (!widths) throw notABackup(path);
  if (!ended) throw damaged("it is cut short");
}

function readHeader(path: string, value: unknown): Header {
  const { version } = identity.safeParse(value).data ?? {};
  if (version === undefined) throw notABackup(path);
  if (version !== FORMAT.version) {
    throw new CommandError(
      `${path} is in format ${version}, which this version of Edgewicket cannot read. Upgrade it.`,
    );
  }
  const parsed = header.safeParse(value);
  if (!parsed.success) throw new CommandError(`${path} is damaged: its first line is incomplete.`);
  return parsed.data;
}

function notABackup(path: string): CommandError {
  return new CommandError(`${path} is not a file that \`edgewicket backup\` wrote.`);
}

async function* readLines(path: string): AsyncGenerator<string> {
  try {
    const decoded = (await isGzipped(path)) ? createGunzip() : new PassThrough();
    // A failure on either side reaches the loop below.
    connectStreams(createReadStream(path), decoded, () => undefined);
    let rest = "";
    for await (const chunk of decoded.setEncoding("utf8")) {
      const [first = "", ...others] = String(chunk).split("\n");
      const lines = [rest + first, ...others];
      rest = lines.pop() ?? "";
      if (rest.length > MAX_LINE_LENGTH) throw notABackup(path);
      // A checkout or an editor on Windows may have changed the line endings.
      yield* lines.map((line) => (line.endsWith("\r") ? line.slice(0, -1) : line));
    }
    if (rest) yield rest;
  } catch (error) {
    throw explained(error, `Cannot read ${path}`);
  }
}

async function isGzipped(path: string): Promise<boolean> {
  const file = await open(path);
  try {
    return (await file.read(Buffer.alloc(2), 0, 2, 0)).buffer.readUInt16BE() === GZIP_MAGIC;
  } finally {
    await file.close();
  }
}

/** The system's and zlib's errors carry a code, and are the user's to deal with. */
function explained(error: unknown, what: string): unknown {
  return error instanceof Error && "code" in error ? new CommandError(`${what}: ${error.message}.`) : error;
}
