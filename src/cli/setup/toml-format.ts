import { type AST, getStaticTOMLValue, ParseError, parseTOML } from "toml-eslint-parser";
import { isJsonObject } from "../../platform/json.ts";
import { type ConfigFormat, NotConfigured, type Path } from "./config-format.ts";

type Place =
  | { kind: "pair"; path: Path; node: AST.TOMLKeyValue }
  | { kind: "table"; path: Path; node: AST.TOMLTable }
  | { kind: "inline"; path: Path; node: AST.TOMLInlineTable };

function syntaxOf(text: string): AST.TOMLProgram {
  try {
    return parseTOML(text, { tomlVersion: "1.1" });
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new NotConfigured(`it is not valid TOML (${error.message} on line ${error.lineNumber})`);
  }
}

/** In the order of the text. */
function placesIn(nodes: readonly (AST.TOMLKeyValue | AST.TOMLTable)[], under: Path = []): Place[] {
  return nodes.flatMap((node): Place[] => {
    if (node.type === "TOMLTable") {
      const path = node.resolvedKey.map(String);
      return [{ kind: "table", path, node }, ...placesIn(node.body, path)];
    }
    const path = [...under, ...getStaticTOMLValue(node.key)];
    const pair: Place = { kind: "pair", path, node };
    if (node.value.type !== "TOMLInlineTable") return [pair];
    return [pair, { kind: "inline", path, node: node.value }, ...placesIn(node.value.body, path)];
  });
}

const startsWith = (path: Path, prefix: Path): boolean => prefix.every((key, index) => path[index] === key);
const keyText = (path: Path): string => path.map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join(".");
const pairText = (path: Path, value: unknown): string => `${keyText(path)} = ${valueText(value)}`;
const pairsOf = (table: object): string[] => Object.entries(table).map(([key, value]) => pairText([key], value));

function valueText(value: unknown): string {
  return isJsonObject(value) ? `{ ${pairsOf(value).join(", ")} }` : JSON.stringify(value);
}

function splice(text: string, [start, end]: readonly [number, number], insert: string): string {
  return text.slice(0, start) + insert + text.slice(end);
}

function lineEnd(text: string, from: number): number {
  return from + text.slice(from).search(/\r?\n|$/);
}

function remove(text: string, path: Path): string {
  const place = placesIn(syntaxOf(text).body[0].body).findLast(
    (candidate) => candidate.kind !== "inline" && startsWith(candidate.path, path),
  );
  if (!place) return text;
  const [start, end] = place.node.range;
  const after = /^[ \t]*(,[ \t]*|\r?\n)?/.exec(text.slice(end))?.[0] ?? "";
  const comma = place.node.parent.type === "TOMLInlineTable" && !after.includes(",");
  const before = comma ? (/,[ \t]*$/.exec(text.slice(0, start))?.[0] ?? "") : "";
  return remove(splice(text, [start - before.length, end + after.length], ""), path);
}

export const tomlFormat: ConfigFormat = {
  parse: (text) => getStaticTOMLValue(syntaxOf(text)),

  set(text, path, value) {
    if (value === undefined) return remove(text, path);
    const places = placesIn(syntaxOf(text).body[0].body);
    const around = places.filter((place) => startsWith(path, place.path)).sort((a, b) => a.path.length - b.path.length);
    const pair = around.find((place) => place.kind === "pair" && place.path.length === path.length);
    if (pair?.kind === "pair") return splice(text, pair.node.value.range, valueText(value));

    const newline = text.includes("\r\n") ? "\r\n" : "\n";
    const holder = around.findLast((place) => place.kind !== "pair");
    const addition = pairText(path.slice(holder?.path.length), value);
    if (holder?.kind === "inline") {
      const inside = holder.node.range[0] + 1;
      return splice(text, [inside, inside], ` ${addition}${holder.node.body.length > 0 ? "," : " "}`);
    }
    const isServer = path.length === 2;
    if (isServer && isJsonObject(value)) {
      const gap = text.trim() === "" ? "" : newline.repeat(text.endsWith("\n") ? 1 : 2);
      return text + gap + [`[${keyText(path)}]`, ...pairsOf(value), ""].join(newline);
    }
    if (!holder) return addition + newline + text;
    const afterHeader = lineEnd(text, holder.node.range[0]);
    return splice(text, [afterHeader, afterHeader], newline + addition);
  },
};
