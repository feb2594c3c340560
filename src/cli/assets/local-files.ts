import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { describeIssues } from "../../platform/errors.ts";
import { assetPath } from "../../platform/files/path.ts";
import { CommandError, isSystemError, UsageError } from "../errors.ts";

export interface LocalFile {
  file: string;
  /** Where it goes in the gateway. */
  path: string;
  size: number;
  modifiedMs: number;
}

export interface Selection {
  files: LocalFile[];
  /** What was in the folder and is not uploaded. */
  skipped: { file: string; reason: string }[];
  /** The prefix that a folder's files go under. Undefined for a single file. */
  prefix?: string;
}

/** A leading slash is how people name the top, and no part of a path. */
export function remotePath(given: string): string {
  const path = assetPath.safeParse(given.replace(/^\//, ""));
  if (!path.success) throw new UsageError(`"${given}": ${describeIssues(path.error)}`);
  return path.data;
}

/** Checks every name before anything is sent. A folder keeps its own name unless `destination` gives another. */
export async function selectFiles(source: string, destination?: string): Promise<Selection> {
  const name = basename(resolve(source));
  const found = await stat(source);
  if (found.isDirectory()) {
    const folder = (destination ?? name).replace(/\/$/, "");
    const prefix = folder === "" ? "" : `${remotePath(folder)}/`;
    const selection: Selection = { files: [], skipped: [], prefix };
    await walk(source, prefix, selection);
    if (selection.files.length === 0) throw new CommandError(`${source} holds no files to upload.`);
    return selection;
  }
  if (!found.isFile()) throw new CommandError(`${source} is neither a file nor a folder.`);
  const path = !destination || destination.endsWith("/") ? (destination ?? "") + name : destination;
  return { files: [await localFile(source, path)], skipped: [] };
}

async function localFile(file: string, path: string): Promise<LocalFile> {
  const { size, mtimeMs } = await stat(file);
  return { file, path: remotePath(path), size, modifiedMs: mtimeMs };
}

/** Hidden files and symbolic links are left out: they are how `.env` and `.git` get published by accident. */
async function walk(folder: string, prefix: string, selection: Selection): Promise<void> {
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const file = join(folder, entry.name);
    if (entry.name.startsWith(".")) selection.skipped.push({ file, reason: "hidden" });
    else if (entry.isDirectory()) await walk(file, `${prefix}${entry.name}/`, selection);
    else if (entry.isFile()) selection.files.push(await localFile(file, prefix + entry.name));
    else selection.skipped.push({ file, reason: entry.isSymbolicLink() ? "a symbolic link" : "not a file" });
  }
}

export async function sha256OfFile(file: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(file, { highWaterMark: 1024 * 1024 })) hash.update(chunk);
  return hash.digest("hex");
}

export async function assertUnchanged({ file, size, modifiedMs }: LocalFile): Promise<void> {
  const now = await stat(file);
  if (now.size !== size || now.mtimeMs !== modifiedMs) {
    throw new CommandError(`${file} changed during the upload, so it was not stored. Run the command again.`);
  }
}

/** Node's own message names the file and the cause; this keeps it from arriving as a stack trace. */
export function explainFileError(error: unknown): never {
  throw isSystemError(error) ? new CommandError(error.message) : error;
}
