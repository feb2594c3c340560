// Reads the variables of a declared RFC 6570 template out of a URI. It accepts the URIs that the SDK's class does.

interface Expression {
  names: string[];
  pattern: string;
  /** The names of the pattern's groups. */
  captured: string[];
}

export class UriTemplate {
  readonly variableNames: string[];
  readonly #captured: string[];
  readonly #pattern: RegExp;

  /** Undefined if it has no variable, or a brace that is not closed. */
  static parse(template: string): UriTemplate | undefined {
    const parts = template.split(/\{([^}]*)\}/);
    const isClosed = !parts.at(-1)?.includes("{");
    return isClosed && /\{[^}\s]+\}/.test(template) ? new UriTemplate(parts) : undefined;
  }

  /** `parts` alternates between literal text and expressions. */
  private constructor(parts: readonly string[]) {
    const pieces = parts.map((part, index): Expression => {
      if (index % 2 === 1) return expressionOf(part);
      // Between two variables an encoded separator could as well be part of a value.
      const isSeparator = index > 0 && index < parts.length - 1 && !part.includes("/");
      return { names: [], captured: [], pattern: isSeparator ? escaped(part) : literalOf(part) };
    });
    this.variableNames = pieces.flatMap(({ names }) => names);
    this.#captured = pieces.flatMap(({ captured }) => captured);
    this.#pattern = new RegExp(`^${pieces.map(({ pattern }) => pattern).join("")}$`);
  }

  /** The values are percent-decoded. Undefined for another URI, or one that does not decode. */
  match(uri: string): Record<string, string> | undefined {
    const values = this.#pattern.exec(uri)?.slice(1);
    try {
      return (
        values && Object.fromEntries(values.map((value, index) => [this.#captured[index], decodeURIComponent(value)]))
      );
    } catch {
      return undefined;
    }
  }
}

function escaped(text: string): string {
  return text.replace(/[^\w\s\u0080-\uffff]/g, "\\$&");
}

/** A client may send a space or a non-ASCII letter as it is written, or encoded. */
function literalOf(text: string): string {
  return escaped(text).replace(/[^!-~\p{Surrogate}]/gu, (letter) => `(?:${letter}|${encodeURIComponent(letter)})`);
}

function expressionOf(text: string): Expression {
  const operator = /^[+#./?&]?/.exec(text)?.[0] ?? "";
  const names = text
    .slice(operator.length)
    .split(",")
    .map((name) => name.replace("*", "").trim())
    .filter(Boolean);
  if (operator === "?" || operator === "&") {
    const pairs = names.map((name, index) => `\\${index === 0 ? operator : "&"}${escaped(name)}=([^&]+)`);
    return { names, captured: names, pattern: pairs.join("") };
  }
  const isList = text.includes("*") && operator !== ".";
  const segment = `${escaped(operator)}(${isList ? "[^/,]+(?:,[^/,]+)*" : "[^/,]+"})`;
  return { names, captured: [names[0] ?? ""], pattern: operator === "+" || operator === "#" ? "(.+)" : segment };
}
