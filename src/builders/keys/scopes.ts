import * as z from "zod";

export const SCOPE_PATTERN = /^[\w-]+:[\w.-]+$/;

export const grantedScopes = z
  .array(
    z
      .string()
      .max(100)
      .regex(/^(\*|[\w-]+:(\*|[\w.-]+))$/, "must look like marketplace:read, marketplace:* or *"),
  )
  .min(1)
  .max(50);

export function hasScope(granted: readonly string[], needed: string): boolean {
  return granted.some((scope) => scope === needed || (scope.endsWith("*") && needed.startsWith(scope.slice(0, -1))));
}
