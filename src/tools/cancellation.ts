import { ToolError } from "./errors.ts";

/** Ends a call early. An AbortSignal is costly to make in this runtime, so one is made only for a handler that asks. */
export class Cancellation {
  #reason?: ToolError;
  #controller?: AbortController;
  readonly #listeners: ((reason: ToolError) => void)[] = [];

  /** Cancelled when the caller's own signal is aborted. */
  static following(signal: AbortSignal): Cancellation {
    const cancellation = new Cancellation();
    cancellation.follow(signal);
    return cancellation;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#reason) this.#controller.abort(this.#reason);
    return this.#controller.signal;
  }

  follow(signal: AbortSignal): void {
    if (signal.aborted) this.cancel();
    else signal.addEventListener("abort", () => this.cancel());
  }

  cancel(): void {
    this.stop(new ToolError("The call was cancelled.", 499));
  }

  stop(reason: ToolError): void {
    if (this.#reason) return;
    this.#reason = reason;
    for (const listener of this.#listeners) listener(reason);
    this.#controller?.abort(reason);
  }

  onStop(listener: (reason: ToolError) => void): void {
    this.#listeners.push(listener);
  }

  throwIfStopped(): void {
    if (this.#reason) throw this.#reason;
  }
}
