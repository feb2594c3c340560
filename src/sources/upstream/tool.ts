import { type CallToolResult, isSpecType } from "@modelcontextprotocol/server";
import * as z from "zod";
import { canonicalJson, isJsonObject, type JsonObject, parseJson } from "../../platform/json.ts";
import type { ToolContext } from "../../tools/context.ts";
import { OutcomeUnknownError, ToolError } from "../../tools/errors.ts";
import { IDEMPOTENCY_ARGUMENT } from "../../tools/idempotency-key.ts";
import { type ObjectSchema, portableSchema } from "../../tools/json-schema.ts";
import { ToolResult } from "../../tools/result.ts";
import { defineTool, isWrite, type Tool } from "../../tools/tool.ts";
import { foreignSchema } from "../foreign-schema.ts";
import { matchesAny, withOverrides } from "../selection.ts";
import { BadReply, explain, leavesOutcomeUnknown, MAX_ERROR_CHARACTERS } from "./failure.ts";
import type { UpstreamClient } from "./peer.ts";
import { askerFor } from "./questions.ts";

/** Looser than the specification, since much of what servers get wrong can be repaired. */
const describedTool = z.object({
  name: z.string().min(1),
  title: z.string().optional().catch(undefined),
  description: z.string().trim().optional().catch(undefined),
  inputSchema: z.looseObject({}).nullish(),
  outputSchema: z.looseObject({}).optional().catch(undefined),
  annotations: z.custom<Tool["annotations"]>(isSpecType.ToolAnnotations).optional().catch(undefined),
});

export function upstreamTool(client: UpstreamClient, listed: JsonObject): Tool {
  const { name, title, description, annotations, ...schemas } = describedTool.parse(listed);
  const { options } = client;
  const inputSchema = schemas.inputSchema ?? {};
  const outputSchema = listableOutput(schemas.outputSchema);
  const mayAsk = matchesAny(options.mayAsk ?? [], name);
  const takesIdempotencyKey = isJsonObject(inputSchema.properties) && IDEMPOTENCY_ARGUMENT in inputSchema.properties;

  const tool: Tool = defineTool({
    ...withOverrides(options, name, { title, description: description || title || name, annotations }),
    name: client.publicName(name),
    input: foreignSchema(inputSchema),
    announcesWrites: true,
    async handler(given, context) {
      // Builders share the gateway's account upstream, so a paid call sends a key of ours in place of the caller's.
      const key = context.outboundKey();
      const args = takesIdempotencyKey ? { [IDEMPOTENCY_ARGUMENT]: key ?? context.idempotencyKey, ...given } : given;
      let isSent = false;
      let relayed = Promise.resolve();
      try {
        const result = await client.request(context, {
          method: "tools/call",
          params: { name, arguments: args },
          headers: {
            ...Object.fromEntries(mirroredHeaders(inputSchema, args)),
            ...(key && { "Idempotency-Key": key }),
          },
          beforeSending() {
            context.beginWrite();
            isSent = true;
          },
          asker: mayAsk ? askerFor(context) : undefined,
          onNotification(method, params) {
            relayed = relayed.then(() => relay(context, method, params));
          },
        });
        await relayed;
        return toResult(client, result, outputSchema !== undefined);
      } catch (error) {
        const explained = explain(options.name, error);
        const isUnknown = isSent && isWrite(tool) && leavesOutcomeUnknown(error);
        throw isUnknown ? new OutcomeUnknownError(`${explained.message} The call may have taken effect.`) : explained;
      }
    },
  });
  return {
    ...tool,
    outputSchema,
    ...(options.schemas === "original" && { inputSchema: asWritten(inputSchema, tool) }),
  };
}

/** With what the protocol requires of any input schema, and the argument that a price adds. */
function asWritten(schema: JsonObject, { inputSchema: portable, priceCents }: Tool): ObjectSchema {
  const added = priceCents === undefined ? {} : { [IDEMPOTENCY_ARGUMENT]: portable.properties[IDEMPOTENCY_ARGUMENT] };
  const own = isJsonObject(schema.properties) ? schema.properties : {};
  return { ...schema, type: "object", properties: { ...added, ...own } as ObjectSchema["properties"] };
}

/** Clients check results against it, so one that cannot be listed faithfully is left out. The tool still works. */
function listableOutput(schema: JsonObject | undefined): ObjectSchema | undefined {
  if (schema?.type !== "object" || schema.anyOf || schema.oneOf || schema.allOf || schema.$ref) return undefined;
  try {
    return { ...portableSchema(schema, "output"), additionalProperties: undefined };
  } catch {
    return undefined;
  }
}

/** A 2026-era server refuses a call unless the arguments marked `x-mcp-header` are repeated as headers. */
function mirroredHeaders(schema: unknown, value: unknown): [string, string][] {
  if (!isJsonObject(schema) || value === undefined || value === null) return [];
  const { properties, "x-mcp-header": header } = schema;
  if (isJsonObject(value) && isJsonObject(properties)) {
    return Object.entries(properties).flatMap(([name, child]) => mirroredHeaders(child, value[name]));
  }
  if (typeof header !== "string" || typeof value === "object") return [];
  const text = String(value);
  const isPlain = /^[ -~]+$/.test(text) && text === text.trim() && !text.startsWith("=?base64?");
  return [[`Mcp-Param-${header}`, isPlain ? text : `=?base64?${new TextEncoder().encode(text).toBase64()}?=`]];
}

async function relay(context: ToolContext, method: string, params: JsonObject): Promise<void> {
  if (method === "notifications/progress" && isSpecType.ProgressNotificationParams(params)) {
    await context.progress(params.progress, params.total, params.message);
  } else if (method === "notifications/message" && isSpecType.LoggingMessageNotificationParams(params)) {
    await context.log(params.level, params.data);
  }
}

/** Clients show either the content or the structured result, so each is made complete by itself. */
function toResult(client: UpstreamClient, reply: JsonObject, promisesStructure: boolean): ToolResult {
  const { content = [], structuredContent: given, isError } = reply;
  if (!Array.isArray(content) || !content.every(isSpecType.ContentBlock)) throw new BadReply("sent an invalid result");
  const blocks: CallToolResult["content"] = content.map((block) => client.relinked(block));
  const texts = blocks.flatMap((block) => (block.type === "text" ? [block.text] : []));
  if (isError === true) {
    const text = texts.join("\n") || JSON.stringify(given ?? "The tool failed and gave no reason.");
    throw new ToolError(text.slice(0, MAX_ERROR_CHARACTERS).toWellFormed(), 422);
  }
  if (given === undefined || given === null) return new ToolResult(blocks);

  const structured = isJsonObject(given) ? given : { result: given };
  // Several SDKs wrap a plain value as `{result}`, and give it bare as the text.
  const bare = Object.keys(structured).join() === "result" ? structured.result : structured;
  const forms = [canonicalJson(structured), canonicalJson(bare)];
  if (!texts.some((text) => text === bare || forms.includes(canonicalJson(parseJson(text))))) {
    blocks.push({ type: "text", text: JSON.stringify(structured) });
  }
  const holdsFiles = blocks.some((block) => block.type !== "text");
  return new ToolResult(blocks, holdsFiles && !promisesStructure ? undefined : JSON.stringify(structured));
}
