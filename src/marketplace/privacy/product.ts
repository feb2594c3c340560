// Where a deal's text names what is for sale. "2019 Ford Focus ST" is no address, and the Sierra that Sierra Motors
// sells is not its name: hiding either would spoil the deal, and the gap would itself hint at the business.
import { squash } from "../text.ts";
import type { Span } from "./contact-patterns.ts";
import { WORD } from "./identifiers.ts";

export interface Product {
  /** Its model and trim, where the file has columns for them. */
  names: readonly string[];
  isMake(words: string): boolean;
}

export interface ProductSpans {
  /** A model's name. A word of the business's name or street may stand here. */
  models: Span[];
  /** What only looks like some street address, if it starts here. */
  designations: Span[];
}

interface Token {
  text: string;
  span: Span;
}

const YEAR = /^(?:19[5-9]|20[0-4])\d$/;
/** How far after its make a model's number can come: "Jeep Grand Cherokee 4". */
const MAX_MODEL_WORDS = 3;

/** A title is mostly the product's name, so less is needed to recognise one there. */
export function findProduct(text: string, product: Product, isTitle = false): ProductSpans {
  const tokens = tokensOf(text, /\S+/g);
  const models = product.names.flatMap((name) => occurrences(text, name));
  const designations: Span[] = [];
  for (const [index, token] of tokens.entries()) {
    const afterYear = YEAR.test(tokens[index - 1]?.text ?? "");
    const isYear = YEAR.test(token.text);
    if (isYear && isTitle && index === 0) designations.push(token.span);
    if (!afterYear && !isTitle) continue;
    const following = afterMake(tokens, index, product);
    if (!following) continue;
    const [model, next] = following;
    designations.push([tokens[afterYear ? index - 1 : index]?.span[0] ?? 0, (following.at(-1) ?? token).span[1]]);
    const isNumbered = next !== undefined && /^\p{L}{0,2}\d{3,4}\p{L}{0,2}$/u.test(next.text) && !YEAR.test(next.text);
    if (model && (afterYear || isNumbered)) models.push([token.span[0], model.span[1]]);
  }
  return { models, designations: [...designations, ...models] };
}

function tokensOf(text: string, pattern: RegExp): Token[] {
  return [...text.matchAll(pattern)].map(({ 0: found, index }) => ({
    text: found,
    span: [index, index + found.length],
  }));
}

/** The capitalised words and numbers that follow a make, or undefined if no make starts here. */
function afterMake(tokens: readonly Token[], start: number, { isMake }: Product): Token[] | undefined {
  const length = [2, 1].find((words) => {
    const phrase = tokens.slice(start, start + words).map(({ text }) => text);
    return /[\p{L}]$/u.test(phrase.at(-1) ?? "") && isMake(phrase.join(" "));
  });
  if (!length) return undefined;
  const following: Token[] = [];
  for (const token of tokens.slice(start + length, start + length + MAX_MODEL_WORDS)) {
    if (!/^[\p{Lu}\d]/u.test(token.text)) break;
    following.push(token);
    if (/[,.;:!|)]$/.test(token.text)) break;
  }
  return following;
}

function occurrences(text: string, name: string): Span[] {
  const wanted = tokensOf(name, WORD).map((word) => squash(word.text));
  const words = tokensOf(text, WORD);
  return words.flatMap((first, start): Span[] => {
    const last = words[start + wanted.length - 1];
    const isHere = wanted.length > 0 && wanted.every((word, at) => squash(words[start + at]?.text ?? "") === word);
    return last && isHere ? [[first.span[0], last.span[1]]] : [];
  });
}
