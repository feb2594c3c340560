// The arguments of one operation's tool, and the names that the operator has taken from the caller.
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { withIntegers } from "./integers.ts";
import type { IntegerGraph } from "./record.ts";

export class ArgumentList {
  readonly #properties = new Map<string, JsonObject>();
  readonly #required: string[] = [];
  readonly #readers = new Map<string, (value: unknown) => unknown>();

  /**
   * Returns the argument's name, which clients accept and which is never taken for one of the gateway's placeholders.
   * The first to ask for a name gets it, so the order of these calls is part of a tool's public shape.
   */
  add(name: string, place: string, schema: JsonObject, isRequired = false): string {
    const plain = name
      .replace(/[^\w-]+/g, "_")
      .replace(/(?<=.)_+$|^_(?=_)/g, "")
      .slice(0, 56);
    let free = plain;
    for (let count = 1; this.has(free) || /^builder_(id|email)$/.test(free); count += 1) {
      free = `${place}_${plain}${count > 1 ? count : ""}`;
    }
    this.#properties.set(free, schema);
    if (isRequired) this.#required.push(free);
    return free;
  }

  has(argument: string): boolean {
    return this.#properties.has(argument);
  }

  /** `field` is given where the graph describes an object of which the argument is one field. */
  holdsIntegers(argument: string, graph: IntegerGraph | undefined, field?: string): void {
    if (graph) this.#readers.set(argument, (value) => withIntegers(value, graph, field));
  }

  /** Turns digits that were given as text into the integers that the document asks for. */
  withIntegers(args: JsonObject): JsonObject {
    if (this.#readers.size === 0) return args;
    return Object.fromEntries(
      Object.entries(args).map(([name, value]) => [name, this.#readers.get(name)?.(value) ?? value]),
    );
  }

  schema(isOpen: boolean): JsonObject {
    const properties = Object.fromEntries(this.#properties);
    return { type: "object", properties, required: this.#required, additionalProperties: isOpen };
  }
}

/** The operator's `fixed` templates. */
export class FixedValues {
  /** Those that this operation has a place for. */
  readonly used = new Set<string>();
  readonly #templates: Map<string, string>;
  readonly #looseNames: Set<string>;

  constructor(templates: Record<string, string>) {
    this.#templates = new Map(Object.entries(templates));
    this.#looseNames = new Set(Object.keys(templates).map(looseName));
  }

  has(name: string): boolean {
    return this.#templates.has(name);
  }

  take(wanted: string, anyCase = false): string | undefined {
    const name =
      (anyCase && [...this.#templates.keys()].find((key) => key.toLowerCase() === wanted.toLowerCase())) || wanted;
    if (this.has(name)) this.used.add(name);
    return this.#templates.get(name);
  }

  /** Those that are fields of this object. */
  takeFields(schema: JsonObject): { name: string; template: string; schema: JsonObject }[] {
    return [...this.#templates].flatMap(([name, template]) => {
      const field = fieldOf(schema, name);
      if (field) this.used.add(name);
      return field ? [{ name, template, schema: field }] : [];
    });
  }

  /** For an object whose keys the model chooses. */
  removeFrom(value: JsonObject): JsonObject {
    return Object.fromEntries(Object.entries(value).filter(([key]) => !this.#looseNames.has(looseName(key))));
  }

  hideIn(schema: JsonObject): JsonObject {
    const { properties, required, anyOf } = schema;
    const kept = Object.entries(Object(properties)).filter(([name]) => !this.has(name));
    return {
      ...schema,
      ...(isJsonObject(properties) && { properties: Object.fromEntries(kept) }),
      ...(Array.isArray(required) && { required: required.filter((name) => !this.has(name)) }),
      ...(Array.isArray(anyOf) && { anyOf: anyOf.filter(isJsonObject).map((choice) => this.hideIn(choice)) }),
    };
  }
}

/** Many servers read `Tenant` or `tenant[]` as `tenant`. */
function looseName(name: string): string {
  return name
    .replace(/\[\d*\]$/, "")
    .trim()
    .toUpperCase();
}

function fieldOf({ properties, required, anyOf }: JsonObject, name: string): JsonObject | undefined {
  if (isJsonObject(properties) && Object.hasOwn(properties, name)) return Object(properties[name]);
  const inChoices = [anyOf]
    .flat()
    .filter(isJsonObject)
    .map((choice) => fieldOf(choice, name));
  return inChoices.find(Boolean) ?? ([required].flat().includes(name) ? {} : undefined);
}
