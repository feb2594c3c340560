/** A pattern is a name in which `*` stands for any text. */
export function matchesAny(patterns: readonly string[], name: string): boolean {
  // The CLI runs this too, on versions of Node that lack RegExp.escape.
  const sourceOf = (pattern: string): string => pattern.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replaceAll("*", ".*");
  return patterns.some((pattern) => new RegExp(`^${sourceOf(pattern)}$`).test(name));
}
