import type { AuthenticatedRequest } from "../builders/authenticated-request.ts";
import { assertAffordable, type ChargeRequest, charge, type Receipt, refund } from "../builders/billing/charge.ts";
import { sha256Hex } from "../platform/digest.ts";
import { canonicalJson } from "../platform/json.ts";
import { logFault } from "../platform/log.ts";
import { ToolError } from "./errors.ts";

const IDEMPOTENCY_SECONDS = 24 * 60 * 60;

/** What makes a later call a retry of this one. The arguments count, or one key would buy every later call. */
interface Retry {
  idempotencyKey: string;
  args: unknown;
}

/** The charges of one call, which stand or fall with it. */
export class Bill {
  readonly #authed: AuthenticatedRequest;
  readonly #tool: string;
  readonly #retry?: Retry;
  readonly #charges: Promise<Receipt>[] = [];
  #cancelled = false;

  constructor(authed: AuthenticatedRequest, tool: string, retry?: Retry) {
    this.#authed = authed;
    this.#tool = tool;
    this.#retry = retry;
  }

  get isEmpty(): boolean {
    return this.#charges.length === 0;
  }

  async assertAffordable(amountCents: number): Promise<void> {
    await assertAffordable(
      this.#authed.runtime,
      this.#authed.caller,
      this.#tool,
      await this.#onceOnly({ amountCents }, "price"),
    );
  }

  /** `part` tells one call's several charges apart. */
  add(request: ChargeRequest, part: string = String(this.#charges.length)): Promise<Receipt> {
    if (this.#cancelled) return Promise.reject(new ToolError("The call has ended, so it cannot be charged for."));
    const { runtime, caller } = this.#authed;
    const charging = this.#onceOnly(request, part).then((complete) => charge(runtime, caller, this.#tool, complete));
    this.#charges.push(charging);
    return charging;
  }

  /** Throws if any charge was refused, so that a handler which caught or never awaited the refusal gives nothing away. */
  async settle(): Promise<void> {
    await Promise.all(this.#charges);
  }

  async cancel(): Promise<void> {
    this.#cancelled = true;
    if (this.isEmpty) return;
    const { runtime, requestId } = this.#authed;
    const refundIfMade = async (charging: Promise<Receipt>): Promise<void> => {
      const receipt = await charging.catch(() => undefined);
      if (!receipt || receipt.repeat) return;
      await refund(runtime, receipt.id).catch((error) =>
        logFault("refund_failed", error, { request_id: requestId, charge_id: receipt.id }),
      );
    };
    const refunds = Promise.all(this.#charges.map(refundIfMade));
    // The caller may be gone, which would otherwise end the request here.
    runtime.defer("refund", refunds);
    await refunds;
  }

  async #onceOnly(request: ChargeRequest, part: string): Promise<ChargeRequest> {
    if (request.once || !this.#retry) return request;
    return {
      ...request,
      once: { key: await sha256Hex(canonicalJson([this.#retry, part])), seconds: IDEMPOTENCY_SECONDS },
    };
  }
}
