import { CfWorkerJsonSchemaValidator } from "@modelcontextprotocol/server/validators/cf-worker";
import { approximated, holdsLargeInteger, isJsonObject, type JsonObject } from "../platform/json.ts";
import { EXACT_VENDOR } from "../tools/large-integers.ts";
import type { Schema } from "../tools/schema.ts";

type Validator = ReturnType<CfWorkerJsonSchemaValidator["getValidator"]>;

/** A tool's input, from a JSON Schema that someone else wrote. The validator interprets it, as workerd has no `eval`. */
export function foreignSchema(
  schema: JsonObject,
  prepare = (args: JsonObject): JsonObject => args,
): Schema<unknown, JsonObject> {
  const { $schema: _dialect, ...undated } = schema;
  const validators = new Map<boolean, Validator>();
  function validatorFor(isLarge: boolean): Validator {
    const validator =
      validators.get(isLarge) ??
      new CfWorkerJsonSchemaValidator().getValidator(
        JSON.parse(JSON.stringify(undated), isLarge ? withoutDigitRules : undefined),
      );
    validators.set(isLarge, validator);
    return validator;
  }
  return {
    "~standard": {
      version: 1,
      vendor: EXACT_VENDOR,
      jsonSchema: { input: () => schema, output: () => schema },
      validate(given) {
        if (!isJsonObject(given)) return { issues: [{ message: "They must be an object" }] };
        // With no prototype, an argument named `constructor` is absent when it is left out.
        const value: JsonObject = Object.assign(Object.create(null), prepare(given));
        try {
          const isLarge = holdsLargeInteger(value);
          const judged = isLarge ? Object.assign(Object.create(null), approximated(value)) : value;
          const checked = validatorFor(isLarge)(judged);
          return checked.valid ? { value } : { issues: [mostSpecific(checked.errorMessage)] };
        } catch {
          // Such as a pattern in another language's syntax. Whoever wrote the schema checks the arguments too.
          return { value };
        }
      },
    },
  };
}

/** Neighbouring large integers round to one number, so rules that compare digits are left to whoever wrote the schema. */
function withoutDigitRules(keyword: string, rule: unknown): unknown {
  const comparesDigits =
    (keyword === "uniqueItems" && rule === true) || (keyword === "multipleOf" && typeof rule === "number");
  return comparesDigits ? undefined : rule;
}

/** The validator reports each level on the way down to a fault, and the last says the most. */
function mostSpecific(message: string): { message: string } {
  const faults = message
    .split(/; (?=#)/)
    .filter((fault) => !/does not match (additional properties )?schema\.$/.test(fault));
  const plain = faults.map((fault) => fault.replace(/^#(: |\/)/, "").replace(/\.$/, ""));
  return { message: plain.join("; ").replaceAll("False boolean schema", "not allowed") || message };
}
