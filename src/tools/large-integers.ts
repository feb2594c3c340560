// Arguments that hold integers beyond ±(2^53 − 1). A tool that only passes them on takes them as they are. A handler
// that computes with numbers would round them, so it is given them only as text or, in a `z.int64()` field, as a bigint.
import type { StandardSchemaWithJSON } from "@modelcontextprotocol/server";
import type * as z from "zod";
import {
  approximated,
  holdsLargeInteger,
  isJsonObject,
  type JsonObject,
  type LargeInteger,
  mapLargeIntegers,
} from "../platform/json.ts";

/** The `vendor` of a schema whose `validate` takes a `LargeInteger` and keeps it. */
export const EXACT_VENDOR = "edgewicket";

type Schema<Value> = StandardSchemaWithJSON<unknown, Value>;
type Verdict<Value> = Awaited<ReturnType<Schema<Value>["~standard"]["validate"]>>;

/** zod describes no bigint field by itself, though JSON has integers of any size. */
export function jsonSchemaOf(
  schema: StandardSchemaWithJSON,
  side: "input" | "output",
  bigintFormat?: string,
): JsonObject {
  const unrepresentable = ({ zodSchema }: { zodSchema: z.core.$ZodTypes }): JsonObject | "throw" => {
    const { def } = zodSchema._zod;
    if (def.type !== "bigint") return "throw";
    const format = bigintFormat ?? ("format" in def ? def.format : undefined);
    return { type: "integer", ...(format !== undefined && { format }) };
  };
  return schema["~standard"].jsonSchema[side]({ target: "draft-2020-12", libraryOptions: { unrepresentable } });
}

/** For a tool that only serializes its arguments: wherever `schema` takes a number, it also takes a `LargeInteger`. */
export function keepingIntegers<Value>(schema: Schema<Value>): Schema<Value> {
  const { jsonSchema, validate } = schema["~standard"];
  const keeping = (given: unknown): Verdict<Value> | Promise<Verdict<Value>> =>
    holdsLargeInteger(given) ? validateRounded(schema, given, true) : validate(given);
  return { "~standard": { version: 1, vendor: EXACT_VENDOR, jsonSchema, validate: keeping } };
}

export function validateExactly<Value>(
  schema: Schema<Value>,
  given: unknown,
): Verdict<Value> | Promise<Verdict<Value>> {
  const standard = schema["~standard"];
  if (standard.vendor === EXACT_VENDOR || !holdsLargeInteger(given)) return standard.validate(given);
  return validateRounded(schema, given, false);
}

/** Validates the nearest numbers, then puts each integer back or refuses it. */
async function validateRounded<Value>(schema: Schema<Value>, given: unknown, keeps: boolean): Promise<Verdict<Value>> {
  const verdict = await schema["~standard"].validate(approximated(given));
  if (verdict.issues) return verdict;
  const { properties } = jsonSchemaOf(schema, "input");
  const issues: { message: string; path: readonly string[] }[] = [];
  mapLargeIntegers(given, (integer, path) => {
    const [field = ""] = path;
    const isIgnored = isJsonObject(properties) && !(field in properties) && !(field in Object(verdict.value));
    if (isIgnored || (keeps && restore(verdict.value, path, integer)) || survivesAsNumber(integer)) return;
    const message = `this tool would round ${integer.digits.slice(0, 40)}, as it takes integers only up to ±${Number.MAX_SAFE_INTEGER}`;
    issues.push({ message, path });
  });
  return issues.length > 0 ? { issues } : verdict;
}

/** False if the schema has moved or changed the number. */
function restore(root: unknown, path: readonly string[], integer: LargeInteger): boolean {
  const holder = Object(path.slice(0, -1).reduce((parent, key) => Reflect.get(Object(parent), key), root));
  const key = path.at(-1) ?? "";
  const found: unknown = Reflect.get(holder, key);
  return found === Number(integer.digits) && Reflect.set(holder, key, integer);
}

/** As 10^18 does: the number is written back as the same value. */
export function survivesAsNumber({ digits }: LargeInteger): boolean {
  const [mantissa = "", exponent] = Number(digits).toExponential().split("e");
  return mantissa.replace(".", "").padEnd(Number(exponent) + (digits.startsWith("-") ? 2 : 1), "0") === digits;
}
