// The one way to a tool, for every surface: scope → coerce → validate → guard → cache → run → cap → charge → record.

import type { AuthenticatedRequest } from "../builders/authenticated-request.ts";
import { invalidateTags } from "../platform/cache/tags.ts";
import { canonicalJson, isJsonObject } from "../platform/json.ts";
import { Bill } from "./bill.ts";
import type { Cancellation } from "./cancellation.ts";
import { type CatalogEntry, requireScope } from "./catalog.ts";
import { type Context, contextOf, type ToolContext } from "./context.ts";
import { type Answers, Conversation } from "./conversation.ts";
import { ToolError } from "./errors.ts";
import { DEFAULT_TIMEOUT_MS, withConcurrencyCap, withDeadline } from "./limits.ts";
import { ensureMigrated } from "./pack-migrations.ts";
import { recorded } from "./record.ts";
import { capResult, type ToolResult } from "./result.ts";
import { cachedResult, cacheResult } from "./result-cache.ts";
import { configured, IDEMPOTENCY_ARGUMENT, type Tool } from "./tool.ts";

/** What a surface can carry between a handler and its caller. */
export interface Channel extends Partial<Pick<ToolContext, "progress" | "log">> {
  cancellation: Cancellation;
  /** The answers to the handler's questions so far. Absent where the caller cannot be asked. */
  answers?: Answers;
  traceparent?: unknown;
}

const MAX_IDEMPOTENCY_KEY_LENGTH = 200;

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
    const { rest, idempotencyKey } = takeIdempotencyKey(authed, tool, given);
    const call = new Call(authed, tool, await tool.parse(rest), idempotencyKey, channel);
    await ensureMigrated(authed.runtime, entry.pack);
    return call.complete();
  });
}

function takeIdempotencyKey(
  { request }: AuthenticatedRequest,
  tool: Tool,
  given: unknown,
): { rest: unknown; idempotencyKey?: string } {
  const takesArgument = tool.priceCents !== undefined && isJsonObject(given);
  const { [IDEMPOTENCY_ARGUMENT]: argument, ...others } = takesArgument ? given : {};
  const key = argument || request.headers.get("Idempotency-Key") || undefined;
  if (key !== undefined && (typeof key === "object" || String(key).length > MAX_IDEMPOTENCY_KEY_LENGTH)) {
    throw new ToolError(`The idempotency key must be a text of at most ${MAX_IDEMPOTENCY_KEY_LENGTH} characters.`);
  }
  return { rest: takesArgument ? others : given, idempotencyKey: key === undefined ? undefined : String(key) };
}

interface Served {
  value: ToolResult;
  cached: boolean;
}

class Call {
  readonly #authed: AuthenticatedRequest;
  readonly #tool: Tool;
  readonly #args: unknown;
  readonly #idempotencyKey?: string;
  readonly #channel: Channel;
  readonly #bill: Bill;
  readonly #conversation: Conversation;
  #cacheUntil = Number.POSITIVE_INFINITY;
  #handlerRan = false;

  constructor(
    authed: AuthenticatedRequest,
    tool: Tool,
    args: unknown,
    idempotencyKey: string | undefined,
    channel: Channel,
  ) {
    this.#authed = authed;
    this.#tool = tool;
    this.#args = args;
    this.#idempotencyKey = idempotencyKey;
    this.#channel = channel;
    this.#bill = new Bill(authed, tool.name, idempotencyKey === undefined ? undefined : { idempotencyKey, args });
    this.#conversation = new Conversation(channel.answers);
  }

  async complete(): Promise<Served> {
    const { name, timeoutMs = DEFAULT_TIMEOUT_MS, invalidates = [] } = this.#tool;
    try {
      return await withDeadline(name, timeoutMs, this.#channel.cancellation, () =>
        this.#guardAndServe(this.#context()),
      );
    } catch (error) {
      await this.#bill.cancel();
      throw this.#conversation.pending ?? error;
    } finally {
      // A handler that failed may have written first.
      if (this.#handlerRan) await invalidateTags(this.#authed.runtime, invalidates);
    }
  }

  async #guardAndServe(context: ToolContext): Promise<Served> {
    const tool = this.#tool;
    const verdict = tool.guard ? await tool.guard(this.#args, context) : true;
    if (verdict !== true) throw new ToolError(verdict || `This call to ${tool.name} is not allowed.`, 403);

    const amountCents = configured(tool.priceCents, this.#authed.runtime.settings);
    if (amountCents) await this.#bill.assertAffordable(amountCents);
    const served = await this.#serve(context);
    if (amountCents) await this.#bill.add({ amountCents }, "price");
    return served;
  }

  async #serve(context: ToolContext): Promise<Served> {
    const { runtime, caller } = this.#authed;
    const { name, cache } = this.#tool;
    if (!cache) return { value: await this.#run(context), cached: false };

    const key = canonicalJson([name, cache.shared ? null : caller.builder_id, context.headers, this.#args]);
    const hit = await cachedResult(runtime, cache, key);
    if (hit) return { value: hit, cached: true };
    const startedAt = Date.now();
    const value = await this.#run(context);
    // A hit would skip the handler, and with it the handler's charge or question.
    if (this.#bill.isEmpty && !this.#conversation.hasBegun) {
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
      this.#handlerRan = true;
      return this.#tool.run(this.#args, context);
    });
    if (this.#conversation.pending) throw this.#conversation.pending;
    await this.#bill.settle();
    return capResult(result);
  }

  #context(): ToolContext {
    const { cancellation, progress = ignore, log = ignore, traceparent } = this.#channel;
    const chosen = (this.#tool.headers ?? []).map((name) => [
      name.toLowerCase(),
      this.#authed.request.headers.get(name),
    ]);
    const additions: Omit<ToolContext, keyof Context> = {
      headers: Object.fromEntries(chosen.filter(([, value]) => value !== null)),
      idempotencyKey: this.#idempotencyKey,
      progress,
      log,
      ...this.#conversation.questions,
      charge: (request) => this.#bill.add(request),
      cacheUntil: (epochMs) => {
        this.#cacheUntil = Math.min(this.#cacheUntil, epochMs);
      },
    };
    return Object.assign(contextOf(this.#authed, cancellation, traceparent), additions);
  }
}

async function ignore(): Promise<void> {}
