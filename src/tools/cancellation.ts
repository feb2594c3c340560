import { ToolError } from "./errors.ts";

/** Ends a call early. An AbortSignal is costly to make in this runtime, so one is made only for a handler that asks. */
export class Cancellation {
  #reason?: ToolError;
  #controller?: AbortController;
  #callerHasGone = false;
  #isCancelled = false;
  #isPostponed = false;
  readonly #stopListeners: ((reason: ToolError) => void)[] = [];
  readonly #goneListeners: (() => void)[] = [];
  readonly #disconnectCancels: boolean;

  /** In some revisions of the protocol a lost connection is not a cancellation, and the call goes on to its end. */
  constructor(disconnectCancels = true) {
    this.#disconnectCancels = disconnectCancels;
  }

  /** `signal` is that of the caller's connection. */
  static following(signal: AbortSignal, disconnectCancels = true): Cancellation {
    const cancellation = new Cancellation(disconnectCancels);
    if (signal.aborted) cancellation.disconnect();
    else signal.addEventListener("abort", () => cancellation.disconnect());
    return cancellation;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#reason) this.#controller.abort(this.#reason);
    return this.#controller.signal;
  }

  get isStopped(): boolean {
    return this.#reason !== undefined;
  }

  /** Whether a handler may have heard of the stop, and ended early on that account. */
  get wasSignalled(): boolean {
    return this.#controller?.signal.aborted === true;
  }

  /** Whether a result would reach nobody, because the caller cancelled or disconnected. */
  get callerHasGone(): boolean {
    return this.#callerHasGone;
  }

  disconnect(): void {
    if (this.#disconnectCancels) this.cancel();
    else this.#noteCallerGone();
  }

  cancel(): void {
    this.#isCancelled = true;
    this.#noteCallerGone();
    if (!this.#isPostponed) this.stop(new ToolError("The call was cancelled.", 499));
  }

  /** Until `resume`, cancelling stops nothing. A deadline still does. */
  postpone(): void {
    this.#isPostponed = true;
  }

  resume(): void {
    this.#isPostponed = false;
    if (this.#isCancelled) this.cancel();
  }

  stop(reason: ToolError): void {
    if (this.#reason) return;
    this.#reason = reason;
    for (const listener of this.#stopListeners) listener(reason);
    this.#controller?.abort(reason);
  }

  onStop(listener: (reason: ToolError) => void): void {
    this.#stopListeners.push(listener);
  }

  onCallerGone(listener: () => void): void {
    if (this.#callerHasGone) listener();
    else this.#goneListeners.push(listener);
  }

  throwIfStopped(): void {
    if (this.#reason) throw this.#reason;
  }

  #noteCallerGone(): void {
    this.#callerHasGone = true;
    for (const listener of this.#goneListeners.splice(0)) listener();
  }
}
