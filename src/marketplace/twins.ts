// Whether two rows spell one business. Shared with the CLI, so it uses nothing from the Workers runtime.
import { cityKey } from "./listings/terms.ts";
import { fold, isAscii, squash } from "./text.ts";

export interface Spelling {
  name: string;
  city: string;
  address?: string;
  phone?: string;
}

const SUFFIXES = ["inc", "incorporated", "ltd", "limited", "ltee", "llc", "corp", "corporation", "co", "company"];
const ABBREVIATIONS: ReadonlyMap<string, string> = new Map(
  `street:st str:st saint:st road:rd avenue:ave av:ave boulevard:blvd boul:blvd bd:blvd drive:dr crescent:cres cr:cres
  court:ct crt:ct lane:ln place:pl parkway:pkwy pky:pkwy highway:hwy trail:tr trl:tr terrace:terr ter:terr circle:cir
  square:sq chemin:ch route:rte mount:mt center:centre ctr:centre north:n south:s east:e west:w nord:n sud:s est:e ouest:w
  northeast:ne northwest:nw southeast:se southwest:sw first:1 second:2 third:3 fourth:4 fifth:5 sixth:6 seventh:7
  eighth:8 ninth:9 tenth:10`
    .split(/\s+/)
    .map((pair) => pair.split(":") as [string, string]),
);
const STREET_TYPE = /^(?:st|rd|ave|blvd|dr|cres|ct|ln|pl|pkwy|hwy|tr|terr|cir|sq|way)$/;
const DIRECTION = /^(?:[ns][ew]?|[ew])$/;
const UNIT = /(?:\b(?:unit|suite|ste|apt|bldg|building|floor|bureau)\b[\s.#]*|#\s*)([a-z]?\d+[a-z]?|[a-z])\b/g;
/** The 4 of "4-12 Mill St". */
const LEADING_UNIT = /^([a-z]?\d+[a-z]?) ?[-/] ?(?=\d)/;
const LOCAL_NUMBER_DIGITS = 7;

function wordsOf(text: string): string[] {
  return text.replace(/['.]/g, "").match(isAscii(text) ? /[a-z\d]+/gi : /[\p{L}\p{M}\p{N}]+/gu) ?? [];
}

/** Without a leading "The" or a legal suffix, and with "&" spelt out. */
function nameWords(name: string): string[] {
  const words = wordsOf(fold(name).replaceAll("&", " and "));
  const start = words[0] === "the" && words.length > 1 ? 1 : 0;
  const end = words.findLastIndex((word) => word !== "and" && !SUFFIXES.includes(word)) + 1;
  return end > start ? words.slice(start, end) : words;
}

function coreName(name: string): string {
  const words = nameWords(name).filter((word) => word !== "and");
  return words.join("") || name;
}

/** Equal for any two rows that `sameBusiness` could join, so rows need comparing only within their group. */
export function twinGroup({ name, city }: Spelling): string {
  return `${coreName(name)}|${cityKey(city)}`;
}

/** The values of `businesses.name_key` under which a twin may be stored. */
export function twinNameKeys(name: string): string[] {
  const cores = new Set([coreName(name), nameWords(name).join("")]);
  const endings = ["", ...SUFFIXES, "coltd", "coinc", "andco"];
  const keys = [...cores].flatMap((core) => endings.flatMap((ending) => [core + ending, `the${core}${ending}`]));
  return [...new Set([squash(name), ...keys])];
}

/** Each part is "" where the address does not give it. */
type Premises = Record<"street" | "type" | "direction" | "unit", string>;

function premisesOf({ address = "", city }: Spelling): Premises {
  const units: string[] = [];
  const takeUnit = (_match: string, unit: string): string => {
    units.push(unit);
    return " ";
  };
  const parts = fold(address).replace(LEADING_UNIT, takeUnit).replace(UNIT, takeUnit).split(",");
  // A whole address goes on to its city, region and postal code.
  const cityAt = parts.findIndex((part, index) => index > 0 && cityKey(part) === cityKey(city));
  const words = wordsOf(parts.slice(0, cityAt < 0 ? undefined : cityAt).join(" ")).map(
    (word) => ABBREVIATIONS.get(word) ?? word.replace(/^(\d+)(?:st|nd|rd|th)$/, "$1"),
  );
  return {
    street: words.filter((word) => !STREET_TYPE.test(word) && !DIRECTION.test(word)).join(" "),
    type: words.filter((word) => STREET_TYPE.test(word)).join(),
    direction: words.filter((word) => DIRECTION.test(word)).join(""),
    unit: units.sort().join(),
  };
}

/** Without the area code, which one row may leave out, or an extension. */
function localNumber({ phone = "" }: Spelling): string {
  const digits = (/\d[\d\s().-]{5,}/.exec(phone)?.[0] ?? "").replace(/\D/g, "");
  return digits.length >= LOCAL_NUMBER_DIGITS ? digits.slice(-LOCAL_NUMBER_DIGITS) : "";
}

const agree = (left: string, right: string): boolean => left === "" || right === "" || left === right;

/** One name at one place, however each is written. Branches at other addresses stay apart, even with one phone number. */
export function sameBusiness(left: Spelling, right: Spelling): boolean {
  if (twinGroup(left) !== twinGroup(right)) return false;
  const [here, there] = [premisesOf(left), premisesOf(right)];
  const [ours, theirs] = [localNumber(left), localNumber(right)];
  const samePhone = ours !== "" && ours === theirs;
  if (here.street === "" || there.street === "") return here.street === there.street ? agree(ours, theirs) : samePhone;
  if (here.street !== there.street || !agree(here.type, there.type) || !agree(here.direction, there.direction))
    return false;
  // A chain can have two counters in one mall.
  return here.unit === there.unit || samePhone || (agree(here.unit, there.unit) && agree(ours, theirs));
}
