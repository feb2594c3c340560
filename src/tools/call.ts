// The one way to a tool, for every surface:
// scope → coerce → validate → guard → credential → reserve → cache → run → cap → keep or release → record.

import type { AuthenticatedRequest } from "../builders/authenticated-request.ts";
import { invalidateTags } from "../platform/cache/tags.ts";
import { toHttpError } from "../platform/errors.ts";
import { canonicalJson } from "../platform/json.ts";
import { isolateLocal } from "../platform/runtime.ts";
import { Bill } from "./bill.ts";
import type { Cancellation } from "./cancellation.ts";
import { type CatalogEntry, requireScope } from "./catalog.ts";
import { type Context, contextOf, type ToolContext } from "./context.ts";
import { type Answers, Conversation } from "./conversation.ts";
import { credentialNeedOf } from "./credential.ts";
import { Effect } from "./effect.ts";
import { ToolError } from "./errors.ts";
import { takeIdempotencyKey, withoutIdempotencyKey } from "./idempotency-key.ts";
import { DEFAULT_TIMEOUT_MS, withConcurrencyCap, withDeadline } from "./limits.ts";
import { ensureMigrated } from "./pack-migrations.ts";
import { recorded } from "./record.ts";
import { identityOf } from "./request-identity.ts";
import { capResult, type ToolResult } from "./result.ts";
import { cachedResult, cacheResult } from "./result-cache.ts";
import { configured, expectsHolds, type Tool } from "./tool.ts";

/** What a surface can carry between a handler and its caller. */
export interface Channel extends Partial<Pick<ToolContext, "progress" | "log">> {
  cancellation: Cancellation;
  /** The answers to the handler's questions so far. Absent where the caller cannot be asked. */
  answers?: Answers;
  traceparent?: unknown;
}

/** Throws an `HttpError` that the caller may see, `QuestionPending`, or a fault of ours. */
export function callTool(
  authed: AuthenticatedRequest,
  entry: CatalogEntry<"tools">,
  given: unknown,
  channel: Channel,
): Promise<ToolResult> {
  const tool = entry.item;
  return recorded(authed, tool.name, async () => {
    requireScope(authed, entry);
    const { rest, idempotencyKey } = takeIdempotencyKey(authed.request, tool, given);
    const call = new Call(authed, entry, { sent: rest, parsed: await tool.parse(rest) }, idempotencyKey, channel);
    if (entry.pack.migrations) await ensureMigrated(authed.runtime, entry.pack);
    return call.complete();
  });
}

interface Served {
  value: ToolResult;
  cached: boolean;
}

/** Tools that declare no price, but whose handlers this isolate has seen charge. */
const seenCharging = isolateLocal(() => new WeakSet<Tool>());

class Call {
  readonly #authed: AuthenticatedRequest;
  readonly #tool: Tool;
  readonly #packName: string;
  readonly #args: unknown;
  readonly #identity: unknown;
  readonly #idempotencyKey?: string;
  readonly #headers?: Record<string, string>;
  readonly #channel: Channel;
  readonly #bill: Bill;
  readonly #effect: Effect;
  readonly #conversation: Conversation;
  #cacheUntil = Number.POSITIVE_INFINITY;

  constructor(
    authed: AuthenticatedRequest,
    { item: tool, pack }: CatalogEntry<"tools">,
    { sent, parsed }: { sent: unknown; parsed: unknown },
    idempotencyKey: string | undefined,
    channel: Channel,
  ) {
    const { runtime, caller, request } = authed;
    const headers = tool.headers && chosenHeaders(request, tool.headers);
    this.#authed = authed;
    this.#tool = tool;
    this.#packName = pack.name;
    this.#args = parsed;
    if (tool.cache || idempotencyKey !== undefined) {
      // A tool's own `idempotency_key` may reach it only while it is free, and a repeat must be known at either price.
      this.#identity =
        tool.remembersWrites && !tool.takesIdempotencyKey
          ? identityOf(withoutIdempotencyKey(parsed), withoutIdempotencyKey(sent), tool.inputSchema)
          : identityOf(parsed, sent, tool.inputSchema);
    }
    this.#idempotencyKey = idempotencyKey;
    this.#headers = headers;
    this.#channel = channel;
    const retry = idempotencyKey === undefined ? undefined : { idempotencyKey, args: this.#identity, headers };
    this.#bill = new Bill({ runtime, request, caller, tool: tool.name }, tool, retry);
    this.#effect = new Effect(tool);
    this.#conversation = new Conversation(channel.answers);
  }

  complete(): Promise<Served> {
    const completing = this.#serveAndSettle();
    // The runtime would otherwise end the request with its caller, before the call's money is settled.
    this.#channel.cancellation.onCallerGone(() => this.#authed.runtime.defer("call", completing.catch(ignore)));
    return completing;
  }

  get #isRecordedWrite(): boolean {
    return this.#bill.recordsOutcome && this.#effect.isPossible;
  }

