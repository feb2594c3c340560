import { HttpError } from "../platform/errors.ts";
import { InvalidResultError, OutcomeUnknownError } from "./errors.ts";
import { isWrite, type Tool } from "./tool.ts";

/** What is known of whether one call has changed anything, which decides what a failed paid call costs. */
export class Effect {
  handlerHasRun = false;
  readonly #tool: Tool;
  #hasBegunWrite = false;
  #hasSucceeded = false;

  constructor(tool: Tool) {
    this.#tool = tool;
  }

  get isPossible(): boolean {
    return isWrite(this.#tool) && (this.#tool.announcesWrites ? this.#hasBegunWrite : this.handlerHasRun);
  }

  handlerStarts(): void {
    this.handlerHasRun = true;
  }

  writeBegins(): void {
    this.#hasBegunWrite = true;
  }

  handlerSucceeded(): void {
    this.#hasSucceeded = true;
  }

  /** A handler that fails by itself is taken to have changed nothing, unless it says otherwise or crashed in mid-write. */
  isUnknownAfter(error: unknown, wasStopped: boolean): boolean {
    if (!this.isPossible) return false;
    if (wasStopped || this.#hasSucceeded) return true;
    if (error instanceof OutcomeUnknownError || error instanceof InvalidResultError) return true;
    return !(error instanceof HttpError) && (this.#hasBegunWrite || isLostConnection(error));
  }
}

/** How the runtime fails a `fetch` or a D1 query that may have arrived. It has no class or code of its own. */
function isLostConnection(error: unknown): boolean {
  return error instanceof Error && error.message.includes("Network connection lost");
}
