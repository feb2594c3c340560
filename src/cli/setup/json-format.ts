import { applyEdits, modify, type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { type ConfigFormat, NotConfigured } from "./config-format.ts";

/** JSON as editors take it, with comments and trailing commas. */
export const jsonFormat: ConfigFormat = {
  parse(text) {
    const errors: ParseError[] = [];
    const document: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    if (!first) return document === undefined ? {} : document;
    const line = text.slice(0, first.offset).split("\n").length;
    throw new NotConfigured(`it is not valid JSON (${printParseErrorCode(first.error)} on line ${line})`);
  },

  set(text, path, value) {
    // A new document would otherwise go in front of the comments that are all the file holds so far.
    const document = parse(text) === undefined ? `${text.replace(/[^\n]$/, "$&\n")}{}\n` : text;
    const indent = /^[ \t]+(?=")/m.exec(document)?.[0] ?? "  ";
    const edits = modify(document, [...path], value, {
      formattingOptions: { insertSpaces: !indent.startsWith("\t"), tabSize: indent.length },
      // Added last, it would come between the last entry and that entry's trailing comment.
      getInsertionIndex: () => 0,
    });
    return applyEdits(document, edits);
  },
};
