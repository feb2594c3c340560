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
  city_key: string;
}

const MAX_NAME_WORDS = 12;

const cached = new MemoryCache<Place>(2000);

/** A hidden area is answered just as one that does not exist. */
export function findPlace(runtime: Runtime, location: string): Promise<Place> {
  return cached.getOrLoad(runtime, location, { seconds: 3600, tags: [LISTINGS_TAG] }, () =>
    loadPlace(runtime.db, location),
  );
}

async function loadPlace(db: D1Database, location: string): Promise<Place> {
  const words = location.match(/[^\s,]+,?/g) ?? [];
  /** For each way to read the first words as an area, the words that follow. */
  const readings = new Map(
    words
      .slice(0, MAX_NAME_WORDS)
      .map((_, last) => [squash(words.slice(0, last + 1).join("")), words.slice(last + 1).join(" ")]),
  );
  const found = await selectRows<Candidate>(
    db,
    sql`SELECT NULL AS term, key, key AS city_key FROM cities WHERE key = ${cityKey(location)}
      UNION ALL SELECT term, key, city_key FROM areas WHERE key IN ${anyOf([...readings.keys()])}`,
  );
  const areas = found.filter(({ term }) => term !== null);
  const after = ({ key }: Candidate): string => readings.get(key) ?? "";
  const inCity = areas.filter((area) => after(area) !== "" && cityKey(after(area)) === area.city_key);
  // A city comes before another city's area of the same name, as Victoria does.
  const alone = areas.length < found.length ? [] : areas.filter((area) => !after(area) || isRegionCode(after(area)));
  const [first, ...others] = inCity.length > 0 ? inCity : alone;
  if (!first) return { city: cityTerm(location), areas: [] };
  return {
    city: others.length === 0 ? cityTerm(first.city_key) : undefined,
    areas: [first, ...others].flatMap(({ term }) => term ?? []),
  };
}
