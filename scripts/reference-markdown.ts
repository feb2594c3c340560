export const code = (text: string): string => `\`${text}\``;

/** Escapes help text, in which only backticks are markup. */
export function plainText(text: string): string {
  return text.replace(/`[^`]*`|[\\<*[]/g, (match) => (match.length > 1 ? match : `\\${match}`));
}

/** Padded as Biome formats a table, so that a generated page passes `npm run check`. */
export function table(headings: string[], rows: string[][]): string {
  const body = rows.map((row) => row.map((cell) => cell.replaceAll("|", "\\|").replace(/\s+/g, " ")));
  const widths = headings.map((heading, column) =>
    Math.max(3, heading.length, ...body.map((row) => row[column]?.length ?? 0)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  return [headings, widths.map((width) => "-".repeat(width)), ...body].map(line).join("\n");
}
