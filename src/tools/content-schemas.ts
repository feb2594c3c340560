// The shapes of MCP's content, for checking it without the SDK; see protocol.ts. Fields that MCP does not name are kept.
import type { Annotations, ContentBlock, Icon } from "@modelcontextprotocol/server";
import * as z from "zod";

const text = z.string();
const optionalText = text.optional();
const meta = z.looseObject({}).optional();

function isBase64(data: string): boolean {
  try {
    Uint8Array.fromBase64(data);
    return true;
  } catch {
    return false;
  }
}

const base64 = text.refine(isBase64, "must be base64");

export const icon: z.ZodType<Icon> = z.looseObject({
  src: z.string("give each a src"),
  mimeType: optionalText,
  sizes: z.array(text).optional(),
  theme: z.enum(["light", "dark"]).optional(),
});

export const annotations: z.ZodType<Annotations> = z.looseObject({
  audience: z.array(z.enum(["user", "assistant"])).optional(),
  priority: z.number().min(0).max(1).optional(),
  lastModified: z.iso.datetime({ offset: true }).optional(),
});

const located = { uri: text, mimeType: optionalText, _meta: meta };

export const resourceContents = z.union([
  z.looseObject({ ...located, text }),
  z.looseObject({ ...located, blob: base64 }),
]);

const annotated = { annotations: annotations.optional(), _meta: meta };

export const contentBlock: z.ZodType<ContentBlock> = z.discriminatedUnion("type", [
  z.looseObject({ ...annotated, type: z.literal("text"), text }),
  z.looseObject({ ...annotated, type: z.literal("image"), data: base64, mimeType: text }),
  z.looseObject({ ...annotated, type: z.literal("audio"), data: base64, mimeType: text }),
  z.looseObject({ ...annotated, type: z.literal("resource"), resource: resourceContents }),
  z.looseObject({
    ...annotated,
    ...located,
    type: z.literal("resource_link"),
    name: text,
    title: optionalText,
    description: optionalText,
    size: z.number().optional(),
    icons: z.array(icon).optional(),
  }),
]);
