// From a compiled document to what is stored. The CLI runs it too, so both ways of adding give the same snapshot.
import { portableName } from "../../tools/declaration.ts";
import type { CompiledApi, OperationRecord } from "../openapi/record.ts";
import { matchesAny } from "../patterns.ts";
import type { ApiOutline } from "./protocol.ts";
import { MAX_RECORD_BYTES, MAX_TOOLS } from "./source.ts";

const MAX_SKIPS_KEPT = 1000;
const MAX_REASON_LENGTH = 300;

export function toolNameOf(source: string, operationName: string): string {
  return portableName(`${source}__${operationName}`);
}

/** All operations are kept, so that the selection can be widened later. Past the limit, only those that `allow` matches. */
export function outlineOf(
  source: string,
  api: CompiledApi,
  { allow, ...read }: Pick<ApiOutline, "document" | "digest"> & { allow?: readonly string[] | null },
): { outline: ApiOutline; operations: OperationRecord[] } {
  const isCut = allow && api.operations.length > MAX_TOOLS;
  const kept = isCut ? api.operations.filter(({ id }) => matchesAny(allow, id)) : api.operations;
  if (kept.length > MAX_TOOLS) {
    throw new RangeError(`${kept.length} operations are over the limit of ${MAX_TOOLS}. Pick some with --allow.`);
  }
  const skipped = api.skipped.map(({ id, reason }) => ({
    id,
    reason: reason.slice(0, MAX_REASON_LENGTH),
  }));
  const operations = new Map<string, OperationRecord>();
  for (const operation of kept) {
    if (new TextEncoder().encode(JSON.stringify(operation)).length > MAX_RECORD_BYTES) {
      skipped.push({ id: operation.id, reason: `its schemas are over the limit of ${MAX_RECORD_BYTES / 1024} KiB` });
      continue;
    }
    let { name } = operation;
    for (let count = 2; operations.has(toolNameOf(source, name)); count += 1) name = `${operation.id}_${count}`;
    operations.set(toolNameOf(source, name), { ...operation, name });
  }
  const servers = [...new Set(kept.map(({ server }) => server ?? null))];
  return {
    outline: { ...read, size: operations.size, server: api.server, servers, skipped: skipped.slice(0, MAX_SKIPS_KEPT) },
    operations: [...operations.values()],
  };
}
