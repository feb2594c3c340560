import type { CallToolResult } from "@modelcontextprotocol/client";

export function failure(text: string): CallToolResult {
  return { isError: true, content: [{ type: "text", text }] };
}

/** The structured result. Throws a failure's own text. */
export function structuredOf<Result>({ isError, structuredContent, content = [] }: CallToolResult): Result {
  const text = content.flatMap((block) => (block.type === "text" ? block.text : [])).join("\n");
  if (isError) throw new Error(text || "The call failed.");
  // Some clients pass on only the text, which holds the same JSON.
  return structuredContent ?? JSON.parse(text);
}
