import type { StandardSchemaWithJSON } from "@modelcontextprotocol/server";
import { describeIssues } from "../platform/errors.ts";
import type { JsonObject } from "../platform/json.ts";
import { BIGINT_FORMAT, coerce } from "./coerce.ts";
import { DeclarationError, ToolError } from "./errors.ts";
import { type ObjectSchema, portableSchema } from "./json-schema.ts";
import { jsonSchemaOf, validateExactly } from "./large-integers.ts";

/** A zod object, or any other Standard Schema that can describe itself in JSON Schema. */
export type Schema<Input = unknown, Output = Input> = StandardSchemaWithJSON<Input, Output>;

/** Checks a caller's arguments, and describes them to clients. */
export interface Arguments<Value> {
  listed: ObjectSchema;
  parse(given: unknown): Promise<Value>;
}

/** Describing a schema is a large part of start-up, and tools often share one. */
const described = new WeakMap<Schema, { listed: ObjectSchema; accepted: ObjectSchema }>();

export function argumentsOf<Value>(owner: string, schema: Schema<unknown, Value>): Arguments<Value> {
  const { listed, accepted } = described.get(schema) ?? {
    listed: describeSchema(owner, schema, "input", "input"),
    // Unlike the listed form, this one still says where null is a value in its own right.
    accepted: describeSchema(owner, schema, "input", "output", BIGINT_FORMAT),
  };
  described.set(schema, { listed, accepted });
  return {
    listed,
    async parse(given) {
      const result = await validateExactly(schema, coerce(given ?? {}, accepted));
      if (!result.issues) return result.value;
      const names = Object.keys(listed.properties).join(", ") || "no arguments";
      throw new ToolError(`Invalid arguments. ${describeIssues(result)}. ${owner} takes: ${names}.`);
    },
  };
}

export function describeSchema(
  owner: string,
  schema: Schema,
  side: "input" | "output",
  use: "input" | "output",
  bigintFormat?: string,
): ObjectSchema {
  if (typeof schema?.["~standard"]?.jsonSchema?.[side] !== "function") {
    throw new DeclarationError(`${owner}: its ${side} is not a schema. Wrap the fields in z.object({ … }).`);
  }
  try {
    const original: JsonObject = jsonSchemaOf(schema, side, bigintFormat);
    return portableSchema(original, use);
  } catch (error) {
    const cause = error instanceof Error ? error.message : String(error);
    throw new DeclarationError(
      `${owner}: its ${side} cannot be listed (${cause}). Use a z.object({ … }) of JSON values.`,
      { cause: error },
    );
  }
}
