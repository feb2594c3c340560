// Reads the small parts of what a server lists and sends. A new isolate's first call meets them, and building a zod
// schema for each would cost it more than the checks do in an isolate's life.
import type {
  ClientCapabilities,
  Icon,
  Progress,
  PromptArgument,
  TextContent,
  ToolAnnotations,
} from "@modelcontextprotocol/server";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { icon } from "../../tools/content-schemas.ts";

/** Of question. */
export const EVERY_KIND = { elicitation: { form: {} }, sampling: {}, roots: {} } satisfies ClientCapabilities;

type Types = Record<string, "string" | "number" | "boolean">;

function shape<T>(required: Types, optional: Types): (value: unknown) => value is T {
  return (value): value is T =>
    isJsonObject(value) &&
    Object.entries(required).every(([name, type]) => typeof value[name] === type) &&
    Object.entries(optional).every(([name, type]) => value[name] === undefined || typeof value[name] === type);
}

export const isToolAnnotations = shape<ToolAnnotations>(
  {},
  {
    title: "string",
    readOnlyHint: "boolean",
    destructiveHint: "boolean",
    idempotentHint: "boolean",
    openWorldHint: "boolean",
  },
);
export const isPromptArgument = shape<PromptArgument>(
  { name: "string" },
  { description: "string", required: "boolean" },
);
export const isProgress = shape<Progress>({ progress: "number" }, { total: "number", message: "string" });

/** With nothing beside its text. */
export function isPlainText(block: unknown): block is TextContent {
  return (
    isJsonObject(block) && block.type === "text" && typeof block.text === "string" && Object.keys(block).length === 2
  );
}

export function textIn(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}

/** Without the keys of the protocol and of another gateway, which are about that hop alone. */
export function forwardedMeta(meta: unknown): JsonObject | undefined {
  const entries = Object.entries(isJsonObject(meta) ? meta : {});
  const kept = entries.filter(([key]) => !/^(io\.modelcontextprotocol|edgewicket)\//.test(key));
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

interface Presentation {
  title?: string;
  description?: string;
  icons?: Icon[];
  meta?: JsonObject;
}

/** What describes a listed entry. A fault here costs only the field. */
export function presentationOf({ title, description, icons, _meta }: JsonObject): Presentation {
  return {
    title: textIn(title),
    description: textIn(description),
    icons: Array.isArray(icons) && icons.every((one) => icon.safeParse(one).success) ? icons : undefined,
    meta: forwardedMeta(_meta),
  };
}

/** The text that identifies a listed entry. */
export function idIn(listed: JsonObject, field: "name" | "uri" | "uriTemplate"): string {
  const id = textIn(listed[field]);
  if (id === undefined || (id === "" && field === "name"))
    throw new Error(`${field}: it must be a text, and not empty`);
  return id;
}
