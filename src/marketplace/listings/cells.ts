// Public positions. A business's own never leaves the private tables: only the centre of its cell is published.

export interface Position {
  latitude: number;
  longitude: number;
}

const KM_PER_DEGREE = 111.195;
/** Squares of about two metres, so that no two cells share one. */
export const QUADKEY_DIGITS = 24;

/** The grid is fixed to the globe, and its cells are at least `sizeKm` across at every latitude. */
export function cellCentre({ latitude, longitude }: Position, sizeKm: number): Position {
  const centre = (degrees: number, span: number, spanKm: number): number => {
    const cells = Math.max(1, Math.floor(spanKm / sizeKm));
    const index = Math.min(cells - 1, Math.floor((degrees / span + 0.5) * cells));
    return Number((((index + 0.5) / cells - 0.5) * span).toFixed(6));
  };
  const row = centre(latitude, 180, 180 * KM_PER_DEGREE);
  return { latitude: row, longitude: centre(longitude, 360, 360 * KM_PER_DEGREE * Math.cos((row * Math.PI) / 180)) };
}

/** Each digit picks a quarter of a square of 360° by 360°: 2 for the north, plus 1 for the east. */
export function quadkey({ latitude, longitude }: Position): string {
  const bits = (degrees: number): string =>
    Math.floor((degrees / 360 + 0.5) * 2 ** QUADKEY_DIGITS)
      .toString(2)
      .padStart(QUADKEY_DIGITS, "0");
  const east = bits(longitude);
  return [...bits(latitude)].map((north, level) => 2 * Number(north) + Number(east[level])).join("");
}
