import { mkdir, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { compileDocument } from "../../sources/openapi/compile/compile.ts";
import type { CompiledApi } from "../../sources/openapi/record.ts";
import { matchesAny } from "../../sources/patterns.ts";
import { MAX_TOOLS_FOR_ANY_CLIENT } from "../../tools/search/address.ts";
import { countOf } from "../../ui/kit/format.ts";
import { CommandError, UsageError } from "../errors.ts";
import { printResult } from "../output.ts";
import { type ReadDocument, readApiDocument } from "./read-document.ts";

export interface CompileOptions {
  out: string;
  allow?: string[];
  json?: boolean;
}

/** From a document on disk to the records that a gateway serves. */
export async function compileFile(
  file: string,
  allow?: readonly string[],
): Promise<{ api: CompiledApi; unread: ReadDocument["unread"] }> {
  const { document, unread } = await readApiDocument(file);
  let compiled: ReturnType<typeof compileDocument>;
  try {
    compiled = compileDocument(document, allow);
  } catch (error) {
    throw new CommandError(`Cannot read ${file}: ${error instanceof Error ? error.message : error}`);
  }
  const { api, ids } = compiled;
  const idle = allow?.find((pattern) => !ids.some((id) => matchesAny([pattern], id)));
  if (idle) throw new UsageError(`No operation matches ${idle}. Use ids such as ${ids.slice(0, 10).join(", ")}.`);
  return { api, unread };
}

export async function compileCommand(file: string, { out, allow, json }: CompileOptions): Promise<void> {
  if (resolve(out) === resolve(file)) throw new UsageError("--out would replace the document. Name another file.");
  const { api, unread } = await compileFile(file, allow);
  const { operations, skipped } = api;
  for (const { file: other, reason } of unread) console.error(`Did not read ${other}: ${reason}.`);
  for (const { id, reason } of skipped) console.error(`Skipped ${id}: ${reason}.`);
  if (operations.length === 0)
    throw new CommandError(`${file} has no operation that can be a tool. Nothing was written.`);
  try {
    await mkdir(dirname(out), { recursive: true });
    await writeFile(out, `${JSON.stringify(api)}\n`);
  } catch (error) {
    throw new CommandError(`Cannot write ${out}. ${error instanceof Error ? error.message : error}`);
  }
  if (!allow && operations.length > MAX_TOOLS_FOR_ANY_CLIENT) {
    console.error(`${operations.length} tools would fill much of a model's context. Pick some with --allow.`);
  }
  printResult(
    json,
    { out, operations: operations.length, skipped, unread },
    () =>
      `Wrote ${countOf(operations.length, "operation")} to ${out}. Import it, and give it to openApiTools as its document.`,
  );
}
