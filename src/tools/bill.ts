import type { ChargeRequest, Payer, Receipt } from "../builders/billing/charge.ts";
import { chargeNow, refund } from "../builders/billing/final-charge.ts";
import {
  claim,
  keep,
  markInDoubt,
  type PaidCall,
  type Reservation,
  release,
  reserve,
} from "../builders/billing/holds.ts";
import { type EarlierCall, type IdempotentRequest, REMEMBERED_MS } from "../builders/billing/idempotency.ts";
import { randomHex, sha256Hex } from "../platform/digest.ts";
import { UnavailableError } from "../platform/errors.ts";
import { canonicalJson } from "../platform/json.ts";
import { logFault } from "../platform/log.ts";
import { MINUTE_MS, SECOND_MS } from "../platform/time.ts";
import { ToolError } from "./errors.ts";
import { DEFAULT_TIMEOUT_MS } from "./limits.ts";
import type { ToolResult } from "./result.ts";
import { replay, sealResult } from "./stored-result.ts";
import { isWrite, type Tool } from "./tool.ts";

/** Time for a call that has reached its deadline to record its outcome. */
const HOLD_MARGIN_MS = MINUTE_MS;
/** A twin waits about five seconds in all. Each look is a D1 query, of which the free plan allows a request 50. */
const TWIN_PAUSES_MS = [100, 200, 400, 800, 1500, 2000];

/** What makes a later call a retry of this one. The request counts, or one key would buy every later call. */
export interface Retry {
  idempotencyKey: string;
  args: unknown;
  /** Left out when there are none, which keeps the `once_key` of charges already stored. */
  headers?: Record<string, string>;
}

/** The charges of one call, which are kept or released with it. */
export class Bill {
  /** Set once an earlier call with this one's idempotency key turns out to answer for it. */
  earlier?: { call: EarlierCall; request: IdempotentRequest };
  readonly #payer: Payer;
  readonly #tool: Tool;
  readonly #retry?: Retry;
  readonly #held: Promise<Receipt>[] = [];
  readonly #final: Promise<Receipt>[] = [];
  #call?: PaidCall;
  #opening?: Promise<PaidCall>;
  #claiming?: Promise<unknown>;
  #handlerCharges = 0;
  #isClosed = false;

  constructor(payer: Payer, tool: Tool, retry?: Retry) {
    this.#payer = payer;
    this.#tool = tool;
    this.#retry = retry;
  }

  get handlerHasCharged(): boolean {
    return this.#handlerCharges > 0;
  }

  /** Whether a success is to be written down: as a charge, or only as a result for repeats. */
  get recordsOutcome(): boolean {
    return this.#held.length > 0 || (this.#claiming !== undefined && this.#tool.remembersWrites === true);
  }

  get isEmpty(): boolean {
    return !this.#opening && this.#final.length === 0;
  }

  /** For other services: a UUID that is the same on each retry of this call, and no other builder's or call's. */
  get outboundKey(): string | undefined {
    const digits = this.#call?.idempotency?.id ?? this.#call?.id;
    return digits?.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5");
  }

  /** Takes the idempotency key without holding a price, so that a repeat runs nothing. */
  async claim(): Promise<void> {
    this.#claiming = this.#inTurn(claim);
    await this.#claiming;
  }

  holdPrice(amountCents: number): Promise<Receipt> {
    return this.#add({ amountCents }, "price");
  }

  charge(request: ChargeRequest): Promise<Receipt> {
    return this.#add(request, String(this.#handlerCharges++));
  }

