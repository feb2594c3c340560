import type { Icon, ToolAnnotations } from "@modelcontextprotocol/server";
import * as z from "zod";
import { describeIssues } from "../platform/errors.ts";
import { isJsonObject, type JsonObject } from "../platform/json.ts";
import type { Settings } from "../platform/settings.ts";
import type { ToolContext } from "./context.ts";
import { checkDeclaration, declaredName, declaredScope, isFunction } from "./declaration.ts";
import { InvalidResultError } from "./errors.ts";
import { IDEMPOTENCY_ARGUMENT, withIdempotencyArgument } from "./idempotency-key.ts";
import type { ObjectSchema } from "./json-schema.ts";
import type { Resource } from "./resource.ts";
import { jsonResult, ToolResult, TrustedResult } from "./result.ts";
import type { CachePolicy } from "./result-cache.ts";
import { argumentsOf, describeSchema, type Schema } from "./schema.ts";
import { linkedTo, type Widget, widgetResource, widgetRules } from "./widget.ts";

/** A fixed value, or one that follows the deployment's settings. */
export type Configurable<T> = T | ((settings: Settings) => T);

export function configured<T extends string | number | undefined>(value: Configurable<T>, settings: Settings): T {
  return typeof value === "function" ? value(settings) : value;
}

/** What the gateway enforces around a tool's handler. */
export interface ToolPolicy<Args> {
  /** Defaults to `<pack>:read` for a read-only tool, and to `<pack>:write` for any other. */
  scope?: string;
  /** Runs before the cache and the handler. Anything but `true` refuses the call, and a text says why. */
  guard?(args: Args, context: ToolContext): boolean | string | Promise<boolean | string>;
  /** 30 seconds by default. */
  timeoutMs?: number;
  /** Calls that one isolate runs at once. More are refused. */
  maxConcurrency?: number;
  /** For read-only tools. */
  cache?: CachePolicy;
  /** Cache tags to invalidate once the handler has run. */
  invalidates?: readonly string[];
  /** Reserved before the handler runs, and charged if it succeeds. */
  priceCents?: Configurable<number>;
  /** For a handler that calls `context.charge` itself: the price that clients are shown. It charges nothing. */
  quotedCents?: Configurable<number>;
  /** Says that the handler changes nothing before it calls `context.beginWrite`, so an earlier end is never in doubt. */
  announcesWrites?: boolean;
  /** The request headers that the handler may read. */
  headers?: readonly string[];
}

interface Presentation {
  name: string;
  title?: string;
  description: Configurable<string>;
  annotations?: ToolAnnotations;
  /** Listed as the tool's `_meta`. */
  meta?: JsonObject;
}

export interface ToolDefinition<Args, Output> extends Presentation, ToolPolicy<Args> {
  input?: Schema<unknown, Args>;
  output?: Schema<Output, unknown>;
  /** Shows the result in clients that support MCP Apps. Needs `output`. */
  widget?: Widget<NoInfer<Output>>;
  /** Returns an object, which becomes the structured result; or, without `output`, text or `content(…)`. */
  handler(args: Args, context: ToolContext): NoInfer<Output> | ToolResult | Promise<NoInfer<Output> | ToolResult>;
}

/** A declared tool, with its types erased and its schemas worked out once. */
export interface Tool extends Presentation, ToolPolicy<unknown> {
  inputSchema: ObjectSchema;
  outputSchema?: ObjectSchema;
  widget?: Resource;
  icons?: Icon[];
  /** Whether the `idempotency_key` argument is the gateway's, and is kept from the handler. */
  takesIdempotencyKey?: boolean;
  /** Whether it is a write with a price, even of 0. Its idempotency keys must outlast a change of that price. */
  remembersWrites?: boolean;
  parse(given: unknown): Promise<unknown>;
  run(args: unknown, context: ToolContext): Promise<ToolResult>;
}

/** Whether its handler says that it charges, and a repeat would do the work again. */
export function expectsHolds({ quotedCents, annotations }: Pick<Tool, "quotedCents" | "annotations">): boolean {
  return quotedCents !== undefined && !annotations?.idempotentHint;
}

export function isWrite({ annotations }: Pick<Tool, "annotations">): boolean {
  return !annotations?.readOnlyHint;
}

