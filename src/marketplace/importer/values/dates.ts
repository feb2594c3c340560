// Not chrono-node or any-date-parser: both supply a missing year and pass 25:00, and a wrong expiry is worse than none.
import { fold } from "../../text.ts";
import type { DateOrder } from "../options.ts";
import type { Readings } from "./convention.ts";
import { type Cell, valueIn } from "./text.ts";

/** Each reading is an ISO 8601 time in UTC. */
export type DateReadings = Readings<DateOrder, string>;

const DAY_MS = 86_400_000;
const SERIAL_ZERO_MS = Date.UTC(1899, 11, 30);
const LANGUAGES = ["en", "fr", "es", "de", "pt", "it", "nl"];
const ZONE_HOURS: Record<string, number> = { est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 };
const TIME =
  /(?:t|,? (?:at )?)(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?|(?= ?[ap]\.?m))(?: ?([ap])\.?m\.?)? ?(?:z|utc|gmt|([ecmp][sd]t))? ?(?:([+-])(\d\d?):?(\d\d)?)?$/;
const NO_EXPIRY =
  /^(?:never|no expiry|no expiration|no end(?: date)?|ongoing|open|while (?:stocks?|supplies) lasts?)$/i;

let monthNames: string[][] | undefined;

/** The month that a name or an abbreviation stands for, if only one. */
function monthOf(word: string): number | undefined {
  monthNames ??= Array.from({ length: 12 }, (_, month) =>
    LANGUAGES.map((language) =>
      fold(new Date(Date.UTC(2000, month)).toLocaleString(language, { month: "long", timeZone: "UTC" })),
    ),
  );
  const months = monthNames.flatMap((names, at) => (names.some((name) => name.startsWith(word)) ? [at + 1] : []));
  return word.length >= 3 && months.length === 1 ? months[0] : undefined;
}

/** A spreadsheet's day count as a date, with its time of day if it has one. */
export function serialToIso(serial: number): string | undefined {
  if (!(serial >= 1 && serial < 2_958_466)) return undefined;
  const iso = new Date(SERIAL_ZERO_MS + Math.round((serial * DAY_MS) / 1000) * 1000).toISOString();
  return iso.slice(0, 19).replace("T00:00:00", "");
}

/** Whether an expiry cell says that there is no expiry. */
export const saysNoExpiry = (text: string): boolean => NO_EXPIRY.test(text);

/**
 * Reads a date as people type it. One with no time means the end of that day, and one with no zone is in UTC.
 * Year-first with two digits (27/03/04) is rare enough to be read only when `order` asks for it.
 */
export function readDate(cell: Cell | undefined, order?: DateOrder): DateReadings {
  const text = spellOutNumber(fold(valueIn(cell)));
  const time = TIME.exec(text);
  const sinceMidnight = time ? millisecondsOf(time) : DAY_MS - 1;
  const readings: DateReadings = {};
  if (sinceMidnight === undefined) return readings;
  for (const style of order ? [order] : (["dmy", "mdy"] as const)) {
    const day = dayOf(text.slice(0, time?.index), style);
    if (day !== undefined) readings[style] = new Date(day + sinceMidnight).toISOString();
  }
  return readings;
}

/** 20270304, a spreadsheet's day count, or Unix time. Their ranges do not overlap in any year that matters. */
function spellOutNumber(text: string): string {
  if (/^(19|20)\d{6}$/.test(text)) return `${text.slice(0, 4)}-${text.slice(4, 6)}-${text.slice(6)}`;
  if (/^[3-7]\d{4}([.,]\d+)?$/.test(text)) return serialToIso(Number(text.replace(",", ".")))?.toLowerCase() ?? text;
  if (!/^\d{10}(\.\d+)?$|^\d{13}$/.test(text)) return text;
  return new Date(Number(text) * (/^\d{13}$/.test(text) ? 1 : 1000)).toISOString().toLowerCase();
}

function millisecondsOf(time: RegExpExecArray): number | undefined {
  const [whole, hour, minute = 0, second = 0, fraction = 0, half, zone = "", sign, zoneHour = 0, zoneMinute = 0] = time;
  if (Number(hour) > (half ? 12 : 24) || Number(minute) > 59 || Number(second) > 59) return undefined;
  if (Number(zoneHour) > 23 || Number(zoneMinute) > 59) return undefined;
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const local = ((hours * 60 + Number(minute)) * 60 + Number(`${second}.${fraction}`)) * 1000;
  // 24:00 is the end of a day, and 24:30 is no time.
  if (local > DAY_MS) return undefined;
  // Databases and spreadsheets write a plain date as midnight with no zone.
  if (local === 0 && !sign && !/(z|[sd]t|utc|gmt)$/.test(whole)) return DAY_MS - 1;
  const offset = (Number(zoneHour) * 60 + Number(zoneMinute)) * (sign === "-" ? -1 : 1) + (ZONE_HOURS[zone] ?? 0) * 60;
  return Math.round(local) - offset * 60_000;
}

function dayOf(text: string, order: DateOrder): number | undefined {
  const parts = text
    .replace(/^(?:(?:until|through|ends|expires) )?(?:(?:the )?end of (?=\p{L}))?/u, "")
    .replace(/^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b/, "")
    .replace(/(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|the)\b|[年月日]/g, " ")
    .match(/\d+|[^\d\s,./\-–']+/g);
  const numbers = parts?.filter((part) => /\d/.test(part)) ?? [];
  const [word, ...otherWords] = parts?.filter((part) => !/\d/.test(part)) ?? [];
  const [a = "", b = "", c = ""] = numbers;
  if (word === undefined) {
    if (numbers.length === 2) return a.length === 4 ? endOfMonth(a, Number(b)) : endOfMonth(b, Number(a));
    if (numbers.length !== 3) return undefined;
    if (a.length === 4 || order === "ymd") return calendarDay(a, Number(b), c);
    return order === "dmy" ? calendarDay(c, Number(b), a) : calendarDay(c, Number(a), b);
  }
  const month = monthOf(word);
  if (!month || otherWords.length > 0) return undefined;
  if (numbers.length === 1) return endOfMonth(a, month);
  if (numbers.length !== 2) return undefined;
  return a.length === 4 ? calendarDay(a, month, b) : calendarDay(b, month, a);
}

function endOfMonth(year: string, month: number): number | undefined {
  return year.length === 4 && calendarDay(year, month, "1") !== undefined
    ? Date.UTC(Number(year), month, 0)
    : undefined;
}

function calendarDay(year: string, month: number, day: string): number | undefined {
  if (!/^(\d\d|(19|[2-8]\d)\d\d|9999)$/.test(year) || day.length > 2) return undefined;
  const date = new Date(Date.UTC(Number(year.padStart(4, "20")), month - 1, Number(day)));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === Number(day) ? date.getTime() : undefined;
}
