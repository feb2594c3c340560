// The gateway reads what a source offers: an MCP server's tools, or a document that is small enough to parse here.
import { sha256Hex } from "../../platform/digest.ts";
import { HttpError, toHttpError } from "../../platform/errors.ts";
import { canonicalJson } from "../../platform/json.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { compileDocument } from "../openapi/compile/compile.ts";
import { parseDocument } from "../openapi/parse.ts";
import { FAILED_DEPENDENCY } from "../outbound.ts";
import { Endpoint } from "../upstream/endpoint.ts";
import { explain, statusOf } from "../upstream/failure.ts";
import { takeInventory } from "../upstream/inventory.ts";
import { publicNames } from "../upstream/names.ts";
import { needOf, openAccess } from "./access.ts";
import { chunksOf, DownloadError, openDocument } from "./download.ts";
import { outlineOf } from "./outline.ts";
import { type ApiOutline, MAX_DOCUMENT_BYTES, MAX_GATEWAY_DOCUMENT_BYTES } from "./protocol.ts";
import { type Entry, operationEntry } from "./snapshots.ts";
import type { Source } from "./source.ts";
import type { Facts } from "./store.ts";
import { upstreamOf } from "./tools.ts";

const LIST_TIMEOUT_MS = 20_000;

export interface Reading {
  facts: Facts;
  digest: string;
  entries: Entry[];
}

/** The server lists nothing until the operator has given a credential. */
export class NeedsCredential extends HttpError {}

export function factsOf({ document, server, servers, skipped }: ApiOutline): Facts {
  return { api: { document, server, servers }, skipped };
}

export async function readServer(runtime: Runtime, source: Source): Promise<Reading & { subrequests: number }> {
  const access = await openAccess(runtime, source);
  const options = upstreamOf(source, access);
  const endpoint = await Endpoint.open(options, runtime);
  const signal = AbortSignal.timeout(LIST_TIMEOUT_MS);
  const reader = { options, endpoint, signal, timeoutMs: LIST_TIMEOUT_MS, mayReadPage: () => true, toolsOnly: true };
  const { inventory } = await takeInventory(reader).catch((error: unknown) => {
    const { message } = toHttpError(explain(source.name, signal.aborted ? signal.reason : error));
    const isLocked = [401, 403].includes(statusOf(error) ?? 0) && needOf(source.settings);
    throw new (isLocked ? NeedsCredential : HttpError)(FAILED_DEPENDENCY, message);
  });
  const { lists, ...mcp } = inventory;
  const { entries: listed, shortfall } = lists.tools;
  const names = publicNames(
    options,
    listed.map(({ name }) => String(name)),
  );
  const entries = new Map<string, Entry>();
  // `_meta` names widgets, which are resources, and a stored source offers none.
  for (const { _meta, ...record } of listed) {
    const operation = String(record.name);
    const name = names.get(operation)?.name ?? operation;
    const read_only = Object(record.annotations).readOnlyHint === true;
    if (!entries.has(name)) entries.set(name, { name, operation, read_only, record });
  }
  const sorted = [...entries.values()].sort((left, right) => (left.name < right.name ? -1 : 1));
  return {
    facts: { mcp, skipped: shortfall ? [{ id: "tools/list", reason: shortfall }] : [] },
    digest: await sha256Hex(canonicalJson([mcp, sorted])),
    entries: sorted,
    subrequests: endpoint.subrequests,
  };
}

export interface Fetched {
  digest: string;
  /** Absent for a document that is too large to parse here. */
  bytes?: Uint8Array;
}

export async function fetchDocument(url: string, access: Parameters<typeof openDocument>[1]): Promise<Fetched> {
  const hash = new crypto.DigestStream("SHA-256");
  const writer = hash.getWriter();
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of chunksOf(await openDocument(url, access), MAX_DOCUMENT_BYTES)) {
      size += chunk.byteLength;
      if (size <= MAX_GATEWAY_DOCUMENT_BYTES) chunks.push(chunk);
      await writer.write(chunk);
    }
  } catch (error) {
    throw error instanceof DownloadError ? new HttpError(FAILED_DEPENDENCY, error.message) : error;
  } finally {
    await writer.close();
  }
  const bytes = size <= MAX_GATEWAY_DOCUMENT_BYTES ? await new Blob(chunks).bytes() : undefined;
  return { digest: new Uint8Array(await hash.digest).toHex(), bytes };
}

export async function givenDocument(text: string): Promise<Fetched> {
  return { digest: await sha256Hex(text), bytes: new TextEncoder().encode(text) };
}

export function readDocument(
  name: string,
  { digest, bytes }: Fetched,
  given: { document?: string; allow?: string[] | null },
): Reading {
  if (!bytes || bytes.length > MAX_GATEWAY_DOCUMENT_BYTES) {
    const limit = `${MAX_GATEWAY_DOCUMENT_BYTES / 1024 / 1024} MiB`;
    throw new HttpError(413, `The gateway reads documents of up to ${limit}. Use \`edgewicket sources\` for this one.`);
  }
  try {
    const { api } = compileDocument(parseDocument(bytes));
    const { outline, operations } = outlineOf(name, api, { document: given.document, allow: given.allow, digest });
    return { facts: factsOf(outline), digest, entries: operations.map((record) => operationEntry(name, record)) };
  } catch (error) {
    throw new HttpError(400, `Cannot read the document: ${error instanceof Error ? error.message : error}`);
  }
}
