// Reads just enough of a SQLite statement to number its parameters and to tell whether it writes.

export interface Statement {
  /** With each `:name` replaced by `?n`, and without comments or a closing semicolon. */
  text: string;
  /** The same text in pieces, so that a parameter can be told from a `?1` in quotes. */
  tokens: string[];
  /** In the order of their numbers. */
  parameters: string[];
  verb: Verb;
  /** Whether it can only add rows. */
  onlyAdds: boolean;
  /** Absent without a RETURNING clause. */
  returning?: Returning;
}

export interface Returning {
  /** The table that is written, as the statement names it. */
  table: string;
  /** Each expression in tokens, with the name of its column where that is plain. */
  columns: { tokens: string[]; name?: string }[];
  /** The index of the token after the clause. */
  end: number;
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

  const words = outerTokens(tokens).flatMap(({ word }) => (/^\w/.test(word) ? [word] : []));
  const verb = words[0] === "WITH" ? words.find(isVerb) : words[0];
  if (!isVerb(verb)) throw new Error(`its statement must be one of ${VERBS.join(", ")}; change tables in a migration`);
  const parameters = [...new Set(tokens.filter(isParameter))];
  const numbered = tokens.map((token) => (isParameter(token) ? `?${parameters.indexOf(token) + 1}` : token));
  return {
    text: numbered.join(""),
    tokens: numbered,
    returning: returningIn(numbered, verb),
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

function returningIn(tokens: readonly string[], verb: Verb): Returning | undefined {
  const outer = outerTokens(tokens);
  const start = outer.findIndex(({ word }) => word === "RETURNING");
  if (start < 0) return undefined;
  const head = outer.slice(outer.findIndex(({ word }) => word === verb) + 1);
  const named = head.slice(head[0]?.word === "OR" ? 2 : 0).slice(verb === "UPDATE" ? 0 : 1);
  const table = named.slice(0, named[1]?.word === "." ? 3 : 1).map(({ at }) => tokens[at]);

  const clause = outer.slice(start);
  const end = clause.find(({ word }) => word === "ORDER" || word === "LIMIT")?.at ?? tokens.length;
  const starts = clause.filter(({ word, at }, index) => index === 0 || (word === "," && at < end)).map(({ at }) => at);
  const columns = starts.map((at, index) => columnOf(tokens.slice(at + 1, starts[index + 1] ?? end)));
  return { table: table.join(""), columns, end };
}

const NAME = /^[\p{L}_"`[]/u;

function columnOf(tokens: readonly string[]): Returning["columns"][number] {
  const solid = [...tokens.entries()].filter(([, token]) => token.trim() !== "");
  const [[lastAt, last] = [0, ""], [beforeAt, before] = [0, ""]] = solid.toReversed();
  const name = /^["'`[]/.test(last) ? last.slice(1, -1) : last;
  if (before.toUpperCase() === "AS") return { tokens: tokens.slice(0, beforeAt), name };
  const isBareAlias = before === ")" || (solid.length === 2 && NAME.test(before) && !/^NOT$/i.test(before));
  if (isBareAlias && NAME.test(last) && !/^(END|ISNULL|NOTNULL)$/i.test(last)) {
    return { tokens: tokens.slice(0, lastAt), name };
  }
  const isColumn = solid.length === 1 || (solid.length === 3 && before === ".");
  return { tokens: solid.length === 1 ? [last] : [...tokens], name: isColumn ? name : undefined };
}

/** What stands outside all parentheses, in upper case and without spaces. */
function outerTokens(tokens: readonly string[]): { word: string; at: number }[] {
  const words: { word: string; at: number }[] = [];
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    if (token === "(") depth += 1;
    else if (token === ")" && --depth < 0) break;
    else if (depth === 0 && token !== ")" && token.trim() !== "") words.push({ word: token.toUpperCase(), at });
  }
  if (depth !== 0) throw new Error("the parentheses in its statement do not match");
  return words;
}
