// Ways to reach a business that its record may not list: any phone number, address, site or handle is hidden.

const ENDINGS =
  "com|ca|net|org|biz|info|io|co|uk|us|au|nz|fr|de|eu|ly|me|ai|ee|gl|tv|page|link|app|shop|store|site|online|example|vet|auto|cars|menu|health|clinic|pizza|cafe|restaurant|xyz";
const SPELLED_AT = String.raw`(?:\s?[[(]at[\])]\s?|\s?@\s?)`;
const SPELLED_DOT = String.raw`(?:\s?[[(]dot[\])]\s?|\sdot\s)`;
const GAP = String.raw`[\s.\-\u2010\u2011\u2013\u2014/]{0,3}`;
const STREET =
  "St|Street|Rd|Road|Ave?|Avenue|Blvd|Boulevard|Dr|Drive|Way|Cres|Crescent|Crt|Ct|Court|Ln|Lane|Pl|Place|Pkwy|Pky|Parkway|Hwy|Highway|Trail|Terrace|Circle|Square";
/** "4 Wheel Drive" and "24 Hour Test Drive" are not addresses. */
const NOT_A_STREET = "(?i:(?:all|four|front|rear)[ -]|wheel|test|minute|hour|day|week|month|year|star|km|mile)";

const PATTERNS: readonly RegExp[] = [
  /(?:https?:\/\/|www\.)[^\s<>"]*[^\s<>".,;:!?)]/giu,
  new RegExp(String.raw`(?<![\w.+-])[\w.+-]{1,64}${SPELLED_AT}[a-z][\w-]*(?:(?:\.|${SPELLED_DOT})[a-z][\w-]*)+`, "gi"),
  new RegExp(String.raw`(?<![\w.+-])(?:[\w.+-]{1,64} at )?[\w-]{2,63}${SPELLED_DOT}(?:${ENDINGS})\b`, "gi"),
  new RegExp(String.raw`(?<![\p{L}\d.-])(?:[\p{L}\d-]{1,63}\.){1,5}(?:${ENDINGS})\b(?:/\S*)?`, "giu"),
  /(?<![\w@])@[a-z_][\w.]*\w/gi,
  // A comma before it may part two numbers, but not an amount's thousands.
  new RegExp(String.raw`(?<![\d$]|\b\d{1,3},)(?:\+?1${GAP})?\(?\d{3}\)?${GAP}\d{3}${GAP}\d{4}(?!\d)`, "g"),
  /\+\d[\d\s().-]{6,18}\d/g,
  /(?<![\d$.,])\(?0\d{1,4}\)?(?:[ -]\d{2,4}){2,4}(?!\d)/g,
  // A local number. "500-1500" is far more likely a range.
  /(?<![\d$.,-])[2-9]\d{2}[-.](?!\d\d00)\d{4}(?![\d-])/g,
  /(?<![\w$])(?:1[ .-])?\(?[2-9]\d{2}\)?[ .-](?:\d{3}[.-][A-Z]{4,}|[A-Z]{2,}[.-][A-Z\d-]{3,})\b|\b1-8\d\d-[A-Z\d-]{7,}/g,
  /\b[ABCEGHJ-NPRSTVXY]\d[A-Z] ?\d[A-Z]\d\b/gi,
];

const STREET_ADDRESS = new RegExp(
  String.raw`(?<![\w$.,])\d{1,6}[A-Z]?(?:-\d{1,6})?,? (?:(?!${NOT_A_STREET})(?:\p{Lu}[\p{L}'\u2019.]*|\d{1,3}(?i:st|nd|rd|th)?) ){1,3}(?i:${STREET})\b(?:\.? (?:[NS][EW]?|[EW]|North|South|East|West)\b)?`,
  "gu",
);

export type Span = [start: number, end: number];

const LOCAL_NUMBER_DIGITS = 7;
const MIN_STOCK_NUMBER_LENGTH = 5;

/** Finds a known number however it is spaced, which the general patterns cannot risk. */
export function ownNumberPatterns(phone: string): RegExp[] {
  const numbers = phone.split(/[,;|]|\s\/\s|[a-z]+/i).map((part) => part.replace(/\D/g, ""));
  return numbers
    .filter((digits) => digits.length >= LOCAL_NUMBER_DIGITS)
    .map((digits) => {
      const spaced = (part: string): string => [...part].join("[^\\p{L}\\d]{0,3}");
      const area = digits.slice(-LOCAL_NUMBER_DIGITS - 3, -LOCAL_NUMBER_DIGITS);
      return new RegExp(`(?:\\(?${spaced(area)}[^\\p{L}\\d]{0,3})?${spaced(digits.slice(-LOCAL_NUMBER_DIGITS))}`, "gu");
    });
}

export function findContacts(text: string, ownPatterns: readonly RegExp[]): Span[] {
  return [...PATTERNS, ...ownPatterns].flatMap((pattern) => spansOf(text, pattern));
}

export function findStreetAddresses(text: string): Span[] {
  return spansOf(text, STREET_ADDRESS);
}

/** Finds a VIN or a stock number, by which a search engine finds the dealer. A short one could be a year or a size. */
export function stockNumberPatterns(id: string): RegExp[] {
  const parts = id.match(/\p{L}+|\p{N}+/gu) ?? [];
  if (parts.join("").length < MIN_STOCK_NUMBER_LENGTH || !/\d/.test(id)) return [];
  return [new RegExp(`(?<![\\p{L}\\p{N}$])${parts.join("[ ./_-]?")}(?![\\p{L}\\p{N}])`, "giu")];
}

function spansOf(text: string, pattern: RegExp): Span[] {
  return [...text.matchAll(pattern)].map((match): Span => [match.index, match.index + match[0].length]);
}
