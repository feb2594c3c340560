import { readNumber } from "./numbers.ts";

/** Two coordinates as a cell gives them, in any unit. */
export interface Point {
  first: number;
  second: number;
  /** Whether the notation itself puts the longitude first, as GeoJSON and WKT do. */
  isLongitudeFirst?: boolean;
}

const NUMBER = String.raw`[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?`;
/** GeoJSON opens each vertex with a bracket, and WKT parts them with commas. A height and a measure may follow. */
const JSON_VERTEX = new RegExp(String.raw`[[(]\s*(${NUMBER})\s*,\s*(${NUMBER})(?=[\s,\])])`, "g");
const WKT_VERTEX = new RegExp(String.raw`[[(,]\s*(${NUMBER})[\s,]+(${NUMBER})(?=[\s,\])])`, "g");
const COORDINATES = /["']coordinates["']\s*:([^{}"']*)/gi;
const GEOMETRY = /^(?:SRID=\d+;)?(?:MULTI)?(?:POINT|POLYGON|LINESTRING)\b|["']coordinates["']\s*:/i;
const keyed = (key: string): RegExp => new RegExp(String.raw`["'](?:${key})["']\s*:\s*["']?(${NUMBER})`, "i");
const [LATITUDE_KEY, LONGITUDE_KEY] = [keyed("lat|latitude"), keyed("lon|lng|long|longitude")];
const DECIMAL = String.raw`[-+]?\d+\.\d+`;
const PAIRS = [
  new RegExp(String.raw`^[[(]?\s*(${DECIMAL})\s*[,; ]\s*(${DECIMAL})\s*[\])]?$`),
  /^([-+]?\d+,\d+)(?:\s*;\s*|,? )([-+]?\d+,\d+)$/,
  // Socrata puts the point under the address.
  new RegExp(String.raw`\((${DECIMAL}), ?(${DECIMAL})\)$`),
];
const DEGREES = /^([-+]?\d+(?:[.,]\d+)?)(?:[°º] ?(?:(\d+(?:[.,]\d+)?)['′] ?(?:(\d+(?:[.,]\d+)?)["″])?)?)? ?([NSEW])?$/;

const toNumber = (text = "0"): number => Number(text.replace(",", "."));

/** 49.25, 49,25 or 49°15'N. Nobody groups the digits of a coordinate, so a comma is always the decimal mark. */
export function readCoordinate(text: string): number | undefined {
  const [, degrees, minutes, seconds, hemisphere = ""] = DEGREES.exec(text.replace("−", "-")) ?? [];
  if (degrees === undefined) return readNumber(text)[text.normalize("NFKC").includes(".") ? "point" : "comma"];
  // Rounding can give 60 of either.
  if (toNumber(minutes) > 60 || toNumber(seconds) > 60) return undefined;
  const size = Math.abs(toNumber(degrees)) + toNumber(minutes) / 60 + toNumber(seconds) / 3600;
  return degrees.startsWith("-") || /[SW]/.test(hemisphere) ? -size : size;
}

/** "49.25, -123.1", a GeoJSON geometry, WKT, or an object with a latitude and a longitude. A shape gives its middle. */
export function readPoint(text: string): Point | undefined {
  const [latitude, longitude] = [LATITUDE_KEY.exec(text)?.[1], LONGITUDE_KEY.exec(text)?.[1]];
  if (latitude && longitude) return { first: Number(longitude), second: Number(latitude), isLongitudeFirst: true };
  if (GEOMETRY.test(text)) {
    // A bounding box or a property may hold numbers too.
    const lists = [...text.matchAll(COORDINATES)].map(([, list]) => list).join();
    const vertices = [...(lists.trim() ? lists.matchAll(JSON_VERTEX) : text.matchAll(WKT_VERTEX))];
    const middle = (axis: number): number => {
      const values = vertices.map((vertex) => Number(vertex[axis])).sort((a, b) => a - b);
      return ((values[0] ?? 0) + (values.at(-1) ?? 0)) / 2;
    };
    return vertices.length > 0 ? { first: middle(1), second: middle(2), isLongitudeFirst: true } : undefined;
  }
  const [, first, second] = PAIRS.map((pattern) => pattern.exec(text)).find(Boolean) ?? [];
  return first && second ? { first: toNumber(first), second: toNumber(second) } : undefined;
}
