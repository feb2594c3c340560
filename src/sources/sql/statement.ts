// Reads just enough of a SQLite statement to number its parameters and to tell whether it writes.

export interface Statement {
  /** With each `:name` replaced by `?n`, and without comments or a closing semicolon. */
  text: string;
  /** In the order of their numbers. */
  parameters: string[];
  verb: Verb;
  /** Whether it can only add rows. */
  onlyAdds: boolean;
}

const VERBS = ["SELECT", "VALUES", "INSERT", "REPLACE", "UPDATE", "DELETE"] as const;
type Verb = (typeof VERBS)[number];

const QUOTED = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/;
const COMMENT = /--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/;
const WORD = /[:@$]?[\p{L}\d_][\p{L}\d_$]*/u;
const TOKEN = new RegExp(`${QUOTED.source}|${COMMENT.source}|${WORD.source}|[\\s\\S]`, "gu");

/** Throws an error whose message names the remedy. */
export function readStatement(source: string): Statement {
  const tokens = (source.match(TOKEN) ?? []).map((token) => (/^(--|\/\*)/.test(token) ? " " : token));
  while (/^[\s;]$/.test(tokens.at(-1) ?? "")) tokens.pop();
  if (tokens.some((token) => /^['"`[]$/.test(token))) throw new Error("a quote in its statement is not closed");
  if (tokens.includes(";")) throw new Error("it has more than one statement; give each its own tool");
  const unnamed = tokens.find((token) => /^[?@$]/.test(token));
  if (unnamed) throw new Error(`write each parameter as :name, not as ${unnamed}`);

  const words = outerWords(tokens);
  const verb = words[0] === "WITH" ? words.find(isVerb) : words[0];
  if (!isVerb(verb)) throw new Error(`its statement must be one of ${VERBS.join(", ")}; change tables in a migration`);
  const parameters = [...new Set(tokens.filter(isParameter))];
  return {
    text: tokens.map((token) => (isParameter(token) ? `?${parameters.indexOf(token) + 1}` : token)).join(""),
    parameters: parameters.map((token) => token.slice(1)),
    verb,
    onlyAdds: verb === "INSERT" && !words.includes("REPLACE") && !words.includes("UPDATE"),
  };
}

function isParameter(token: string): boolean {
  return token.length > 1 && token.startsWith(":");
}

function isVerb(word: string | undefined): word is Verb {
  return VERBS.some((verb) => verb === word);
}

/** The words outside all parentheses, in upper case. */
function outerWords(tokens: readonly string[]): string[] {
  const words: string[] = [];
  let depth = 0;
  for (const token of tokens) {
    if (token === "(") depth += 1;
    else if (token === ")" && --depth < 0) break;
    else if (depth === 0 && /^\w/.test(token)) words.push(token.toUpperCase());
  }
  if (depth !== 0) throw new Error("the parentheses in its statement do not match");
  return words;
}
