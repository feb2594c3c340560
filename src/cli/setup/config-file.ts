import {
  accessSync,
  chmodSync,
  constants,
  lstatSync,
  mkdirSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { type ConfigFormat, NotConfigured } from "./config-format.ts";
import { jsonFormat } from "./json-format.ts";
import { tomlFormat } from "./toml-format.ts";

const BYTE_ORDER_MARK = "\uFEFF";
export const OWNER_ONLY = 0o600;

/** A client's configuration file, which need not exist yet. */
export class ConfigFile {
  /** Where the bytes are. People link these files into a repository of dotfiles, and the link must stay one. */
  readonly realPath: string;
  readonly format: ConfigFormat;
  readonly text: string;
  readonly #mark: string;

  constructor(path: string) {
    this.realPath = followLinks(path);
    this.format = path.endsWith(".toml") ? tomlFormat : jsonFormat;
    const text = readText(this.realPath);
    this.#mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
    this.text = text.slice(this.#mark.length);
  }

  /** All or nothing. A new file is readable by its owner alone, and an existing one keeps its permissions. */
  save(text: string): void {
    const existing = statSync(this.realPath, { throwIfNoEntry: false });
    // Renaming would replace even a file that its owner has made read-only.
    if (existing) accessSync(this.realPath, constants.W_OK);
    mkdirSync(dirname(this.realPath), { recursive: true });
    const draft = `${this.realPath}.${process.pid}.tmp`;
    try {
      writeFileSync(draft, this.#mark + text, { mode: OWNER_ONLY, flag: "wx" });
      if (existing) chmodSync(draft, existing.mode);
      renameSync(draft, this.realPath);
    } finally {
      rmSync(draft, { force: true });
    }
  }
}

function isMissing(error: unknown): boolean {
  return (error as NodeJS.ErrnoException).code === "ENOENT";
}

function followLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    if (!isMissing(error)) throw error;
    const dangles = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return dangles ? followLinks(resolve(dirname(path), readlinkSync(path))) : path;
  }
}

function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    if (isMissing(error)) return "";
    throw error;
  }
  const text = bytes.toString("utf8");
  if (!bytes.equals(Buffer.from(text))) throw new NotConfigured("it is not UTF-8 text");
  return text;
}
