import type { Settings } from "../../library.ts";
import type { Tagger } from "../sectors/tagger.ts";

/** Raise it when a change to masking, cards or terms would publish a stored record differently. */
const RULES_REVISION = 1;

/** Names everything besides its record that a listing depends on. One of another edition is due for republishing. */
export function editionOf({ LOCATION_PRECISION_KM }: Pick<Settings, "LOCATION_PRECISION_KM">, tagger: Tagger): string {
  return `${RULES_REVISION}/${LOCATION_PRECISION_KM}/${tagger.fingerprint}`;
}
