import { type FileHandle, open, stat } from "node:fs/promises";
import { ImportError } from "../errors.ts";
import { openDelimited } from "./delimited.ts";
import { openJson } from "./json.ts";
import { withNestedColumns } from "./nested-cells.ts";
import type { ReadOptions, Table } from "./table.ts";
import { openText } from "./text-file.ts";
import { openWorkbook } from "./xlsx.ts";

const MAX_FILE_MB = 200;
const HEAD_BYTES = 4096;

const OTHER_FORMATS: [signature: string, what: string][] = [
  ["\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password. Save it as .xlsx with no password, or as CSV"],
  ["%PDF-", "a PDF. Export the table as CSV or .xlsx"],
  ["\x1f\x8b", "compressed with gzip. Unpack it first"],
];

export async function openTable(path: string, options: ReadOptions): Promise<Table> {
  const table = await openFormat(path, options);
  return withNestedColumns(table, options.headerScore).catch((error: unknown) => {
    table.close?.();
    throw error;
  });
}

/** Tells the format from the content, as names such as export.txt and report.xls say little. */
async function openFormat(path: string, options: ReadOptions): Promise<Table> {
  const { head, size } = await inspect(path);
  const signature = head.toString("latin1", 0, 8);
  if (signature.startsWith("PK\x03\x04")) return openWorkbook(path, options);
  const other = OTHER_FORMATS.find(([start]) => signature.startsWith(start));
  if (other) throw new ImportError(`${path} is ${other[1]}.`);

  const text = await openText({ path, head, size }, options);
  if (/^\s*(```.*\n\s*)?(\/\/.*\n\s*)*(\{\s*["'}]|\[\s*[{[\]])/.test(text.start)) return openJson(text, options);
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(text.start)) {
    throw new ImportError(`${path} is HTML or XML. Open it in a spreadsheet and save it as .xlsx or CSV.`);
  }
  return openDelimited(text, options);
}

async function inspect(path: string): Promise<{ head: Buffer; size: number }> {
  const unreadable = (error: NodeJS.ErrnoException): never => {
    throw new ImportError(`Cannot read ${path}: ${error.code === "ENOENT" ? "no such file" : error.message}.`);
  };
  const info = await stat(path).catch(unreadable);
  if (info.isDirectory()) throw new ImportError(`${path} is a folder. Name one file in it.`);
  if (!info.isFile()) throw new ImportError(`${path} is a pipe or a device. Save its content to a file first.`);
  if (info.size > MAX_FILE_MB * 1e6) {
    const megabytes = Math.ceil(info.size / 1e6);
    throw new ImportError(`${path} is ${megabytes} MB, and the limit is ${MAX_FILE_MB} MB. Import it in parts.`);
  }
  const file: FileHandle = await open(path).catch(unreadable);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return { head: buffer.subarray(0, bytesRead), size: info.size };
  } finally {
    await file.close();
  }
}
