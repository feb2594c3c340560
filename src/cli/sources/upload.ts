// Compiles a document here, and sends it to the gateway a few operations at a time.
import { createHash } from "node:crypto";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import * as z from "zod";
import type { OperationRecord } from "../../sources/openapi/record.ts";
import { chunksOf, DownloadError, isUrl, openDocument } from "../../sources/stored/download.ts";
import { outlineOf } from "../../sources/stored/outline.ts";
import { BATCH_BYTES, BATCH_TOOLS, MAX_DOCUMENT_BYTES, type SourceChange } from "../../sources/stored/protocol.ts";
import type { AdminClient } from "../admin-client.ts";
import { CommandError } from "../errors.ts";
import { compileFile } from "../openapi/compile.ts";
import { printable } from "../output.ts";
import { createProgressBar } from "../progress.ts";

const PARALLEL_REQUESTS = 4;

type Compiled = ReturnType<typeof outlineOf>;

export async function compileSource(name: string, location: string, given: SourceChange): Promise<Compiled> {
  if (!isUrl(location)) return compileAt(name, location, resolve(location), given);
  // In a folder of its own, where no reference can reach a file of the operator's.
  const folder = await mkdtemp(join(tmpdir(), "edgewicket-"));
  const file = join(folder, "document");
  try {
    const response = await openDocument(location, { headers: given.headers, baseUrl: given.base_url });
    await writeFile(file, chunksOf(response, MAX_DOCUMENT_BYTES));
    return await compileAt(name, file, location, given);
  } catch (error) {
    if (!(error instanceof DownloadError || error instanceof CommandError)) throw error;
    throw new CommandError(error.message.replaceAll(file, location), { cause: error });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function compileAt(name: string, file: string, document: string, { allow }: SourceChange): Promise<Compiled> {
  const { api, unread } = await compileFile(file);
  for (const { file: other, reason } of unread) {
    const why = isUrl(document) ? "a document from a URL must be in one piece" : reason;
    console.error(printable(`Did not read ${other}: ${why}.`));
  }
  const digest = createHash("sha256")
    .update(await readFile(file))
    .digest("hex");
  try {
    return outlineOf(name, api, { document, digest, allow });
  } catch (error) {
    throw error instanceof RangeError ? new CommandError(error.message) : error;
  }
}

function batchesOf(operations: readonly OperationRecord[]): OperationRecord[][] {
  const batches: OperationRecord[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const operation of operations) {
    const size = Buffer.byteLength(JSON.stringify(operation));
    if (bytes + size > BATCH_BYTES || batches.at(-1)?.length === BATCH_TOOLS) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)?.push(operation);
    bytes += size;
  }
  return batches;
}

export async function upload<T>(
  admin: AdminClient,
  purpose: { add: SourceChange & { name: string } } | { refresh: string },
  { outline, operations }: Compiled,
  { reply, dryRun }: { reply: z.ZodType<T>; dryRun?: boolean },
): Promise<T> {
  const { id } = await admin.json("POST", "source-uploads", z.object({ id: z.string() }), {
    body: { ...purpose, api: outline },
  });
  const path = `source-uploads/${id}`;
  // If this fails too, the gateway's cron deletes it.
  const discard = (): Promise<unknown> => admin.send("DELETE", path, { timeoutMs: 5000 }).catch(() => undefined);
  const bar = createProgressBar();
  const waiting = batchesOf(operations);
  const interrupt = (): void => {
    waiting.length = 0;
    bar.clear();
    void discard().then(() => process.exit(130));
  };
  let done = 0;
  async function sendAll(): Promise<void> {
    for (let batch = waiting.shift(); batch; batch = waiting.shift()) {
      await admin.json("POST", `${path}/operations`, z.object({ received: z.number() }), {
        body: { operations: batch },
        repeatable: true,
      });
      done += batch.length;
      bar.update({ label: `${done} of ${operations.length} operations`, done, total: operations.length });
    }
  }
  process.once("SIGINT", interrupt);
  try {
    await Promise.all(Array.from({ length: PARALLEL_REQUESTS }, sendAll));
    return await admin.json("POST", `${path}/finish`, reply, { body: { dry_run: dryRun } });
  } catch (error) {
    waiting.length = 0;
    await discard();
    throw error;
  } finally {
    process.off("SIGINT", interrupt);
    bar.clear();
  }
}
