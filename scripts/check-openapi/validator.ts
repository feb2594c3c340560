// Ajv, over the document's own schemas.
import { Ajv, type ValidateFunction } from "ajv";
import { isNode, listOf, lookUp, type Node, nodeOf } from "./operations.ts";

const TYPES = ["object", "array", "string", "number", "integer", "boolean", "null"];
const BOUNDS =
  "minimum maximum exclusiveMinimum exclusiveMaximum minLength maxLength minItems maxItems minProperties maxProperties multipleOf";

export class Validator {
  readonly #document: Node;
  // Unoptimized code is several times quicker to make, and each function runs only a few times.
  readonly #ajv = new Ajv({
    strict: false,
    meta: false,
    validateSchema: false,
    inlineRefs: false,
    multipleOfPrecision: 9,
    code: { optimize: false },
    logger: false,
  });
  readonly #ids = new Map<string, string>();
  readonly #compiled = new Map<unknown, ValidateFunction>();

  constructor(document: Node) {
    this.#document = document;
  }

  /** Undefined if the value is valid in a request. */
  fault(schema: unknown, value: unknown): string | undefined {
    const key = isNode(schema) && Object.keys(schema).join() === "$ref" ? schema.$ref : schema;
    const validate = this.#compiled.get(key) ?? this.#ajv.compile(this.#converted(schema));
    this.#compiled.set(key, validate);
    const plain = JSON.parse(JSON.stringify(value, (_, one: unknown) => (typeof one === "bigint" ? Number(one) : one)));
    return validate(plain) ? undefined : this.#ajv.errorsText(validate.errors?.slice(0, 2));
  }

  /** To JSON Schema. `oneOf` is read as `anyOf`, as real documents' choices overlap, and formats are left to the gateway. */
  #converted(given: unknown, unsent: readonly string[] = []): Node {
    const node = nodeOf(given);
    const readOnly = [...unsent, ...readOnlyNames(this.#document, node)];
    const part = (one: unknown): Node => this.#converted(one, readOnly);
    const { $ref, properties, additionalProperties: others, items, pattern } = node;
    const types = [node.type].flat().filter((type) => TYPES.includes(String(type)));
    const choices = [node.oneOf, node.anyOf].map(listOf).filter((list) => list.length > 0);
    const parts = [
      ...(typeof $ref === "string" ? [{ $ref: this.#idOf($ref) }] : []),
      ...listOf(node.allOf).map(part),
      ...choices.map((list) => ({ anyOf: list.map(part) })),
    ];
    const values = allowedValues(node);
    const schema = {
      ...Object.fromEntries(
        BOUNDS.split(" ").flatMap((name) => (typeof node[name] === "number" ? [[name, node[name]]] : [])),
      ),
      ...(types.length > 0 && { type: types }),
      ...(values && { enum: values }),
      ...(isPattern(pattern) && { pattern }),
      ...(node.uniqueItems === true && { uniqueItems: true }),
      ...(parts.length > 0 && { allOf: parts }),
      ...(isNode(items) && { items: this.#converted(items) }),
      ...(isNode(properties) && {
        properties: Object.fromEntries(Object.entries(properties).map(([name, one]) => [name, this.#converted(one)])),
      }),
      ...(others !== undefined &&
        !node.patternProperties && { additionalProperties: others && this.#converted(others) }),
      required: listOf(node.required).filter((name) => !readOnly.includes(String(name))),
    };
    return node.nullable === true ? { anyOf: [{ type: "null" }, schema] } : schema;
  }

  #idOf(reference: string): string {
    const known = this.#ids.get(reference);
    if (known) return known;
    const id = `schema${this.#ids.size}`;
    this.#ids.set(reference, id);
    this.#ajv.addSchema(this.#converted(lookUp(this.#document, reference)), id);
    return id;
  }
}

/** Documents often write an enum's values in another type than their own, or on a list and not on its items. */
export function allowedValues({ type, enum: values, const: only }: Node): unknown[] | undefined {
  if (only !== undefined) return [only];
  if (!Array.isArray(values) || values.length === 0 || type === "array") return undefined;
  return values.map((value) => {
    if (value === null) return value;
    if (type === "string") return typeof value === "object" ? value : String(value);
    if (type === "boolean") return String(value) === "true";
    return (type === "integer" || type === "number") && !Number.isNaN(Number(value)) ? Number(value) : value;
  });
}

export function isPattern(pattern: unknown): pattern is string {
  try {
    return typeof pattern === "string" && Boolean(new RegExp(pattern, "u"));
  } catch {
    return false;
  }
}

/** A schema with all that it inherits through references and `allOf`. */
export function partsOf(document: Node, schema: unknown): Node[] {
  const parts = new Set([nodeOf(schema)]);
  for (const { $ref, allOf } of parts) {
    const inherited = [typeof $ref === "string" && lookUp(document, $ref), ...listOf(allOf)];
    for (const part of inherited.filter(isNode)) parts.add(part);
  }
  return [...parts];
}

export function readOnlyNames(document: Node, schema: unknown): string[] {
  const fields = partsOf(document, schema).flatMap(({ properties }) => Object.entries(nodeOf(properties)));
  const isReadOnly = (field: unknown): boolean =>
    partsOf(document, field).some(
      ({ readOnly, anyOf, oneOf }) =>
        readOnly === true ||
        [...listOf(anyOf), ...listOf(oneOf)].some((choice) =>
          partsOf(document, choice).some((part) => part.readOnly === true),
        ),
    );
  return fields.flatMap(([name, field]) => (isReadOnly(field) ? [name] : []));
}
