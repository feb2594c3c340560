// The one way from the playground to a tool, whether the form or a widget asks.
import type { CallToolResult, Tool } from "@modelcontextprotocol/client";
import { formatCents } from "../../../../platform/money.ts";
import { CURRENCY_META_KEY, PRICE_META_KEY } from "../../../../tools/widgets/protocol.ts";
import { el } from "../../../../ui/browser/dom.ts";
import type { McpClient, McpRequest, Reply } from "./client.ts";
import { askUser } from "./dialog.ts";
import { type FieldSchema, schemaFields, type Values } from "./schema-form.ts";

/** What a tool that asks its caller something returns in place of a result. */
interface Questions {
  inputRequests?: Record<string, { params: { message?: string; requestedSchema?: FieldSchema } }>;
  requestState?: string;
}

export function priceOf(tool: Tool): string | undefined {
  const cents = tool._meta?.[PRICE_META_KEY];
  return typeof cents === "number" ? formatCents(cents, String(tool._meta?.[CURRENCY_META_KEY] ?? "usd")) : undefined;
}

export function toolRequest(tool: Tool, args: Values): McpRequest {
  const mirrored = Object.fromEntries(mirroredArguments(tool.inputSchema as FieldSchema, args));
  return { method: "tools/call", params: { name: tool.name, arguments: args }, mirrored };
}

function mirroredArguments(schema: FieldSchema, value: unknown): [string, unknown][] {
  if (value === undefined || value === null) return [];
  if (schema["x-mcp-header"]) return [[`Mcp-Param-${schema["x-mcp-header"]}`, value]];
  return Object.entries(schema.properties ?? {}).flatMap(([name, field]) =>
    mirroredArguments(field, Object(value)[name]),
  );
}

/** Undefined when the person would rather not. */
export async function callTool(
  client: McpClient,
  tool: Tool,
  args: Values,
  caller: "form" | "widget",
): Promise<Reply<CallToolResult> | undefined> {
  if (!(await permitted(tool, args, caller))) return undefined;
  const request = toolRequest(tool, args);
  let reply = await client.send<CallToolResult & Questions>(request);
  while (reply.result?.inputRequests) {
    const { inputRequests, requestState } = reply.result;
    const inputResponses: Values = {};
    for (const [id, { params }] of Object.entries(inputRequests)) {
      const { element, values } = schemaFields(params.requestedSchema ?? {});
      const question = el("p", { className: "user-text" }, params.message);
      if (!(await askUser(`${tool.name} asks`, "Answer", question, element))) return undefined;
      inputResponses[id] = { action: "accept", content: values() };
    }
    reply = await client.send({ ...request, params: { ...request.params, inputResponses, requestState } });
  }
  return reply;
}

/** A tool that writes may charge without listing a price, so it is asked about too. */
async function permitted(tool: Tool, args: Values, caller: "form" | "widget"): Promise<boolean> {
  const price = priceOf(tool);
  if (!price && tool.annotations?.readOnlyHint) return true;
  const consequence = price ? "A call that succeeds is charged to your account." : "It can change data.";
  return askUser(
    price ? `This call costs ${price}` : "Make this call?",
    price ? `Call and pay ${price}` : "Call",
    el(
      "p",
      { className: "muted" },
      caller === "widget" ? "The widget wants to call " : "This is a real call to ",
      el("code", {}, tool.name),
      `. ${consequence}`,
    ),
    el("pre", { className: "scrolls", tabIndex: 0 }, JSON.stringify(args, null, 2)),
  );
}
