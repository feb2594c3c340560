// Choosing among, and setting terms for, tools that something else describes.
import * as z from "zod";
import type { JsonObject } from "../platform/json.ts";
import { defineTool, type ToolDefinition, type ToolPolicy } from "../tools/tool.ts";
import { matchesAny } from "./patterns.ts";

export { matchesAny };

export interface ToolOverrides
  extends Omit<ToolPolicy<JsonObject>, "headers">,
    Partial<Pick<ToolDefinition<JsonObject, unknown>, "title" | "description" | "annotations">> {}

/** @deprecated Use `ToolOverrides`. */
export type ToolTerms = ToolOverrides;

/** A pattern is a name in which `*` stands for any text. */
export interface Selection {
  /** Only what matches one of these patterns is offered. Everything is, if this is left out. */
  allow?: readonly string[];
  /** Prices, scopes, caching and the like, by pattern. Where several match, the later wins. */
  terms?: Record<string, ToolOverrides>;
}

export const selectionRules = {
  allow: z.array(z.string().min(1)).optional(),
  terms: z.record(z.string(), z.looseObject({})).optional(),
};

export function isAllowed({ allow }: Selection, name: string): boolean {
  return allow === undefined || matchesAny(allow, name);
}

/** The tool as it describes itself, overlaid with the operator's terms. */
export function withOverrides<Described extends ToolOverrides>(
  { terms = {} }: Selection,
  name: string,
  described: Described,
): Described & ToolOverrides {
  const applying = Object.entries(terms).flatMap(([pattern, term]) => (matchesAny([pattern], name) ? [term] : []));
  const annotations = Object.assign({}, ...[described, ...applying].map((term) => term.annotations));
  return Object.assign({}, described, ...applying, { annotations });
}

/** Fails at start-up on terms that would otherwise fail only once a tool matches them. */
export function checkOverrides({ terms = {} }: Selection): void {
  for (const [pattern, term] of Object.entries(terms)) {
    const name = pattern.replace(/[^\w-]/g, "_").slice(0, 64);
    defineTool({ description: name, ...term, name, annotations: { readOnlyHint: true }, handler: () => "" });
  }
}
