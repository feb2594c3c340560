import { type Isolate, isolateLocal } from "../platform/runtime.ts";
import type { Cancellation } from "./cancellation.ts";
import { ToolError } from "./errors.ts";
import type { Tool } from "./tool.ts";

export const DEFAULT_TIMEOUT_MS = 30_000;

/**
 * Runs `work` until it ends, the caller cancels or the time is up, whether or not it heeds its signal. While
 * `mustFinish` says so, cancelling only aborts the signal.
 */
export async function withDeadline<T>(
  name: string,
  timeoutMs: number,
  cancellation: Cancellation,
  work: () => Promise<T>,
  mustFinish?: () => boolean,
): Promise<T> {
  cancellation.throwIfStopped();
  const { promise, resolve, reject } = Promise.withResolvers<T>();
  cancellation.onStop((reason) => mustFinish?.() || reject(reason));
  const timer = setTimeout(() => {
    const advice = mustFinish?.() ? "" : " Try again, or ask for less.";
    const timedOut = new ToolError(`${name} timed out after ${timeoutMs / 1000} s.${advice}`, 504);
    reject(timedOut);
    cancellation.stop(timedOut);
  }, timeoutMs);
  try {
    work().then(resolve, reject);
    return await promise;
  } finally {
    clearTimeout(timer);
  }
}

interface Slot {
  /** The runtime can drop a request without running its `finally`, so a slot also lapses. */
  heldUntil: number;
}

const slotsByTool = isolateLocal(() => new Map<string, Set<Slot>>());

export function withConcurrencyCap<T>(isolate: Isolate, tool: Tool, work: () => Promise<T>): Promise<T> {
  return tool.maxConcurrency === undefined ? work() : inSlot(isolate, tool, tool.maxConcurrency, work);
}

async function inSlot<T>(isolate: Isolate, tool: Tool, maxConcurrency: number, work: () => Promise<T>): Promise<T> {
  const slots = slotsByTool(isolate).get(tool.name) ?? new Set();
  slotsByTool(isolate).set(tool.name, slots);
  for (const slot of slots) if (slot.heldUntil <= Date.now()) slots.delete(slot);
  if (slots.size >= maxConcurrency) {
    throw new ToolError(
      `${tool.name} is busy: its concurrency limit is ${maxConcurrency} at once. Try again in a moment.`,
      429,
    );
  }
  const slot = { heldUntil: Date.now() + (tool.timeoutMs ?? DEFAULT_TIMEOUT_MS) };
  slots.add(slot);
  try {
    return await work();
  } finally {
    slots.delete(slot);
  }
}