/** For a tool that may be given a price, or have had one. It honours an idempotency key without listing the argument. */
export function repriceable(tool: Tool): Tool {
  const takesIdempotencyKey = tool.takesIdempotencyKey || !(IDEMPOTENCY_ARGUMENT in tool.inputSchema.properties);
  return { ...tool, takesIdempotencyKey, remembersWrites: isWrite(tool) };
}

export function scopeOfTool(packName: string, tool: Pick<Tool, "scope" | "annotations">): string {
  return tool.scope ?? `${packName}:${isWrite(tool) ? "write" : "read"}`;
}

const CREDENTIAL_HEADERS = /^(authorization|proxy-authorization|x-api-key|cookie|mcp-session-id)$/i;
const tags = z.array(z.string().min(1).max(100));
const cents = z.custom(
  (price) => typeof price === "function" || (Number.isSafeInteger(price) && Number(price) >= 0),
  "give a whole number of cents, 0 or more",
);

const declaration = z
  .strictObject({
    name: declaredName,
    title: z.string().optional(),
    description: z.union(
      [z.string().trim().min(1), isFunction],
      "write one, as it is all a model has to choose the tool by",
    ),
    annotations: z.looseObject({ readOnlyHint: z.boolean().optional() }).optional(),
    meta: z.looseObject({}).optional(),
    input: z.unknown().optional(),
    output: z.unknown().optional(),
    widget: widgetRules.optional(),
    handler: isFunction,
    scope: declaredScope,
    guard: isFunction.optional(),
    timeoutMs: z.int().positive().optional(),
    maxConcurrency: z.int().positive().optional(),
    cache: z
      .strictObject({
        seconds: z.number().positive(),
        shared: z.boolean().optional(),
        tags: tags.optional(),
        kv: z.boolean().optional(),
      })
      .optional(),
    invalidates: tags.optional(),
    priceCents: cents.optional(),
    quotedCents: cents.optional(),
    announcesWrites: z.boolean().optional(),
    headers: z
      .array(
        z
          .string()
          .regex(/^[\w-]+$/)
          .refine((name) => !CREDENTIAL_HEADERS.test(name), "leave it out, as it carries the caller's credentials"),
      )
      .optional(),
  })
  .refine(
    (tool) => !tool.cache || tool.annotations?.readOnlyHint,
    "only a read-only tool can cache; set annotations.readOnlyHint or remove cache",
  );

export function defineTool<Args = Record<string, never>, Output = object | string>(
  definition: ToolDefinition<Args, Output>,
): Tool {
  const owner = `Tool ${definition.name}`;
  checkDeclaration(owner, declaration, definition);
  const { input, output, handler, ...declared } = definition;
  const { listed, parse } = argumentsOf(owner, (input ?? z.object({})) as Schema<unknown, Args>);
  const widget = declared.widget && widgetResource(declared.name, declared.widget, output);
  // Without an argument that it requires, a tool would refuse every call.
  const takesIdempotencyKey =
    declared.priceCents === undefined
      ? expectsHolds(declared) && !(IDEMPOTENCY_ARGUMENT in listed.properties)
      : !listed.required?.includes(IDEMPOTENCY_ARGUMENT);
  return {
    ...declared,
    takesIdempotencyKey,
    remembersWrites: declared.priceCents !== undefined && isWrite(declared),
    widget,
    meta: widget ? linkedTo(widget, declared.meta) : declared.meta,
    inputSchema: takesIdempotencyKey ? withIdempotencyArgument(listed) : listed,
    // The root stays open, so that a result which had to be cut can say so.
    outputSchema: output && { ...describeSchema(owner, output, "output", "output"), additionalProperties: undefined },
    parse,
    async run(args, context) {
      const returned = await handler(args as Args, context);
      return returned instanceof TrustedResult ? returned : toResult(owner, returned, output);
    },
  };
}

async function toResult(owner: string, returned: unknown, output: Schema | undefined): Promise<ToolResult> {
  if (output) {
    const checked = await output["~standard"].validate(returned instanceof ToolResult ? returned.structured : returned);
    if (checked.issues)
      throw new InvalidResultError(
        `${owner} returned a result that its output schema refuses: ${describeIssues(checked)}`,
      );
    const structured = checked.value as JsonObject;
    return returned instanceof ToolResult
      ? new ToolResult(returned.content, JSON.stringify(structured))
      : jsonResult(structured);
  }
  if (returned instanceof ToolResult) return returned;
  if (typeof returned === "string") return new ToolResult([{ type: "text", text: returned }]);
  return jsonResult(isJsonObject(returned) ? returned : { result: returned ?? null });
}
