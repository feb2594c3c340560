import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readDate } from "../../../src/marketplace/importer/values/dates.ts";
import { ownSite } from "../../../src/marketplace/importer/values/links.ts";
import { readPrice } from "../../../src/marketplace/importer/values/numbers.ts";
import { readCoordinate, readPoint } from "../../../src/marketplace/importer/values/points.ts";

const check = (property, numRuns = 500) => fc.assert(property, { seed: 1, numRuns });

const moment = fc
  .integer({ min: Date.UTC(2001, 0) / 60_000, max: Date.UTC(2080, 0) / 60_000 })
  .map((minutes) => new Date(minutes * 60_000));

test("a day as Intl writes it in any of the known languages is read as that day, or not at all", () => {
  const orders = {
    "en-US": "mdy",
    "en-GB": "dmy",
    "en-CA": "ymd",
    "fr-FR": "dmy",
    "de-DE": "dmy",
    "es-ES": "dmy",
    "pt-BR": "dmy",
    "it-IT": "dmy",
    "nl-NL": "dmy",
    "ja-JP": "ymd",
  };
  const style = fc.constantFrom("short", "medium", "long", "full");
  return check(
    fc.property(moment, fc.constantFrom(...Object.keys(orders)), style, (date, locale, dateStyle) => {
      const text = date.toLocaleDateString(locale, { dateStyle, timeZone: "UTC" });
      const read = readDate(text, orders[locale])[orders[locale]];
      // Only English weekdays are known.
      if (read === undefined && dateStyle === "full" && !locale.startsWith("en")) return;
      expect(read, text).toBe(`${date.toISOString().slice(0, 10)}T23:59:59.999Z`);
    }),
  );
});

test("a time with a zone is the instant that it names", () => {
  const zone = fc.constantFrom(
    "UTC",
    "America/New_York",
    "America/Denver",
    "Asia/Kolkata",
    "Europe/Berlin",
    "Pacific/Auckland",
  );
  const names = fc.constantFrom("short", "shortOffset", "longOffset");
  return check(
    fc.property(moment, zone, names, fc.boolean(), (date, timeZone, timeZoneName, hour12) => {
      const clock = { hour: "numeric", minute: "2-digit", hourCycle: hour12 ? "h12" : "h23" };
      const text = date.toLocaleString("en-US", {
        year: "numeric",
        month: "short",
        day: "numeric",
        ...clock,
        timeZone,
        timeZoneName,
      });
      expect(readDate(text).mdy, text).toBe(date.toISOString());
    }),
  );
});

test("an ISO time is read as Date reads it, and one that Date refuses is refused", () => {
  const two = (max) => fc.nat(max).map((number) => String(number).padStart(2, "0"));
  const offset = fc.oneof(
    fc.constant("Z"),
    fc.tuple(fc.constantFrom("+", "-"), two(30), two(70)).map(([sign, hour, minute]) => `${sign}${hour}:${minute}`),
  );
  return check(
    fc.property(two(13), two(28), two(25), two(61), offset, (month, day, hour, minute, zone) => {
      const text = `2027-${month}-${day}T${hour}:${minute}:00${zone}`;
      expect(readDate(text).dmy, text).toBe(new Date(text).toJSON() ?? undefined);
    }),
  );
});

const degrees = (max) => fc.integer({ min: -max * 1e5, max: max * 1e5 }).map((steps) => steps / 1e5);

test("a point is the same in every notation", () => {
  const longitudeFirst = [
    (lat, lon) => `POINT (${lon} ${lat})`,
    (lat, lon) => `SRID=4326;POINT Z (${lon} ${lat} 12.5)`,
    (lat, lon) => `{"type": "Point", "coordinates": [${lon}, ${lat}]}`,
    (lat, lon) => `{"bbox":[1,2,3,4],"type":"Point","coordinates":[${lon},${lat},7]}`,
    (lat, lon) => `{'longitude': '${lon}', 'latitude': '${lat}'}`,
    (lat, lon) => `POLYGON ((${lon} ${lat}, ${lon} ${lat}))`,
    (lat, lon) => `{"type":"LineString","coordinates":[[${lon},${lat},0],[${lon},${lat},0]]}`,
    (lat, lon) => `{"type":"LineString","coordinates":[[${lon},${lat},5,6],[${lon},${lat},5,7]]}`,
  ];
  const latitudeFirst = [
    (lat, lon) => `${lat}, ${lon}`,
    (lat, lon) => `[${lat},${lon}]`,
    (lat, lon) => `${lat}; ${lon}`.replaceAll(".", ","),
    (lat, lon) => `1 Sample St Sampleton (${lat}, ${lon})`,
  ];
  return check(
    fc.property(degrees(90), degrees(180), fc.constantFrom(...longitudeFirst, ...latitudeFirst), (lat, lon, write) => {
      const text = write(lat.toFixed(5), lon.toFixed(5));
      const expected = longitudeFirst.includes(write)
        ? { first: lon, second: lat, isLongitudeFirst: true }
        : { first: lat, second: lon };
      expect(readPoint(text), text).toEqual(expected);
    }),
  );
});

test("degrees, minutes and seconds add up, unless a part is over 60", () =>
  check(
    fc.property(
      fc.nat(89),
      fc.nat(70),
      fc.nat(70),
      fc.constantFrom("N", "S", "E", "W"),
      (whole, minutes, seconds, side) => {
        const read = readCoordinate(`${whole}°${minutes}'${seconds}"${side}`);
        // Rounding gives 60 seconds.
        if (minutes > 60 || seconds > 60) expect(read).toBeUndefined();
        else expect(read).toBeCloseTo(("SW".includes(side) ? -1 : 1) * (whole + minutes / 60 + seconds / 3600), 9);
      },
    ),
  ));

test("any cell gives finite values or none", () => {
  const piece = fc.oneof(
    fc.string({ unit: "binary", maxLength: 2 }),
    fc.nat(99_999).map(String),
    fc.constantFrom(
      ..."-+.,:/ ()[]$k°'tz",
      "e308",
      "e999",
      "9999",
      "march",
      "pm",
      "POINT(",
      '"lat":',
      '"lon":',
      "http://",
      "%",
    ),
  );
  return check(
    fc.property(fc.array(piece, { maxLength: 8 }), (pieces) => {
      const cell = pieces.join("");
      const { first, second } = readPoint(cell) ?? {};
      const values = [
        ...Object.values(readPrice(cell)),
        ...Object.values(readDate(cell)).map(Date.parse),
        readCoordinate(cell),
        first,
        second,
      ];
      expect(
        values.filter((value) => value !== undefined && !Number.isFinite(value)),
        cell,
      ).toEqual([]);
      expect(() => ownSite(cell)).not.toThrow();
    }),
    3000,
  );
});
