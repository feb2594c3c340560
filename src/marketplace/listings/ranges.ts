// Each value of a number has a term, so a range is the terms of the values in it, where those can be listed cheaply.
import { plannedOnce, selectRows, sql } from "../../library.ts";
import type { Range } from "./filter.ts";
import { attributeTerm } from "./terms.ts";

/** A range with more values than this to look through is tested listing by listing. */
const MAX_VALUES = 100;

/** Terms of which every result has at least one. */
export interface Cover {
  terms: string[];
  listings: number;
  /** The number whose range they are, if so. */
  range?: string;
}

/** Terms sort as text, which agrees with the numbers only between bounds that have as many digits. */
function textBounds({ min = 0, max = 0 }: Range): [string, string] {
  const [first, last] = [String(Math.floor(min)), String(Math.floor(max))];
  const isOrdered =
    min >= 1 && max >= 1 && Math.max(min, max) < Number.MAX_SAFE_INTEGER && first.length === last.length;
  // A number's text is ASCII, all of which sorts before "~".
  return isOrdered ? [first, `${last}~`] : ["", "~"];
}

export async function coverOfRange(db: D1Database, partition: string, range: Range): Promise<Cover | undefined> {
  const { name, min = Number.NEGATIVE_INFINITY, max = Number.POSITIVE_INFINITY } = range;
  const prefix = attributeTerm(name, "");
  const [first, last] = textBounds(range);
  const values = await selectRows<{ term: string; listings: number }>(
    db,
    plannedOnce(sql`SELECT term, listings FROM term_counts
      WHERE shelf = ${partition} AND term BETWEEN ${prefix + first} AND ${prefix + last} LIMIT ${MAX_VALUES + 1}`),
  );
  if (values.length > MAX_VALUES) return undefined;
  const within = values.filter(({ term }) => {
    const value = Number(term.slice(prefix.length));
    return min <= value && value <= max;
  });
  const listings = within.reduce((sum, value) => sum + value.listings, 0);
  return { terms: within.map(({ term }) => term), listings, range: name };
}
