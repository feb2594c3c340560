// What the declarations of all sources have in common.
import * as z from "zod";
import type { Context } from "../tools/context.ts";
import { DeclarationError } from "../tools/errors.ts";
import type { ToolDefinition, ToolPolicy } from "../tools/tool.ts";

/** All that `defineTool` takes, except what the source itself supplies. */
export interface SourceTool<Input extends z.ZodObject, Output>
  extends Omit<ToolDefinition<z.output<Input>, Output>, "input" | "output" | "handler"> {
  input?: Input;
}

export const zodObject = z.instanceof(z.ZodObject, { error: "wrap the fields in z.object({ … })" });

/** Parameters that come from the caller's key, so that no argument can set them. */
export const CALLER_VALUES = {
  builder_id: ({ builder }: Context): string => builder.id,
  builder_email: ({ builder }: Context): string => builder.email,
};

export function isCallerValue(name: string): name is keyof typeof CALLER_VALUES {
  return Object.hasOwn(CALLER_VALUES, name);
}

export function refuseSharedCache({ cache }: Pick<ToolPolicy<never>, "cache">): void {
  if (cache?.shared) throw new Error("its result depends on the builder; remove cache.shared");
}

/** Turns what `read` throws into a start-up error that says whose declaration is wrong. */
export function declaring<T>(owner: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof DeclarationError || !(error instanceof Error)) throw error;
    throw new DeclarationError(`${owner}: ${error.message}.`);
  }
}
