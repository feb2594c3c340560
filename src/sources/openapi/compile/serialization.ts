import { type Encoding, STYLES, type Style } from "../../http/encoding.ts";
import type { Parameter, Serialization } from "./document.ts";

const DELIMITED: Style[] = ["spaceDelimited", "pipeDelimited", "tabDelimited"];
const STYLES_BY_PLACE: Record<Parameter["in"], Style[]> = {
  path: ["simple", "label", "matrix", ...DELIMITED],
  query: ["form", "deepObject", ...DELIMITED],
  header: ["simple", ...DELIMITED],
  cookie: ["form"],
};
const COLLECTION_FORMATS: Record<string, Style> = {
  ssv: "spaceDelimited",
  pipes: "pipeDelimited",
  tsv: "tabDelimited",
};

/** The specification's defaults are left out of the record. */
export function encodingOf(name: string, place: Parameter["in"], declared: Serialization): Encoding {
  const { "x-collectionFormat": format, allowReserved } = declared;
  const allowed = STYLES_BY_PLACE[place];
  const wanted = (format && COLLECTION_FORMATS[format]) || declared.style;
  const explode = format ? format === "multi" : declared.explode;
  const known = STYLES.find((style) => style === wanted);
  // Either word for "with commas" is often written where only the other is allowed.
  const isMisplaced = (known === "simple" || known === "form") && !allowed.includes(known);
  if (wanted && !isMisplaced && !(known && allowed.includes(known))) {
    throw new Error(`${name} has the ${wanted} style, which is not defined in a ${place}`);
  }
  return {
    style: isMisplaced ? undefined : known,
    explode: isMisplaced && known === "simple" ? (explode ?? false) : explode,
    allow_reserved: (place === "query" && allowReserved) || undefined,
  };
}
