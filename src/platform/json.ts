export type JsonObject = Record<string, unknown>;

/** JSON.parse source text access, which workerd and Node 22 have and not every `lib` declares. */
const sourceText = JSON as typeof JSON & { rawJSON(text: string): unknown; isRawJSON(value: unknown): boolean };

/**
 * A JSON integer beyond ±(2^53 − 1), which a number would round. Unlike a bigint it can be given to any
 * `JSON.stringify`, the SDK's included, which writes its digits as a JSON number.
 */
export class LargeInteger {
  readonly digits: string;

  constructor(digits: string) {
    this.digits = digits;
  }

  toString(): string {
    return this.digits;
  }

  toJSON(): unknown {
    return sourceText.rawJSON(this.digits);
  }
}

/** `digits` is an integer as JSON writes it. */
export function integerOf(digits: string): number | LargeInteger {
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : new LargeInteger(digits);
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof LargeInteger);
}

/** Undefined, which no JSON text can mean, when the text is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Written out, which V8 scans for seven times as fast as `\d{16}`. */
const SIXTEEN_DIGITS = new RegExp("\\d".repeat(16));

/** Like `parseJson`, for data that is passed on: an integer that a number would round becomes a `LargeInteger`. */
export function parseExactJson(text: string): unknown {
  // A reviver makes parsing several times slower. The first test is the quicker, and the second spares long fractions.
  if (!SIXTEEN_DIGITS.test(text) || !/(?:^|[\s,:[])-?\d{16}/.test(text)) return parseJson(text);
  try {
    return JSON.parse(text, (_key, value: unknown, { source = "" }: { source?: string } = {}) => {
      if (typeof value !== "number" || Number.isSafeInteger(value)) return value;
      const digits = /^(-?\d+)(?:\.0+)?$/.exec(source)?.[1];
      return digits ? new LargeInteger(digits) : value;
    });
  } catch {
    return undefined;
  }
}

export function holdsLargeInteger(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false;
  return value instanceof LargeInteger || Object.values(value).some(holdsLargeInteger);
}

/** A copy with each `LargeInteger` replaced. */
export function mapLargeIntegers(
  value: unknown,
  replace: (integer: LargeInteger, path: readonly string[]) => unknown,
  path: readonly string[] = [],
): unknown {
  if (value instanceof LargeInteger) return replace(value, path);
  const mapped = (child: unknown, key: string | number): unknown =>
    typeof child === "object" ? mapLargeIntegers(child, replace, [...path, String(key)]) : child;
  if (Array.isArray(value)) return value.map(mapped);
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, mapped(child, key)]));
}

/** A copy with the nearest numbers, for a validator to judge. It must never be passed on. */
export function approximated(value: unknown): unknown {
  return mapLargeIntegers(value, ({ digits }) => Number(digits));
}

export function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null || value instanceof LargeInteger) return false;
  if (levels === 0) return true;
  for (const child of Array.isArray(value) ? value : Object.values(value))
    if (isDeeperThan(child, levels - 1)) return true;
  return false;
}

function bigintAsNumber(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? sourceText.rawJSON(String(value)) : value;
}

/** `JSON.stringify` for a value that may hold a bigint, as a `z.int64()` field gives. Only such a value is written twice. */
export function stringifyJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    return JSON.stringify(value, bigintAsNumber);
  }
}

/** The same text for equal values, whatever the order of their keys. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (key, child: unknown) =>
    isJsonObject(child) && !("rawJSON" in child && sourceText.isRawJSON(child))
      ? Object.fromEntries(Object.entries(child).sort(([a], [b]) => (a < b ? -1 : 1)))
      : bigintAsNumber(key, child),
  );
}

/** For text that is JSON already. */
export function jsonResponse(json: string, headers: Record<string, string> = {}): Response {
  return new Response(json, { headers: { "Content-Type": "application/json", ...headers } });
}
