// From the bytes of a document to data, in the CLI or the gateway. Its parsers are large, so import it lazily there.
import { parse } from "yaml";
import { isJsonObject, type JsonObject, parseJson } from "../../platform/json.ts";
import { upgradeSwagger } from "./upgrade.ts";

export function decodeText(bytes: Uint8Array): string {
  const charset = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  return new TextDecoder(charset).decode(bytes);
}

export function parseData(text: string): unknown {
  // JSON is YAML too, but its own parser is a hundred times quicker.
  return parseJson(text) ?? parseYaml(text);
}

export function isApiDocument(data: unknown): data is JsonObject {
  return isJsonObject(data) && (data.openapi !== undefined || data.swagger !== undefined);
}

/** A document in one piece, as OpenAPI 3. */
export function parseDocument(bytes: Uint8Array): JsonObject {
  const data = parseData(decodeText(bytes));
  if (!isApiDocument(data)) throw new Error('it has no "openapi" or "swagger" field.');
  return data.swagger === undefined ? data : upgradeSwagger(data);
}

function parseYaml(text: string): unknown {
  const options = { merge: true, uniqueKeys: false, maxAliasCount: 10_000, logLevel: "error" } as const;
  try {
    // An alias shares one object among its places, which the bundler and the upgrade would each change twice.
    return JSON.parse(JSON.stringify(parse(text.replace(/\r\n?/g, "\n"), options) ?? null));
  } catch (error) {
    const reason = error instanceof Error ? error.message.replace(/:?\n.*/s, "") : error;
    throw new Error(`it is neither JSON nor YAML. ${reason}`);
  }
}
