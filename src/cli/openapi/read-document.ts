// Reads an API's description from disk, in JSON or YAML and in any number of files, as one OpenAPI 3 document.
import { readFile, realpath, stat } from "node:fs/promises";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { unescape as unescaped } from "node:querystring";
import { bundle, type LoaderPlugin } from "@scalar/json-magic/bundle";
import type { JsonObject } from "../../platform/json.ts";
import { decodeText, isApiDocument, parseData } from "../../sources/openapi/parse.ts";
import { upgradeSwagger } from "../../sources/openapi/upgrade.ts";
import { MAX_DOCUMENT_BYTES } from "../../sources/stored/protocol.ts";
import { CommandError } from "../errors.ts";

export interface ReadDocument {
  document: JsonObject;
  /** The files that it refers to and that were not read. Operations that need them are skipped. */
  unread: { file: string; reason: string }[];
}

export async function readApiDocument(file: string): Promise<ReadDocument> {
  const read = await readBundled(file);
  try {
    return read.document.swagger === undefined ? read : { ...read, document: upgradeSwagger(read.document) };
  } catch (error) {
    throw new CommandError(reasonOf(error));
  }
}

/** In the version that it was written in. */
export async function readBundled(file: string): Promise<ReadDocument> {
  const { text, data } = await readData(file).catch((error: unknown) => {
    throw new CommandError(`Cannot read ${file}: ${reasonOf(error)}`);
  });
  if (!isApiDocument(data)) {
    throw new CommandError(`${file} is not an API's description: it has no "openapi" or "swagger" field.`);
  }
  const unread: ReadDocument["unread"] = [];
  // Most documents are in one piece, and the bundler would go through all of a large one to find that out.
  if (/\$ref["']?\s*:\s*(?!["']?#|[\s{])/.test(text)) {
    const folder = await realpath(dirname(file));
    const origin = resolve(folder, relative(dirname(file), file));
    await bundle(data, { origin, treeShake: false, plugins: [loaderWithin(folder, unread)] });
  }
  return { document: data, unread };
}

/** A document is someone else's, so it can name neither a URL nor a file outside its folder, even through a link. */
function loaderWithin(folder: string, unread: ReadDocument["unread"]): LoaderPlugin {
  const inside = (path: string): string => {
    const route = relative(folder, path);
    if (route.split(sep)[0] === ".." || isAbsolute(route)) throw new Error("it is outside the document's folder");
    return path;
  };
  return {
    type: "loader",
    validate: () => true,
    async exec(target) {
      const isUrl = /^[a-z][a-z\d+.-]+:/i.test(target);
      try {
        if (isUrl) throw new Error("it is a URL; download it into the document's folder");
        const path = inside(resolve(folder, target));
        // A reference is a URI, though many write a file's name as it is.
        const found = await realpath(path).catch(() =>
          realpath(inside(resolve(folder, unescaped(relative(folder, path))))),
        );
        const { text, data } = await readData(inside(found));
        return { ok: true, data, raw: text };
      } catch (error) {
        unread.push({ file: isUrl ? target : relative(folder, resolve(folder, target)), reason: reasonOf(error) });
        return { ok: false };
      }
    },
  };
}

async function readData(file: string): Promise<{ text: string; data: unknown }> {
  const found = await stat(file);
  if (!found.isFile()) throw new Error("it is not a file");
  if (found.size > MAX_DOCUMENT_BYTES)
    throw new Error(`it is over the limit of ${MAX_DOCUMENT_BYTES / 1024 / 1024} MiB`);
  const text = decodeText(await readFile(file));
  if (/\.(md|txt|html)$/i.test(file) && !/^\s*\{|^["']?(openapi|swagger)\b/m.test(text)) return { text, data: text };
  return { text, data: parseData(text) };
}

function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return "code" in error && error.code === "ENOENT" ? "it does not exist" : error.message.replace(/:?\n.*/s, "");
}
