// What a search's `location` names.
import { anyOf, MemoryCache, type Runtime, selectRows, sql } from "../../library.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { squash } from "../text.ts";
import { cityKey, cityTerm, isRegionCode } from "./terms.ts";

export interface Place {
  /** Absent for an area whose name several cities have. */
  city?: string;
  /** A listing must have one of these terms, if there are any. */
  areas: string[];
}

interface Candidate {
  /** NULL for the city itself. */
  term: string | null;
  key: string;
  name: string;
  city_key: string;
}

const MAX_NAME_WORDS = 12;
/** Each short word doubles the keys to look up. */
const MAX_SHORT_WORDS = 6;

const cached = new MemoryCache<Place>(2000);

/** A hidden area is answered just as one that does not exist. */
export function findPlace(runtime: Runtime, location: string): Promise<Place> {
  return cached.getOrLoad(runtime, location, { seconds: 3600, tags: [LISTINGS_TAG] }, () =>
    loadPlace(runtime.db, location),
  );
}

async function loadPlace(db: D1Database, location: string): Promise<Place> {
  const words = location.match(/[^\s,]+,?/g) ?? [];
  const readings = readingsOf(words);
  const keys = [...readings.keys(), ...keysWithoutCodes(location)];
  const found = await selectRows<Candidate>(
    db,
    sql`SELECT NULL AS term, key, name, key AS city_key FROM cities WHERE key = ${cityKey(location)}
      UNION ALL SELECT term, key, name, city_key FROM areas WHERE key IN ${anyOf(keys)}`,
  );
  const named = (isRest: (rest: string, area: Candidate) => boolean): Candidate[] =>
    found.filter((area) => {
      const rests = [readings.get(area.key), readings.get(squash(area.name))];
      return area.term !== null && rests.some((rest) => rest !== undefined && isRest(rest, area));
    });
  const inCity = named((rest, area) => rest !== "" && cityKey(rest) === area.city_key);
  // A city comes before another city's area of the same name, as Victoria does.
  const alone = found.some(({ term }) => term === null) ? [] : named((rest) => rest === "" || isRegionCode(rest));
  const areas = inCity.length > 0 ? inCity : alone;
  const [city, ...otherCities] = new Set(areas.map(({ city_key }) => city_key));
  if (city === undefined) return { city: cityTerm(location), areas: [] };
  return {
    city: otherCities.length === 0 ? cityTerm(city) : undefined,
    areas: areas.flatMap(({ term }) => term ?? []),
  };
}

/** For each way to read the first words as an area, its key and the words that follow. */
function readingsOf(words: readonly string[]): Map<string, string> {
  return new Map(
    words
      .slice(0, MAX_NAME_WORDS)
      .map((_, last) => [squash(words.slice(0, last + 1).join("")), words.slice(last + 1).join(" ")]),
  );
}

/** An area's key leaves out brackets and codes in capitals. A caller may change the case, so any short word may be a code. */
function keysWithoutCodes(location: string): Set<string> {
  const words = location.replace(/\(.*?\)/g, " ").match(/\S+/g) ?? [];
  const keys = new Set<string>();
  let starts = [""];
  for (const word of words.slice(0, MAX_NAME_WORDS)) {
    const longer = starts.map((start) => start + squash(word));
    for (const key of longer) keys.add(key);
    const mayBeCode = /^\p{L}{2,4},?$/u.test(word) && starts.length < 2 ** MAX_SHORT_WORDS;
    starts = mayBeCode ? [...longer, ...starts] : longer;
  }
  return keys;
}
