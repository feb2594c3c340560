import { type Sql, sql } from "../../library.ts";
import type { Position } from "./cells.ts";

/** Whole metres by the haversine formula, or NULL where there is no position. */
export function metresFrom(from: Position, latitude: Sql = sql`l.latitude`, longitude: Sql = sql`l.longitude`): Sql {
  return sql`round(12742018 * asin(min(1, sqrt(abs(pow(sin(radians(${latitude} - ${from.latitude}) / 2), 2)
    + ${Math.cos((from.latitude * Math.PI) / 180)} * cos(radians(${latitude}))
      * pow(sin(radians(${longitude} - ${from.longitude}) / 2), 2))))))`;
}

export function shownKm(metres: number): number {
  return Math.round(metres / 100) / 10;
}

/** The greatest distance that is shown as no more than `km`, so that a radius agrees with the cards. */
export function metresWithin(km: number): number {
  return Math.floor(km * 10 + 1e-9) * 100 + 49;
}
