// Parsers for option values. What they refuse is wrong usage, and exits with 2.
import { InvalidArgumentError } from "commander";

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

/** For a limit that can be lifted. Commander cannot carry null from a parser, so `orNull` finishes the job. */
export function wholeNumberOrNone(text: string): number | "none" {
  return text === "none" || text === "default" ? "none" : wholeNumber(text);
}

export function orNull<T>(value: T | "none"): T | null {
  return value === "none" ? null : value;
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function commaSeparated(value: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...value
      .split(",")
      .map((part) => part.trim())
      .filter(Boolean),
  ];
}

export function namedValues(pair: string, earlier: [string, string][] = []): [string, string][] {
  const equals = pair.indexOf("=");
  if (equals < 1) throw new InvalidArgumentError("It must look like NAME=VALUE.");
  return [...earlier, [pair.slice(0, equals), pair.slice(equals + 1)]];
}
