import { isJsonObject, type JsonObject } from "../../../platform/json.ts";
import type { IntegerGraph } from "../record.ts";
import { identityOf, oncePerSchema } from "./once.ts";
import { variantsOf } from "./schemas.ts";

type Edge = [key: string, child: Place];

/** One value of a request, with the edges to the values inside it. */
interface Place {
  isInteger: boolean;
  isText: boolean;
  properties: Edge[];
  items: Place[];
  others: Place[];
  parents: Place[];
}

/** Only the ways that lead to a 64-bit integer are kept. Undefined if there is none. */
export const integerGraph = oncePerSchema((document: JsonObject, schema: unknown): IntegerGraph | undefined => {
  const places = explore(document, schema);
  const leading = new Set(places.filter(({ isInteger }) => isInteger));
  for (const { parents } of leading) for (const parent of parents) leading.add(parent);
  const kept = places.filter((place) => leading.has(place));
  const indexes = new Map(kept.map((place, index) => [place, index]));
  // Where one choice takes text, digits in quotes may be meant as text.
  const indexesOf = (children: Place[]): number[] =>
    children.some(({ isText }) => isText) ? [] : children.flatMap((child) => indexes.get(child) ?? []);

  const graph = kept.map((place) => {
    const names = new Set(place.properties.flatMap(([name, child]) => (leading.has(child) ? [name] : [])));
    const [items, others] = [indexesOf(place.items), indexesOf(place.others)];
    // Declared fields are listed even if they hold no integer, so that they are not taken for other properties.
    if (others.length > 0) for (const [name] of place.properties) names.add(name);
    const properties = [...names].map((name) => [
      name,
      indexesOf(place.properties.flatMap(([key, child]) => (key === name ? [child] : []))),
    ]);
    return {
      ...(place.isInteger && { is_integer: true as const }),
      ...(names.size > 0 && { properties: Object.fromEntries(properties) }),
      ...(items.length > 0 && { items }),
      ...(others.length > 0 && { other_properties: others }),
    };
  });
  return graph.length > 0 ? graph : undefined;
});

/** Every value that the schema describes, its own first. */
function explore(document: JsonObject, root: unknown): Place[] {
  const places = new Map<unknown, [Place, JsonObject[]]>();
  function placeOf(schema: unknown, parent?: Place): Place {
    const key = identityOf(schema);
    let [place] = places.get(key) ?? [];
    if (!place) {
      const variants = readableVariants(document, schema);
      const types = variants.flatMap(({ type }) => type);
      const isText = types.includes("string");
      const isWide = variants.some(({ format }) => format === "int64" || format === "uint64");
      const isInteger = isWide && !isText && (types.includes("integer") || types.includes("number"));
      place = { isInteger, isText, properties: [], items: [], others: [], parents: [] };
      places.set(key, [place, variants]);
    }
    if (parent) place.parents.push(parent);
    return place;
  }

  placeOf(root);
  for (const [place, variants] of places.values()) {
    for (const { properties, items, additionalProperties, patternProperties } of variants) {
      const others = [additionalProperties, ...Object.values(Object(patternProperties))].filter(isJsonObject);
      for (const [name, child] of Object.entries(Object(properties)))
        place.properties.push([name, placeOf(child, place)]);
      if (isJsonObject(items)) place.items.push(placeOf(items, place));
      place.others.push(...others.map((other) => placeOf(other, place)));
    }
  }
  return [...places.values()].map(([place]) => place);
}

/** A broken reference below the depth that is listed costs the operation nothing. */
const readableVariants = oncePerSchema((document: JsonObject, schema: unknown): JsonObject[] => {
  try {
    return variantsOf(document, schema);
  } catch {
    return [];
  }
});
