import { integerOf, isJsonObject } from "../../platform/json.ts";
import type { IntegerGraph } from "./record.ts";

/** Replies give a 64-bit id as text, so that is how callers send it back. */
export function withIntegers(value: unknown, graph: IntegerGraph, field?: string): unknown {
  const inField = (nodes: IntegerGraph, name: string): number[] =>
    nodes.flatMap(({ properties = {}, other_properties = [] }) =>
      Object.hasOwn(properties, name) ? (properties[name] ?? []) : other_properties,
    );

  function convert(given: unknown, places: readonly number[]): unknown {
    const nodes = [...new Set(places)].flatMap((place) => graph[place] ?? []);
    if (nodes.length === 0) return given;
    if (typeof given === "string") {
      return /^(0|-?[1-9]\d*)$/.test(given) && nodes.some((node) => node.is_integer) ? integerOf(given) : given;
    }
    if (Array.isArray(given)) {
      const inItems = nodes.flatMap(({ items = [] }) => items);
      return given.map((item) => convert(item, inItems));
    }
    if (!isJsonObject(given)) return given;
    return Object.fromEntries(
      Object.entries(given).map(([name, child]) => [name, convert(child, inField(nodes, name))]),
    );
  }

  return convert(value, field === undefined ? [0] : inField(graph.slice(0, 1), field));
}
