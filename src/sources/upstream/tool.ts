import {
  holdsLargeInteger,
  isJsonObject,
  type JsonObject,
  LargeInteger,
  mapLargeIntegers,
} from "../../platform/json.ts";
import { requireCredential } from "../../tools/credential.ts";
import { OutcomeUnknownError } from "../../tools/errors.ts";
import { IDEMPOTENCY_ARGUMENT } from "../../tools/idempotency-key.ts";
import { type ObjectSchema, portableSchema } from "../../tools/json-schema.ts";
import { headerValue } from "../../tools/protocol.ts";
import { defineTool, isWrite, type Tool } from "../../tools/tool.ts";
import { foreignSchema } from "../foreign-schema.ts";
import { matchesAny, withOverrides } from "../selection.ts";
import type { UpstreamClient } from "./client.ts";
import { explain, leavesOutcomeUnknown } from "./failure.ts";
import { Notifications } from "./notifications.ts";
import type { UpstreamOptions } from "./options.ts";
import { toResult } from "./result.ts";
import { idIn, isToolAnnotations, presentationOf } from "./shapes.ts";
import type { Uris } from "./uris.ts";

/** It is looser than the specification, since much of what servers get wrong can be repaired. */
export function upstreamTool(client: UpstreamClient, listed: JsonObject, publicName: string): Tool {
  const { options } = client;
  const name = idIn(listed, "name");
  const { title, description, icons, meta: ownMeta } = presentationOf(listed);
  const annotations = isToolAnnotations(listed.annotations) ? listed.annotations : undefined;
  const input = listed.inputSchema ?? {};
  if (!isJsonObject(input)) throw new Error("inputSchema: it must be an object");
  const inputSchema = readable(input);
  const output = isJsonObject(listed.outputSchema) ? listed.outputSchema : undefined;
  const outputSchema = output && listableOutput(readable(output), options.schemas);
  const meta = ownMeta && withPublicWidget(ownMeta, client.uris);
  const needsStructure = output !== undefined || widgetsOf(meta).length > 0;
  const mayAsk = matchesAny(options.mayAsk ?? [], name);
  const takesIdempotencyKey = isJsonObject(inputSchema.properties) && IDEMPOTENCY_ARGUMENT in inputSchema.properties;

  const tool: Tool = defineTool({
    ...withOverrides(options, name, {
      // The portable name may say nothing of it.
      title: title ?? (/[^ -~]/.test(name) ? name : undefined),
      description: description?.trim() || title || name,
      annotations,
    }),
    name: publicName,
    meta,
    input: foreignSchema(inputSchema),
    announcesWrites: true,
    async handler(given, context) {
      // Builders share the gateway's account upstream, so a paid call sends a key of ours in place of the caller's.
      const key = context.outboundKey();
      const args = takesIdempotencyKey ? { [IDEMPOTENCY_ARGUMENT]: key ?? context.idempotencyKey, ...given } : given;
      let isSent = false;
      const notifications = new Notifications(context);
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
          onSessionLost() {
            isSent = false;
          },
          asker: mayAsk ? (await import("./questions.ts")).askerFor(context) : undefined,
          onNotification: (method, params) => notifications.relay(method, params),
        });
        await notifications.relayed;
        return toResult(result, client.uris, needsStructure);
      } catch (error) {
        const explained = explain(options.name, error);
        const isUnknown = isSent && isWrite(tool) && leavesOutcomeUnknown(error);
        throw isUnknown ? new OutcomeUnknownError(`${explained.message} The call may have taken effect.`) : explained;
      }
    },
  });
  requireCredential(tool.run, client.need);
  return {
    ...tool,
    ...{ outputSchema, icons },
    ...(options.schemas === "original" && { inputSchema: asWritten(inputSchema, tool) }),
  };
}

/** The keys of a tool's `_meta` that name its widget, beside `ui.resourceUri`: an older one, and ChatGPT's. */
const WIDGET_KEYS = ["ui/resourceUri", "openai/outputTemplate"];

export function widgetsOf(meta: JsonObject = {}): string[] {
  return [Object(meta.ui).resourceUri, ...WIDGET_KEYS.map((key) => meta[key])].filter((uri) => typeof uri === "string");
}

function withPublicWidget(meta: JsonObject, uris: Uris): JsonObject {
  const relinked = (holder: JsonObject, keys: readonly string[]): JsonObject =>
    Object.fromEntries(
      Object.entries(holder)
        .filter(([key, value]) => value !== null || !(key === "ui" || keys.includes(key)))
        .map(([key, value]) => [key, keys.includes(key) && typeof value === "string" ? uris.toPublic(value) : value]),
    );
  return { ...relinked(meta, WIDGET_KEYS), ...(isJsonObject(meta.ui) && { ui: relinked(meta.ui, ["resourceUri"]) }) };
}

/** A null at its root is a keyword left unset. A 64-bit bound becomes a number, while a value keeps its digits. */
function readable(schema: JsonObject): JsonObject {
  const set = Object.fromEntries(Object.entries(schema).filter(([, value]) => value !== null));
  if (!holdsLargeInteger(set)) return set;
  const isBound = (keyword = ""): boolean => /^(exclusiveM|m)(in|ax)(imum|Length|Items|Properties)$/.test(keyword);
  return mapLargeIntegers(set, (integer, path) => (isBound(path.at(-1)) ? Number(integer) : integer)) as JsonObject;
}

/** With what the protocol requires of any input schema, and the argument that a price adds. */
function asWritten(schema: JsonObject, { inputSchema: portable, priceCents }: Tool): ObjectSchema {
  const added = priceCents === undefined ? {} : { [IDEMPOTENCY_ARGUMENT]: portable.properties[IDEMPOTENCY_ARGUMENT] };
  const own = isJsonObject(schema.properties) ? schema.properties : {};
  return { ...schema, type: "object", properties: { ...added, ...own } as ObjectSchema["properties"] };
}

/** Clients check results against it, so one that cannot be listed faithfully is left out. The tool still works. */
function listableOutput(schema: JsonObject, form: UpstreamOptions["schemas"]): ObjectSchema | undefined {
  if (schema.type !== "object" || schema.anyOf || schema.oneOf || schema.allOf || schema.$ref) return undefined;
  try {
    const portable = portableSchema(schema, "output");
    return { ...(form === "original" ? (schema as ObjectSchema) : portable), additionalProperties: undefined };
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
  if (typeof header !== "string" || (typeof value === "object" && !(value instanceof LargeInteger))) return [];
  return [[`Mcp-Param-${header}`, headerValue(String(value))]];
}
