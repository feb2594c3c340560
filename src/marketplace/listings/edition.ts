// An edition names everything besides its record that a listing depends on. One of another edition is due for republishing.
import type { Settings } from "../../library.ts";
import type { SectorDefinition } from "../sectors/definition.ts";
import type { SectorIndex } from "../sectors/store.ts";
import type { Tagger } from "../sectors/tagger.ts";
import { checksum } from "./checksum.ts";

/** Raise it when a change to masking, cards or terms would publish a stored record differently. */
const RULES_REVISION = 1;

export interface DefinedSectors extends SectorIndex {
  definitions: SectorDefinition[];
}

/** Starts every edition whose listings have the current tags. A search can tell that without the sectors' vocabulary. */
export function taggedEdition(tagger: Tagger): string {
  return `${RULES_REVISION}/${tagger.fingerprint}/`;
}

/** The sectors' words count, as they decide which words of a name are masked. */
export function editionOf({ LOCATION_PRECISION_KM }: Settings, { tagger, definitions }: DefinedSectors): string {
  const words = checksum(JSON.stringify(definitions.map(({ id, lists }) => [id, lists])));
  return `${taggedEdition(tagger)}${words}/${LOCATION_PRECISION_KM}`;
}