  /** Throws if any charge was refused, so that a handler which caught or never awaited the refusal gives nothing away. */
  async assertPaid(): Promise<void> {
    await Promise.all([...this.#held, ...this.#final]);
  }

  async keep(result: ToolResult): Promise<void> {
    const call = this.#call;
    this.#isClosed = true;
    if (!call) return;
    if (!this.recordsOutcome) return release(call).catch(this.#report("release_failed"));
    const chargeIds = (await Promise.all(this.#held)).map(({ id }) => id);
    const keeping = (call.idempotency ? sealResult(call.runtime.settings, result) : Promise.resolve(undefined)).then(
      (stored) => keep(call, chargeIds, stored),
    );
    // A write has happened, so its caller must hear of it. Its hold is then left to the cron, and ends up in doubt.
    if (call.writes) await keeping.catch(this.#report("keep_failed"));
    else if (!(await keeping))
      throw new UnavailableError("The call outlasted its hold, and was not charged. Try again.");
  }

  /** Never rejects, as the cron ends whatever could not be ended here. */
  async release(): Promise<void> {
    const call = await this.#close();
    await Promise.all([call && release(call).catch(this.#report("release_failed")), this.#refundFinal()]);
  }

  /** Resolves to the id of the charge that is now in doubt, if the call had got one. */
  async markInDoubt(): Promise<string | undefined> {
    const call = await this.#close();
    const [first] = await granted(this.#held);
    if (!call || !first) return this.release().then(() => undefined);
    await Promise.all([markInDoubt(call).catch(this.#report("doubt_failed")), this.#refundFinal()]);
    return first.id;
  }

  replay(): Promise<ToolResult> | undefined {
    return this.earlier && replay(this.#payer.runtime.settings, this.earlier.call, this.earlier.request);
  }

  /** `part` tells one call's several charges apart. */
  #add(request: ChargeRequest, part: string): Promise<Receipt> {
    if (this.#isClosed) return Promise.reject(new ToolError("The call has ended, so it cannot be charged for."));
    const charging = request.final
      ? this.#onceOnly(request, part).then((complete) => chargeNow(this.#payer, complete))
      : this.#inTurn(async (call) => reserve(call, await this.#onceOnly(request, part)));
    (request.final ? this.#final : this.#held).push(charging);
    return charging;
  }

  /** While a twin is running, this waits for its result, or takes its place if it fails. */
  async #inTurn<Granted>(ask: (call: PaidCall) => Promise<Reservation<Granted>>): Promise<Granted> {
    this.#opening ??= this.#open();
    const call = await this.#opening;
    let reservation = await ask(call);
    for (const pauseMs of TWIN_PAUSES_MS) {
      if ("granted" in reservation || reservation.earlier.state !== "running") break;
      await scheduler.wait(pauseMs);
      if (this.#isClosed) break;
      reservation = await ask(call);
    }
    if ("granted" in reservation) return reservation.granted;
    if (call.idempotency) this.earlier = { call: reservation.earlier, request: call.idempotency };
    throw new ToolError("An earlier call has this idempotency key.", 409);
  }

  async #open(): Promise<PaidCall> {
    const { caller, tool } = this.#payer;
    const { timeoutMs = DEFAULT_TIMEOUT_MS, annotations } = this.#tool;
    const idempotency = this.#retry && {
      id: await sha256Hex(canonicalJson([caller.builder_id, tool, this.#retry])),
      scopes: caller.scopes.toSorted().join(" "),
      isRepeatable: annotations?.idempotentHint === true,
    };
    const expiresAt = Date.now() + timeoutMs + HOLD_MARGIN_MS;
    this.#call = { ...this.#payer, id: randomHex(16), writes: isWrite(this.#tool), expiresAt, idempotency };
    return this.#call;
  }

  /** Waits for reservations that are under way, which would otherwise land after the call has ended. */
  async #close(): Promise<PaidCall | undefined> {
    this.#isClosed = true;
    await Promise.allSettled([this.#claiming, ...this.#held]);
    return this.earlier ? undefined : this.#call;
  }

  async #refundFinal(): Promise<void> {
    const receipts = await granted(this.#final.splice(0));
    await Promise.all(receipts.map(({ id }) => refund(this.#payer, id).catch(this.#report("refund_failed"))));
  }

  async #onceOnly(request: ChargeRequest, part: string): Promise<ChargeRequest> {
    if (request.once || !this.#retry) return request;
    const key = await sha256Hex(canonicalJson([this.#retry, part]));
    return { ...request, once: { key, seconds: REMEMBERED_MS / SECOND_MS } };
  }

  #report(event: string): (error: unknown) => void {
    return (error) => logFault(event, error, { key_id: this.#payer.caller.id, tool: this.#payer.tool });
  }
}

async function granted(charges: readonly Promise<Receipt>[]): Promise<Receipt[]> {
  return (await Promise.allSettled(charges)).flatMap((charge) => (charge.status === "fulfilled" ? charge.value : []));
}