  async #serveAndSettle(): Promise<Served> {
    const { name, timeoutMs = DEFAULT_TIMEOUT_MS, invalidates } = this.#tool;
    const { cancellation } = this.#channel;
    try {
      // A recorded write is waited for even when cancelled, since only its end tells what to charge and tell a repeat.
      const served = await withDeadline(
        name,
        timeoutMs,
        cancellation,
        () => this.#guardAndServe(this.#context()),
        () => this.#isRecordedWrite,
      );
      if (this.#bill.isEmpty) return served;
      // A handler that returns once its signal is aborted may only be giving up.
      if (cancellation.wasSignalled) cancellation.throwIfStopped();
      if (cancellation.callerHasGone && !this.#isRecordedWrite) await this.#bill.release();
      else await this.#bill.keep(served.value);
      return served;
    } catch (error) {
      return await this.#settleFailure(this.#conversation.pending ?? error);
    } finally {
      cancellation.resume();
      // A handler that failed may have written first.
      if (invalidates && this.#effect.handlerHasRun) await invalidateTags(this.#authed.runtime, invalidates);
    }
  }

  async #settleFailure(error: unknown): Promise<Served> {
    const isInDoubt =
      !this.#conversation.pending && this.#effect.isUnknownAfter(error, this.#channel.cancellation.isStopped);
    const chargeId = isInDoubt ? await this.#bill.markInDoubt() : await this.#bill.release();
    const replayed = await this.#bill.replay();
    if (replayed) return { value: replayed, cached: true };
    if (!chargeId) throw error;
    const { message, status } = toHttpError(error);
    throw new ToolError(
      `${this.#tool.name} may have taken effect, so do not repeat it with a new idempotency key. It is in doubt as ${chargeId}, ` +
        `and is charged only if the operator confirms it. The cause: ${message}`,
      status,
      error,
    );
  }

  async #guardAndServe(context: ToolContext): Promise<Served> {
    const tool = this.#tool;
    const verdict = tool.guard ? await tool.guard(this.#args, context) : true;
    if (verdict !== true) throw new ToolError(verdict || `This call to ${tool.name} is not allowed.`, 403);
    const need = credentialNeedOf(tool.run);
    if (need) {
      context.credential = await need.require(context, this.#packName);
      // A refresh can outlast the call, and a price held after that would have nobody to release it.
      this.#channel.cancellation.throwIfStopped();
    }

    const amountCents = configured(tool.priceCents, this.#authed.runtime.settings);
    if (amountCents) await this.#bill.holdPrice(amountCents);
    else if (this.#idempotencyKey !== undefined && this.#claimsKeyFirst()) await this.#bill.claim();
    return this.#serve(context);
  }

  /** Any other tool's key is taken at its first charge, so that a tool without a price never waits for D1. */
  #claimsKeyFirst(): boolean {
    const tool = this.#tool;
    return tool.remembersWrites || expectsHolds(tool) || seenCharging(this.#authed.runtime).has(tool);
  }

  async #serve(context: ToolContext): Promise<Served> {
    const { runtime, caller } = this.#authed;
    const { name, cache } = this.#tool;
    if (!cache) return { value: await this.#run(context), cached: false };

    // A handler may show more to a key with more scopes, and a source to another credential.
    const audience = [cache.shared ? null : caller.builder_id, caller.scopes.toSorted(), context.credential?.id];
    const key = JSON.stringify([name, audience, this.#headers]) + canonicalJson(this.#identity);
    const hit = await cachedResult(runtime, cache, key);
    if (hit) return { value: hit, cached: true };
    const startedAt = Date.now();
    const value = await this.#run(context);
    // A hit would skip the handler, and with it the handler's charge or question.
    if (!this.#bill.handlerHasCharged && !this.#conversation.hasBegun) {
      cacheResult(runtime, cache, key, {
        value,
        startedAt,
        expiresAt: Math.min(startedAt + cache.seconds * 1000, this.#cacheUntil),
      });
    }
    return { value, cached: false };
  }

  async #run(context: ToolContext): Promise<ToolResult> {
    const result = await withConcurrencyCap(this.#authed.runtime, this.#tool, () => {
      this.#channel.cancellation.throwIfStopped();
      this.#effect.handlerStarts();
      return this.#tool.run(this.#args, context);
    });
    if (this.#conversation.pending) throw this.#conversation.pending;
    if (!this.#bill.isEmpty) await this.#bill.assertPaid();
    this.#effect.handlerSucceeded();
    return capResult(result, this.#effect.isPossible);
  }

  #context(): ToolContext {
    const { cancellation, progress = ignore, log = ignore, traceparent } = this.#channel;
    const { ask, sample, roots, canAsk } = this.#conversation.questions;
    const additions: Omit<ToolContext, keyof Context> = {
      headers: { ...this.#headers },
      idempotencyKey: this.#idempotencyKey,
      progress,
      log,
      ask,
      sample,
      roots,
      canAsk,
      charge: (request) => {
        if (!request.final) seenCharging(this.#authed.runtime).add(this.#tool);
        return this.#bill.charge(request);
      },
      beginWrite: () => {
        cancellation.throwIfStopped();
        this.#effect.writeBegins();
        if (this.#isRecordedWrite) cancellation.postpone();
      },
      outboundKey: () => this.#bill.outboundKey,
      cacheUntil: (epochMs) => {
        this.#cacheUntil = Math.min(this.#cacheUntil, epochMs);
      },
    };
    return Object.assign(contextOf(this.#authed, cancellation, traceparent), additions);
  }
}

/** By lower-case name. Undefined if the request has none of them. */
function chosenHeaders(request: Request, names: readonly string[]): Record<string, string> | undefined {
  const chosen = names
    .map((name) => [name.toLowerCase(), request.headers.get(name)])
    .filter(([, value]) => value !== null);
  return chosen.length > 0 ? Object.fromEntries(chosen) : undefined;
}

async function ignore(): Promise<void> {}
