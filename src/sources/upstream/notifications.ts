// Passes one call's progress and logs on to its caller.
import type { JsonObject } from "../../platform/json.ts";
import type { ToolContext } from "../../tools/context.ts";
import { isLogLevel } from "../../tools/protocol.ts";
import { isProgress } from "./shapes.ts";

// What the caller has not read waits in the isolate's memory, which a server that floods would otherwise fill.
const MAX_COUNT = 10_000;
const MAX_CHARACTERS = 8 * 1024 * 1024;

/** Progress and logs have an allowance each, so that logs which nobody asked for do not silence progress. */
export class Notifications {
  /** Resolves once all that have come are passed on. */
  relayed = Promise.resolve();
  readonly #context: ToolContext;
  readonly #used = { progress: { count: 0, characters: 0 }, log: { count: 0, characters: 0 } };

  constructor(context: ToolContext) {
    this.#context = context;
  }

  relay(method: string, params: JsonObject): void {
    const { level, data } = params;
    if (method === "notifications/progress" && isProgress(params)) {
      this.#queue("progress", params, () => this.#context.progress(params.progress, params.total, params.message));
    } else if (method === "notifications/message" && isLogLevel(level)) {
      this.#queue("log", params, () => this.#context.log(level, data));
    }
  }

  #queue(kind: "progress" | "log", params: JsonObject, send: () => Promise<void>): void {
    const used = this.#used[kind];
    if (++used.count > MAX_COUNT) return;
    used.characters += JSON.stringify(params).length;
    if (used.characters <= MAX_CHARACTERS) this.relayed = this.relayed.then(send);
  }
}
