import { fromJsonSchema } from "@modelcontextprotocol/server";
import { isJsonObject, type JsonObject } from "../platform/json.ts";
import type { Schema } from "../tools/schema.ts";

/** A tool's input, from a JSON Schema that someone else wrote. The validator interprets it, as workerd has no `eval`. */
export function foreignSchema(
  schema: JsonObject,
  prepare = (args: JsonObject): JsonObject => args,
): Schema<unknown, JsonObject> {
  const { $schema: _dialect, ...undated } = schema;
  let compiled: Schema<JsonObject> | undefined;
  return {
    "~standard": {
      version: 1,
      vendor: "edgewicket",
      jsonSchema: { input: () => schema, output: () => schema },
      validate(given) {
        if (!isJsonObject(given)) return { issues: [{ message: "They must be an object" }] };
        // With no prototype, an argument named `constructor` is absent when it is left out.
        const value: JsonObject = Object.assign(Object.create(null), prepare(given));
        try {
          compiled ??= fromJsonSchema<JsonObject>(undated);
          const checked = compiled["~standard"].validate(value);
          return "issues" in checked && checked.issues ? { issues: checked.issues.map(mostSpecific) } : { value };
        } catch {
          // Such as a pattern in another language's syntax. Whoever wrote the schema checks the arguments too.
          return { value };
        }
      },
    },
  };
}

/** The validator reports each level on the way down to a fault, and the last says the most. */
function mostSpecific({ message }: { message: string }): { message: string } {
  const faults = message
    .split(/; (?=#)/)
    .filter((fault) => !/does not match (additional properties )?schema\.$/.test(fault));
  const plain = faults.map((fault) => fault.replace(/^#(: |\/)/, "").replace(/\.$/, ""));
  return { message: plain.join("; ").replaceAll("False boolean schema", "not allowed") || message };
}
