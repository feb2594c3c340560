// An edition names everything besides its record that a listing depends on. One of another edition is due for republishing.
import type { Settings } from "../../library.ts";
import type { SectorDefinition } from "../sectors/definition.ts";
import type { SectorIndex } from "../sectors/store.ts";
import { checksum } from "./checksum.ts";
import { taggedEdition } from "./tagged-edition.ts";

export interface DefinedSectors extends SectorIndex {
  definitions: SectorDefinition[];
}

/** The sectors' words count, as they decide which words of a name are masked. */
export function editionOf({ LOCATION_PRECISION_KM }: Settings, { tagger, definitions }: DefinedSectors): string {
  const words = checksum(JSON.stringify(definitions.map(({ id, lists }) => [id, lists])));
  return `${taggedEdition(tagger)}${words}/${LOCATION_PRECISION_KM}`;
}
