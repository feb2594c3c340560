// Turns a tool's text and a query into the same terms.
import { stemmer } from "stemmer";

/** English grammar, and the wording of a polite request. */
const STOP_WORDS = new Set(
  `a about above after again also am an and any anything are as at be because been before being below between both but
  by can could d did do does doing don during each either else even ever few for from further had has have having he
  hello help her here hers hey hi him his how i if in into is it its just kindly know let like ll m may me might more
  most much must my myself need no nor not of on once only or other our ours over own please provide re really s
  shall she should so some something specific such t tell than thank thanks that the their them then there these they
  this those through to too under until us ve very via want was we were what when where whether which while who whom
  whose why will with within would you your yours`.split(/\s+/),
);

const ABBREVIATIONS = new Map(
  Object.entries({
    repo: "repository",
    org: "organization",
    organisation: "organization",
    pr: "pull request",
    config: "configuration",
    env: "environment",
    db: "database",
    msg: "message",
    info: "information",
    stat: "statistics",
    pic: "picture",
  }).map(([short, full]) => [stemmer(short), full.split(" ").map((word) => stemmer(word))]),
);

const LINK = /https?:\/\/[^\s)]+/g;
const CAMEL_CASE = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/u;
const ACCENTS = /[\u0300-\u036f]/g;
/** Scripts that put no spaces between words. */
const UNSPACED = /([\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]+)/u;
const WORD = /[\p{L}\p{M}\p{N}]+/gu;

/** Most text is ASCII, and patterns over all of Unicode are several times slower to compile and to run. */
const NOT_ASCII = /[\x80-\uffff]/;
const ASCII_WORD = /[a-zA-Z\d]+/g;
const ASCII_CAMEL_CASE = /(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})/;

export function wordsOf(text: string): string[] {
  const unlinked = text.replace(LINK, " ");
  return (NOT_ASCII.test(unlinked) ? unlinked.normalize().match(WORD) : unlinked.match(ASCII_WORD)) ?? [];
}

/** None for a stop word. A word in camel case gives its parts, and itself too, as in `GitHub`. */
export function termsOfWord(word: string): string[] {
  const isAscii = !NOT_ASCII.test(word);
  if (!isAscii && UNSPACED.test(word))
    return word.split(UNSPACED).flatMap((run, place) => (place % 2 ? pairsIn(run) : termsOfWord(run)));
  const parts = word.split(isAscii ? ASCII_CAMEL_CASE : CAMEL_CASE);
  return (parts.length === 2 ? [...parts, word] : parts)
    .map((part) => (isAscii ? part.toLowerCase() : part.toLowerCase().normalize("NFKD").replace(ACCENTS, "")))
    .filter((part) => part !== "" && !STOP_WORDS.has(part))
    .map((part) => stemmer(part))
    .flatMap((stem) => ABBREVIATIONS.get(stem) ?? stem);
}

function pairsIn(run: string): string[] {
  const letters = [...run];
  return letters.length === 1 ? letters : letters.slice(1).map((letter, place) => `${letters[place]}${letter}`);
}

export function termsOf(text: string): string[] {
  return wordsOf(text).flatMap(termsOfWord);
}
