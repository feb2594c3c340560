// Whether a URI could be an expansion of an RFC 6570 template. The upstream reads the variables, so none is extracted.

/** What an expression's expansion starts with, unless it is empty, and the characters that end it. */
const OPERATORS: Record<string, { lead?: string; stop: string }> = {
  "": { stop: "/?#" },
  "+": { stop: "" },
  "#": { lead: "#", stop: "" },
  ".": { lead: ".", stop: "/?#" },
  "/": { lead: "/", stop: "?#" },
  ";": { lead: ";", stop: "/?#" },
  "?": { lead: "?&", stop: "#" },
  "&": { lead: "?&", stop: "#" },
};

interface Expression {
  operator: string;
  names: string[];
  isExploded: boolean;
}

export class UriTemplateMatcher {
  readonly variableNames: string[];
  readonly #parts: (string | Expression)[];

  constructor(template: string) {
    this.#parts = template.split(/\{([^{}]*)\}/).map((part, index) => (index % 2 === 0 ? part : expressionOf(part)));
    this.variableNames = this.#parts.flatMap((part) => (typeof part === "string" ? [] : part.names));
  }

  /** It follows every way of matching at once, as a regular expression would backtrack on a long URI. */
  matches(uri: string): boolean {
    let positions = [0];
    for (const part of this.#parts) {
      positions =
        typeof part === "string"
          ? positions.filter((at) => uri.startsWith(part, at)).map((at) => at + part.length)
          : endsOf(part, uri, new Set(positions));
    }
    return positions.includes(uri.length) && this.#declaresQueryOf(uri);
  }

  /** In any order, and with any left out. */
  #declaresQueryOf(uri: string): boolean {
    const expressions = this.#parts.filter((part) => typeof part !== "string");
    const inQuery = expressions.filter(({ operator }) => operator === "?" || operator === "&");
    if (inQuery.length === 0 || inQuery.some(({ isExploded }) => isExploded)) return true;
    const written = this.#parts.filter((part) => typeof part === "string").join("");
    const known = [...inQuery.flatMap(({ names }) => names), ...namesInQuery(written)];
    return namesInQuery(uri.replace(/^[^?]*|#.*/gs, "")).every((name) => known.includes(name));
  }
}

function namesInQuery(text: string): string[] {
  return text.match(/(?<=[?&])[^=&#]+/g) ?? [];
}

function expressionOf(text: string): Expression {
  const operator = /^[+#./;?&]?/.exec(text)?.[0] ?? "";
  const names = text.slice(operator.length).split(",");
  return { operator, names: names.map((name) => name.replace(/\*|:\d+|\s/g, "")), isExploded: text.includes("*") };
}

function endsOf({ operator, names, isExploded }: Expression, uri: string, starts: ReadonlySet<number>): number[] {
  // `{path*}` is how several frameworks write a variable that takes slashes.
  const { lead, stop = "" } =
    operator === "" && isExploded ? { stop: "?#", lead: undefined } : (OPERATORS[operator] ?? {});
  const maxSlashes = operator === "/" && !isExploded ? names.length : Number.POSITIVE_INFINITY;
  const ends: number[] = [];
  /** In the expansion that is open here and has the fewest; undefined if none is. */
  let slashes: number | undefined;
  for (let at = 0; at <= uri.length; at += 1) {
    // An empty `{name}` would make `notes://` a note.
    if (slashes !== undefined || (starts.has(at) && operator !== "")) ends.push(at);
    const character = uri.charAt(at);
    if (starts.has(at) && (lead === undefined || lead.includes(character))) slashes = 0;
    if (slashes !== undefined && character === "/") slashes += 1;
    if (stop.includes(character) || (slashes ?? 0) > maxSlashes) slashes = undefined;
  }
  return ends;
}
