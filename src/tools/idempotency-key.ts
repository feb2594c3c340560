// How a caller gives an idempotency key: as a header or, since models cannot set headers, as an argument.
import { isJsonObject, LargeInteger } from "../platform/json.ts";
import { ToolError } from "./errors.ts";
import type { ObjectSchema } from "./json-schema.ts";

export const IDEMPOTENCY_ARGUMENT = "idempotency_key";
const MAX_LENGTH = 200;

export function withIdempotencyArgument(schema: ObjectSchema): ObjectSchema {
  const description =
    "Any unique text. A retry with the same key and arguments within 24 hours gets the first result, and is neither run nor charged again.";
  return {
    ...schema,
    properties: {
      [IDEMPOTENCY_ARGUMENT]: { type: "string", maxLength: MAX_LENGTH, description },
      ...schema.properties,
    },
  };
}

/** The argument is left in place for a tool that was not given it by the gateway, as it may be the tool's own. */
export function takeIdempotencyKey(
  request: Request,
  { takesIdempotencyKey }: { takesIdempotencyKey?: boolean },
  given: unknown,
): { rest: unknown; idempotencyKey?: string } {
  const argument = isJsonObject(given) ? given[IDEMPOTENCY_ARGUMENT] : undefined;
  const counts = takesIdempotencyKey ? argument !== "" : isUsable(argument);
  const key = (counts ? argument : undefined) ?? (request.headers.get("Idempotency-Key") || undefined);
  if (key !== undefined && !isUsable(key)) {
    throw new ToolError(`The idempotency key must be a text of at most ${MAX_LENGTH} characters.`);
  }
  const idempotencyKey = key === undefined ? undefined : String(key);
  return { rest: takesIdempotencyKey ? withoutIdempotencyKey(given) : given, idempotencyKey };
}

export function withoutIdempotencyKey(args: unknown): unknown {
  if (!isJsonObject(args) || !(IDEMPOTENCY_ARGUMENT in args)) return args;
  const { [IDEMPOTENCY_ARGUMENT]: _taken, ...rest } = args;
  return rest;
}

function isUsable(key: unknown): boolean {
  return (
    key !== undefined &&
    key !== "" &&
    (typeof key !== "object" || key instanceof LargeInteger) &&
    String(key).length <= MAX_LENGTH
  );
}
