// JSON's tokens, with what people and their tools add to it: comment lines, a comma after the last item, and NaN.
// Not jsonrepair, which completes a file that was cut off and so imports half a name as a business. Not stream-json,
// which refuses NaN and gives no line numbers.
import { type ParsedTokenInfo, Tokenizer, TokenType } from "@streamparser/json";
import { ImportError } from "../errors.ts";
import type { OnRead } from "./table.ts";
import type { TextFile } from "./text-file.ts";

/** Python writes a missing number as NaN. */
const NAN_VALUE = /([:,[] ?NaN)/;
const START_OF_NAN_VALUE = /[:,[] ?(?:Na?)?$/;

export const opens = ({ token }: ParsedTokenInfo): boolean =>
  token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET;
export const closes = ({ token }: ParsedTokenInfo): boolean =>
  token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET;

class ExactTokenizer extends Tokenizer {
  /** A long id loses digits as a number, and two businesses could then share it. */
  longInteger: string | undefined;

  protected override parseNumber(digits: string): number {
    this.longInteger = /^\d{16,}$/.test(digits) ? digits : undefined;
    return Number(digits);
  }
}

/** Pauses after each chunk. The text goes in a line at a time, which gives every token its line. */
export async function* tokenize(
  text: TextFile,
  onToken: (info: ParsedTokenInfo, line: number) => void,
  onRead?: OnRead,
): AsyncGenerator<void> {
  const tokenizer = new ExactTokenizer();
  let line = 1;
  let atLineStart = true;
  let inComment = false;
  let comma: ParsedTokenInfo | undefined;
  let tokens = 0;
  tokenizer.onToken = (info): void => {
    tokens++;
    if (comma && !closes(info)) onToken(comma, line);
    comma = info.token === TokenType.COMMA ? info : undefined;
    if (comma) return;
    const exact = info.token === TokenType.NUMBER ? tokenizer.longInteger : undefined;
    onToken(exact ? { ...info, token: TokenType.STRING, value: exact } : info, line);
  };
  const write = (piece: string): void => {
    for (const [index, part] of piece.split(NAN_VALUE).entries()) {
      if (index % 2 === 0) tokenizer.write(part);
      else {
        const before = tokens;
        tokenizer.write(part.charAt(0));
        // Inside a string, the colon or comma makes no token.
        tokenizer.write(tokens > before ? "null" : part.slice(1));
      }
    }
  };
  const checked = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      const detail = error instanceof Error ? error.message.replace(/ (at (chunk )?position|in state) .*/s, "") : error;
      throw new ImportError(`Line ${line}: not valid JSON (${detail}).`);
    }
  };
  const take = (part: string): void => {
    for (const piece of part.match(/[^\n]*\n|[^\n]+/g) ?? []) {
      if (atLineStart) inComment = /^\s*(\/\/|```)/.test(piece);
      if (!inComment) checked(() => write(piece));
      atLineStart = piece.endsWith("\n");
      if (atLineStart) line++;
    }
  };
  let held = "";
  for await (const chunk of text.chunks(onRead)) {
    const joined = held + chunk;
    held = START_OF_NAN_VALUE.exec(joined.slice(-4))?.[0] ?? "";
    take(joined.slice(0, joined.length - held.length));
    yield;
  }
  take(held);
  checked(() => tokenizer.end());
  yield;
}
