import * as z from "zod";
import { SCOPE_PATTERN } from "../builders/keys/scopes.ts";
import { describeIssues } from "../platform/errors.ts";
import { DeclarationError } from "./errors.ts";

const MAX_NAME_LENGTH = 64;

/** The strictest rule that a widely used client applies. */
export const declaredName = z
  .string()
  .regex(/^[\w-]{1,64}$/, "use 1 to 64 letters, digits, _ or -, as clients refuse other names");
export const declaredScope = z.string().regex(SCOPE_PATTERN, "write it as pack:action, such as orders:read").optional();
export const isFunction = z.custom((value) => typeof value === "function", "give a function");

export function checkDeclaration(owner: string, rules: z.ZodType, declared: unknown): void {
  const checked = rules.safeParse(declared);
  if (!checked.success) throw new DeclarationError(`${owner}: ${describeIssues(checked.error)}.`);
}

/** Makes a name from elsewhere acceptable to clients: `github.search` becomes `github__search`. */
export function portableName(name: string): string {
  const portable = name.replace(/[.:/]+/g, "__").replace(/[^\w-]+/g, "_");
  if (portable.length <= MAX_NAME_LENGTH) return portable;
  // Long names often differ only at their ends, so a checksum of the whole stands in for what is cut.
  const checksum = [...name].reduce(
    (sum, character) => (Math.imul(sum, 31) + (character.codePointAt(0) ?? 0)) >>> 0,
    0,
  );
  return `${portable.slice(0, MAX_NAME_LENGTH - 8)}_${checksum.toString(36).padStart(7, "0")}`;
}
