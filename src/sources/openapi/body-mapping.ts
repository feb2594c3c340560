// Decides which arguments stand for an operation's body, and builds the body from them.
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { coerce } from "../../tools/coerce.ts";
import { ToolError } from "../../tools/errors.ts";
import { encodeBody, type RequestBody } from "../http/body.ts";
import type { ArgumentList, FixedValues } from "./arguments.ts";
import { withIntegers } from "./integers.ts";
import type { BodyRecord } from "./record.ts";

/** Fills one of the operator's templates. */
export type Supply = (template: string) => string;

export class BodyMapping {
  readonly #body: BodyRecord;
  readonly #arguments: ArgumentList;
  readonly #fixed: FixedValues;
  readonly #fixedFields: ReturnType<FixedValues["takeFields"]>;
  /** Leaving the body out must not leave out a fixed field, which may be all that narrows a search to one tenant. */
  readonly #isAlwaysSent: boolean;
  readonly #fields: { field: string; argument: string; isRequired: boolean }[] = [];
  /** The arguments that hold the whole body, and the type of its bytes. */
  readonly #whole?: string;
  readonly #label?: string;

  constructor(body: BodyRecord, list: ArgumentList, fixed: FixedValues) {
    this.#body = body;
    this.#arguments = list;
    this.#fixed = fixed;
    this.#fixedFields = fixed.takeFields(body.schema);
    this.#isAlwaysSent = Boolean(body.required) || this.#fixedFields.length > 0;
    const alternative = this.#fixedFields.length === 0 ? body.alternative?.schema : undefined;

    if (body.layout === "whole") {
      const { description, ...schema } = fixed.hideIn(body.schema);
      const either = alternative ? { anyOf: [schema, alternative] } : schema;
      this.#whole = list.add(
        "body",
        "request",
        { ...either, ...(description !== undefined && { description }) },
        body.required,
      );
      list.holdsIntegers(this.#whole, body.integers);
    } else {
      this.#addFields(this.#isAlwaysSent && !alternative);
      const description = `The whole body as ${body.alternative?.media_type}, in place of its fields.`;
      if (alternative) {
        this.#whole = list.add("body", "request", { ...alternative, description });
        list.holdsIntegers(this.#whole, body.integers);
      }
    }
    if (body.media_types) {
      const description = `One of ${body.media_types.join(", ")}. By default it is told from the bytes.`;
      this.#label = list.add("content_type", "request", { type: "string", description });
    }
  }

  #addFields(mayRequire: boolean): void {
    const { properties, required } = this.#body.schema;
    const needed = Array.isArray(required) ? required.map(String) : [];
    const declared: JsonObject = Object(properties);
    for (const field of new Set([...Object.keys(declared), ...needed])) {
      if (this.#fixed.has(field)) continue;
      // A name that is required and never described is as often a misspelling, so it is taken and not demanded.
      const isRequired = needed.includes(field) && Object.hasOwn(declared, field);
      const schema: JsonObject = Object.hasOwn(declared, field) ? { ...Object(declared[field]) } : {};
      if (isRequired && !mayRequire) {
        schema.description = `${schema.description ?? ""} Required if any field of the body is given.`.trim();
      }
      const argument = this.#arguments.add(field, "body", schema, isRequired && mayRequire);
      this.#arguments.holdsIntegers(argument, this.#body.integers, field);
      this.#fields.push({ field, argument, isRequired });
    }
  }

  build(args: JsonObject, supply: Supply): RequestBody | undefined {
    const whole = this.#whole === undefined ? undefined : args[this.#whole];
    const fields = this.#body.layout === "whole" ? undefined : this.#fromFields(args, whole !== undefined);
    const value = fields ?? (this.#fixedFields.length > 0 ? (whole ?? {}) : whole);
    if (isJsonObject(value)) {
      return encodeBody(this.#body, { ...(fields ?? this.#fixed.removeFrom(value)), ...this.#supplied(supply) });
    }
    if (this.#fixedFields.length > 0) throw new ToolError(`${this.#whole} must be an object.`);
    const label = this.#label === undefined ? undefined : args[this.#label];
    return encodeBody(this.#body.alternative ?? this.#body, value, typeof label === "string" ? label : undefined);
  }

  /** Undefined if the fields make no body. */
  #fromFields(args: JsonObject, hasWhole: boolean): JsonObject | undefined {
    const { integers = [] } = this.#body;
    const unlisted = Object.entries(this.#fixed.removeFrom(args)).filter(([name]) => !this.#arguments.has(name));
    const entries = [
      ...unlisted.map(([name, value]) => [name, withIntegers(value, integers, name)]),
      ...this.#fields.flatMap(({ field, argument }) => (args[argument] === undefined ? [] : [[field, args[argument]]])),
    ];
    if (hasWhole && entries.length > 0)
      throw new ToolError(`Give either ${this.#whole} or the body's fields, not both.`);
    if (entries.length === 0 && (hasWhole || !this.#isAlwaysSent)) return undefined;
    const missing = this.#fields.filter(({ argument, isRequired }) => isRequired && args[argument] === undefined);
    if (missing.length > 0) {
      throw new ToolError(
        `Invalid arguments. The body also needs ${missing.map(({ argument }) => argument).join(", ")}.`,
      );
    }
    return Object.fromEntries(entries);
  }

  /** A template gives text, which becomes the number or boolean that the field is. */
  #supplied(supply: Supply): JsonObject {
    return Object.fromEntries(
      this.#fixedFields.map(({ name, template, schema }) => [name, coerce(supply(template), schema)]),
    );
  }
}
