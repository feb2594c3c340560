// Tells a leak from garbage. Miniflare's stores are isolates in the same workerd, and theirs can lie uncollected for
// minutes with all the native memory that it holds, so the size of the process says little.
import assert from "node:assert/strict";
import { on, once } from "node:events";
import { z } from "zod";

const TIMEOUT_MS = 120_000;

const isolates = z.object({ id: z.string(), webSocketDebuggerUrl: z.string() }).array();
const message = z.object({ id: z.number().optional(), result: z.unknown().optional(), error: z.unknown().optional() });
const usage = z.object({ usedSize: z.number(), backingStorageSize: z.number() });

/** Collects every isolate's garbage. Resolves to the MB of objects and buffers that the named Worker's still holds. */
export async function liveHeapMb(inspector: URL, worker: string): Promise<number> {
  const listed = await fetch(`http://${inspector.host}/json`);
  let bytes: number | undefined;
  for (const { id, webSocketDebuggerUrl } of isolates.parse(await listed.json())) {
    const socket = new WebSocket(webSocketDebuggerUrl);
    try {
      await once(socket, "open", { signal: AbortSignal.timeout(TIMEOUT_MS) });
      // workerd never answers `HeapProfiler.collectGarbage`, but a snapshot begins with a full collection.
      await ask(socket, "HeapProfiler.takeHeapSnapshot");
      if (id !== `core:user:${worker}`) continue;
      const { usedSize, backingStorageSize } = usage.parse(await ask(socket, "Runtime.getHeapUsage"));
      bytes = usedSize + backingStorageSize;
    } finally {
      socket.close();
    }
  }
  assert(bytes, `The inspector lists no isolate for ${worker}.`);
  return bytes / 1024 / 1024;
}

/** One at a time on a socket, so every request can have the same id. */
async function ask(socket: WebSocket, method: string): Promise<unknown> {
  const events = on(socket, "message", { signal: AbortSignal.timeout(TIMEOUT_MS) });
  socket.send(JSON.stringify({ id: 1, method }));
  for await (const [{ data }] of events) {
    const { id, result, error } = message.parse(JSON.parse(data));
    assert.equal(error, undefined, `The inspector refused ${method}.`);
    if (id === 1) return result;
  }
  return undefined;
}
