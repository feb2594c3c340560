import { integerOf, LargeInteger } from "../../platform/json.ts";
import { keepingIntegers } from "../../tools/large-integers.ts";
import type { Schema } from "../../tools/schema.ts";

/** A reply has its 64-bit integers as text and its others as numbers, so a field that declares otherwise is converted. */
export function takingIntegers<Output>(output: Schema<Output, unknown>): Schema<Output, unknown> {
  const standard = output["~standard"];
  const exact = keepingIntegers(output)["~standard"];
  // Not async, since a widget's examples are checked at start-up.
  const validate: typeof standard.validate = (reply) => {
    const settle = (verdict: Awaited<typeof first>): typeof first => {
      const converted = verdict.issues?.filter((issue) => convert(reply, issue.path, Reflect.get(issue, "expected")));
      return converted?.length ? exact.validate(reply) : verdict;
    };
    const first = standard.validate(reply);
    return first instanceof Promise ? first.then(settle) : settle(first);
  };
  return { "~standard": { ...standard, validate } };
}

/** False if the value at `path` is no integer, or is refused for another reason than its type. */
function convert(reply: unknown, path: readonly unknown[] = [], expected: unknown): boolean {
  const keys = path.map(String);
  const holder = Object(keys.slice(0, -1).reduce((parent, key) => Reflect.get(Object(parent), key), reply));
  const key = keys.at(-1) ?? "";
  const value: unknown = Reflect.get(holder, key);
  const integer = typeof value === "string" && /^(0|-?[1-9]\d{0,39})$/.test(value) ? integerOf(value) : value;
  const isLarge = integer instanceof LargeInteger;
  if (expected === "bigint" && (isLarge || Number.isSafeInteger(integer))) {
    return Reflect.set(holder, key, BigInt(String(integer)));
  }
  return expected === "number" && isLarge && Reflect.set(holder, key, integer);
}
