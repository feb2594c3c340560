import type { Icon, PromptArgument, PromptMessage } from "@modelcontextprotocol/server";
import * as z from "zod";
import type { JsonObject } from "../platform/json.ts";
import type { Context } from "./context.ts";
import type { Questions } from "./conversation.ts";
import { checkDeclaration, declaredName, declaredScope, isFunction } from "./declaration.ts";
import { type Completer, checkCompleters, declaredIcons } from "./resource.ts";
import { argumentsOf, type Schema } from "./schema.ts";

type PromptContext = Context & Questions;

export interface PromptDefinition<Args> {
  name: string;
  title?: string;
  description?: string;
  icons?: Icon[];
  /** Listed as the prompt's `_meta`. */
  meta?: JsonObject;
  /** Defaults to `<pack>:read`. */
  scope?: string;
  input?: Schema<unknown, Args>;
  complete?: Record<string, Completer>;
  /** A text becomes one message from the user. */
  handler(args: Args, context: PromptContext): string | PromptMessage[] | Promise<string | PromptMessage[]>;
}

export interface Prompt extends Omit<PromptDefinition<unknown>, "input" | "handler"> {
  arguments: PromptArgument[];
  /** A `description` on the list replaces the prompt's own in this result. */
  get(given: unknown, context: PromptContext): Promise<PromptMessage[] & { description?: string }>;
}

const declaration = z.strictObject({
  name: declaredName,
  title: z.string().optional(),
  description: z.string().optional(),
  icons: declaredIcons,
  meta: z.looseObject({}).optional(),
  scope: declaredScope,
  input: z.unknown().optional(),
  complete: z.record(z.string(), isFunction).optional(),
  handler: isFunction,
});

export function definePrompt<Args = Record<string, never>>(definition: PromptDefinition<Args>): Prompt {
  const owner = `Prompt ${definition.name}`;
  checkDeclaration(owner, declaration, definition);
  const { input, handler, ...declared } = definition;
  const { listed, parse } = argumentsOf(owner, (input ?? z.object({})) as Schema<unknown, Args>);
  checkCompleters(owner, declared.complete, Object.keys(listed.properties));
  return {
    ...declared,
    arguments: Object.entries(listed.properties).map(([name, { description }]) => ({
      name,
      description: typeof description === "string" ? description : undefined,
      required: listed.required?.includes(name) ?? false,
    })),
    async get(given, context) {
      const messages = await handler(await parse(given), context);
      return typeof messages === "string" ? [{ role: "user", content: { type: "text", text: messages } }] : messages;
    },
  };
}
