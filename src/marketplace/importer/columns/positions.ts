import { type Point, readCoordinate, readPoint } from "../values/points.ts";
import { type Cell, valueIn } from "../values/text.ts";
import type { Layout } from "./layout.ts";
import type { TableProfile } from "./profile.ts";

/** About 10 cm. */
const DECIMALS = 6;
/** A file in degrees has a few slips, and a projected one has a few values near its origin. */
const MIN_SHARE_IN_DEGREES = 0.5;

export interface Position {
  latitude: number;
  longitude: number;
}

interface Source {
  columns: number[];
  read(cells: Cell[]): Point | undefined;
  isLongitudeFirst: boolean;
}

function toPosition(point: Point | undefined, isLongitudeFirst: boolean): Position | undefined {
  if (!point) return undefined;
  const [latitude, longitude] = isLongitudeFirst ? [point.second, point.first] : [point.first, point.second];
  // Geocoders write zeros for an address that they could not find.
  if (Math.abs(latitude) > 90 || Math.abs(longitude) > 180 || latitude === 0 || longitude === 0) return undefined;
  return { latitude: Number(latitude.toFixed(DECIMALS)), longitude: Number(longitude.toFixed(DECIMALS)) };
}

function sourcesOf({ columns, fields, mapped }: Layout, { profiles }: TableProfile): Source[] {
  const pointIn = (column: number): Source => ({
    columns: [column],
    read: (cells) => readPoint(valueIn(cells[column])),
    // Text has the latitude first, as maps show it. A JSON list named "coordinates" follows GeoJSON.
    isLongitudeFirst:
      /(?:lon|lng|long)\W?_?lat/i.test(columns[column] ?? "") ||
      (/coord|geom/i.test(columns[column] ?? "") && /^\[|;/.test(profiles[column]?.samples[0] ?? "")),
  });
  const pairs = (fields.get("latitude") ?? []).flatMap((latitude, at): Source[] => {
    const longitude = fields.get("longitude")?.[at];
    if (longitude === undefined) return [];
    if (longitude === latitude) return [pointIn(latitude)];
    const read = (cells: Cell[]): Point | undefined => {
      const [first, second] = [latitude, longitude].map((column) => readCoordinate(valueIn(cells[column])));
      return first === undefined || second === undefined ? undefined : { first, second };
    };
    return [{ columns: [latitude, longitude], read, isLongitudeFirst: false }];
  });
  const points = (fields.get("position") ?? []).map(pointIn);
  if (mapped.has("latitude") || mapped.has("longitude")) return mapped.has("position") ? [...pairs, ...points] : pairs;
  return mapped.has("position") ? points : [...pairs, ...points];
}

/** Reads each row's position from the columns that hold degrees, and takes the others out of the layout. */
export function positionReader(
  layout: Layout,
  profile: TableProfile,
  warn: (message: string) => void,
): (cells: Cell[]) => Position | undefined {
  const named = ({ columns }: Source): string => columns.map((column) => `"${layout.columns[column]}"`).join(" and ");
  const projected: Source[] = [];
  const sources = sourcesOf(layout, profile).flatMap((source): Source[] => {
    const points = profile.sample.flatMap((cells) => source.read(cells) ?? []).filter(({ first }) => first !== 0);
    const share = (isLongitudeFirst: boolean): number =>
      points.filter((point) => toPosition(point, point.isLongitudeFirst ?? isLongitudeFirst)).length / points.length;
    // Whole numbers are a grid's cells or a plan's metres.
    const isGrid = points.every(({ first, second }) => Number.isInteger(first) && Number.isInteger(second));
    const isBare = /^[xy]$/i.test(layout.columns[source.columns[0] ?? 0] ?? "");
    if (points.length === 0) return [source];
    if (share(source.isLongitudeFirst) > MIN_SHARE_IN_DEGREES && !(isGrid && isBare)) return [source];
    if (share(!source.isLongitudeFirst) === 1 && !isBare) {
      warn(`In ${named(source)}, latitude and longitude are read the other way round, as no latitude is past 90.`);
      return [{ ...source, isLongitudeFirst: !source.isLongitudeFirst }];
    }
    projected.push(source);
    return [];
  });
  const [first] = projected;
  if (first && sources.length === 0) {
    warn(`The values of ${named(first)} are not degrees, so positions are left out. Export the file in WGS 84.`);
  }
  const used = new Set(sources.flatMap(({ columns }) => columns));
  for (const field of ["latitude", "longitude", "position"] as const) {
    const columns = layout.fields.get(field)?.filter((column) => used.has(column));
    if (columns) layout.fields.set(field, columns);
  }

  return (cells) => {
    for (const source of sources) {
      const point = source.read(cells);
      const position = toPosition(point, point?.isLongitudeFirst ?? source.isLongitudeFirst);
      if (position) return position;
    }
    return undefined;
  };
}
