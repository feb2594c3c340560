// Apart from edition.ts, as the benchmark uses it without the Workers runtime.
import type { Tagger } from "../sectors/tagger.ts";

/** Raise it when a change to masking, cards or terms would publish a stored record differently. */
const RULES_REVISION = 2;

/** Starts every edition whose listings have the current tags. A search can tell that without the sectors' vocabulary. */
export function taggedEdition(tagger: Tagger): string {
  return `${RULES_REVISION}/${tagger.fingerprint}/`;
}
