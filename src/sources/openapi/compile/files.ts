// The files of a multipart body, as arguments that JSON can carry.
import { isJsonObject, type JsonObject } from "../../../platform/json.ts";
import { type Encoding, formatOf } from "../../http/encoding.ts";

const BASE64 = { type: "string", contentEncoding: "base64" };
const NAMED_FILE = {
  type: "object",
  properties: { data: BASE64, filename: { type: "string" }, content_type: { type: "string" } },
  required: ["data"],
  additionalProperties: false,
};
const HOW_TO_GIVE = "A file: its bytes in base64, or {data, filename, content_type}.";
const HOW_TO_GIVE_BESIDE_TEXT = "Give a file as {data, filename, content_type}, with its bytes in base64.";
const ANNOTATIONS = ["title", "description", "deprecated", "examples"];

/** `isUntypedBinary` is OpenAPI 3.1's rule, under which a part with no type is bytes. */
export function withFileArguments(
  schema: JsonObject,
  encodings: Record<string, Encoding>,
  isUntypedBinary: boolean,
): { schema: JsonObject; files: Record<string, Encoding> } {
  const files: Record<string, Encoding> = {};

  function field(name: string, declared: JsonObject, isDescribedElsewhere: boolean): JsonObject {
    const { media_type } = encodings[name] ?? {};
    const isLabelledBinary = media_type !== undefined && formatOf(media_type) === "bytes";
    const isFile = (leaf: JsonObject): boolean => {
      if (leaf.contentEncoding !== undefined || /^(byte|base64)/.test(String(leaf.format))) return false;
      if (leaf.format === "binary" || leaf.contentMediaType !== undefined) return true;
      if (!Object.keys(leaf).every((keyword) => ANNOTATIONS.includes(keyword))) {
        return leaf.type === "string" && isLabelledBinary;
      }
      return (
        isLabelledBinary || (isUntypedBinary && media_type === undefined && leaf === declared && !isDescribedElsewhere)
      );
    };
    const leaves = leavesOf(declared);
    const file = leaves.find(isFile);
    if (!file) return declared;
    const takesText = leaves.some((leaf) => leaf.type === "string" && !isFile(leaf));
    const declaredType = typeof file.contentMediaType === "string" ? file.contentMediaType : undefined;
    files[name] = { file: takesText ? "or_text" : "always", media_type: media_type ?? declaredType };
    const replaced = mapLeaves(declared, (leaf) => {
      if (!isFile(leaf)) return leaf;
      return takesText ? NAMED_FILE : { anyOf: [BASE64, NAMED_FILE] };
    });
    const hint = takesText ? HOW_TO_GIVE_BESIDE_TEXT : HOW_TO_GIVE;
    return { ...replaced, description: [declared.description, hint].filter(Boolean).join("\n\n") };
  }

  function object({ properties, anyOf, ...rest }: JsonObject, isChoice: boolean): JsonObject {
    const fields = Object.entries(Object(properties)).flatMap(([name, child]) =>
      isJsonObject(child) ? [[name, field(name, child, isChoice)]] : [],
    );
    return {
      ...rest,
      ...(isJsonObject(properties) && { properties: Object.fromEntries(fields) }),
      ...(Array.isArray(anyOf) && { anyOf: anyOf.filter(isJsonObject).map((choice) => object(choice, true)) }),
    };
  }

  return { schema: object(schema, false), files };
}

/** The schemas of the parts that a field can become. */
function leavesOf(schema: JsonObject): JsonObject[] {
  const leaves: JsonObject[] = [];
  mapLeaves(schema, (leaf) => {
    leaves.push(leaf);
    return leaf;
  });
  return leaves;
}

function mapLeaves(schema: JsonObject, change: (leaf: JsonObject) => JsonObject): JsonObject {
  const { anyOf, items, type } = schema;
  if (Array.isArray(anyOf) && schema.format !== "binary" && schema.contentMediaType === undefined) {
    return { ...schema, anyOf: anyOf.filter(isJsonObject).map((choice) => mapLeaves(choice, change)) };
  }
  return type === "array" && isJsonObject(items) ? { ...schema, items: mapLeaves(items, change) } : change(schema);
}
