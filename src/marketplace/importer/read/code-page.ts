// chardet always names a page, even for a file with one accent. This decides when its answer can be trusted.
import { analyse } from "chardet";
import iconv from "iconv-lite";
import { ImportError } from "../errors.ts";

/** A cell that is not UTF-8. */
export interface Excerpt {
  line: number;
  bytes: Buffer;
}

const WESTERN = "windows-1252";
/** Letter statistics mean little unless the bytes outside ASCII are this many, or this varied. */
const ENOUGH_BYTES = 200;
const ENOUGH_DISTINCT_BYTES = 30;
const MIN_CONFIDENCE = 25;
/** The double-byte pages share their ranges, so the wrong one scores well too, and a smaller lead settles it. */
const NEARLY_SURE = { confidence: 90, lead: 20 };

/** What text in another code page looks like when it is read as Western European, and Western text does not. */
const NOT_WESTERN = new RegExp(
  [
    "[^\\p{ASCII}À-ÖØ-öø-ÿŒœŠšŽž’‘“”„–—…•€£¥¢©®™°·«»¼½¾×±²³§ºª´¿¡\\u00a0\\u00ad]",
    "[À-ÿ]{3}|(?<!\\p{L})[À-ÿ]{2}(?!\\p{L})|[^\\p{ASCII}\\u00a0]{4}",
    "\\p{Ll}[À-ÖØ-ÞŒŠŽ]|\\p{L}[£¥¢¼½¾±§¿¡]|[£¥¼½¾±³ª©®°]\\p{L}{2}|\\p{L}{2}[³ºª]",
    // Turkish and Central European letters fall on these.
    "[ðþýÐÞÝ]|[ìò]\\p{L}|[aeo]è|[èÈ][aeiouáí]|ñ(?![aeiouáéíóú])|õ(?!e)|æ(?!\\p{L})|[øØ][áí]|(?<!\\p{L})œ[^iu]",
  ].join("|"),
  "u",
);

/** The Windows page that extends each standard one, as spreadsheets write the Windows pages. */
const WINDOWS_PAGES: Record<string, string> = { "ISO-8859-1": WESTERN, "ISO-8859-9": "windows-1254" };
const USUAL_PAGES = [WESTERN, "windows-1250", "windows-1251", "macintosh", "cp850"];
const OTHER_PAGES = ["windows-1254", "shift_jis", "gbk", "big5", "cp949"];

function isClearLead(sample: Buffer, best: number, rival: number): boolean {
  const telling = sample.filter((byte) => byte > 0x7f);
  if (telling.length < ENOUGH_BYTES && new Set(telling).size < ENOUGH_DISTINCT_BYTES) return false;
  return (
    best >= Math.max(MIN_CONFIDENCE, 2 * rival) || best >= Math.max(NEARLY_SURE.confidence, rival + NEARLY_SURE.lead)
  );
}

export function chooseCodePage(first: Excerpt, excerpts: Excerpt[], warn: (message: string) => void): string {
  const odd = excerpts.filter(({ bytes }) => NOT_WESTERN.test(iconv.decode(bytes, WESTERN)));
  const sample = Buffer.concat(excerpts.flatMap(({ bytes }) => [bytes, Buffer.from(" ")]));
  const guesses = analyse(sample)
    .map(({ name, confidence }) => ({ page: WINDOWS_PAGES[name] ?? name.toLowerCase(), confidence }))
    .filter(({ page }) => !page.startsWith("utf") && iconv.encodingExists(page))
    .map((guess) => ({ ...guess, text: iconv.decode(sample, guess.page) }))
    .filter(({ text }) => !/[\ufffd\x80-\x9f]/.test(text));

  const [best] = guesses;
  const rival = guesses.find(({ text }) => text !== best?.text);
  const clearWinner = best !== undefined && isClearLead(sample, best.confidence, rival?.confidence ?? 0);
  // A long Western file has a foreign name or a slip here and there.
  const looksWestern = odd.length <= excerpts.length / 20;
  const page = looksWestern ? WESTERN : clearWinner ? best.page : undefined;

  const { line, bytes } = odd[0] ?? first;
  const readAs = (name: string): string => iconv.decode(bytes, name).trim().slice(0, 40);
  if (page) {
    warn(`The file is read as ${page}, so line ${line} has "${readAs(page)}". If that is wrong, pass --encoding.`);
    return page;
  }
  const readable = OTHER_PAGES.filter((name) => !/[\ufffd\p{Co}\uff61-\uff9f]/u.test(iconv.decode(sample, name)));
  const choices = [...new Set([...guesses.slice(0, 2).map((guess) => guess.page), ...USUAL_PAGES, ...readable])];
  throw new ImportError(
    `Line ${line} is not UTF-8, and its code page is uncertain. Save the file as UTF-8, or pass the one that reads ` +
      `right: ${choices.map((name) => `--encoding ${name} ("${readAs(name)}")`).join(", ")}, or another.`,
  );
}
