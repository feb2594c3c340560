// The arguments that fetch_deals and fetch_profiles share, and the search that they mean.
import * as z from "zod";
import { type Runtime, ToolError } from "../../library.ts";
import { type Alternatives, type Range, type Search, SORTS } from "../listings/filter.ts";
import { findPlace } from "../listings/places.ts";
import { areAllOfEdition, type Counts, countTerms } from "../listings/search.ts";
import { taggedEdition } from "../listings/tagged-edition.ts";
import {
  attributeName,
  attributeTerm,
  cityTerm,
  type Kind,
  partitionOf,
  tagTerm,
  wordTerms,
} from "../listings/terms.ts";
import { sectorList } from "../sectors/store.ts";

const MAX_FILTERS = 10;
const MAX_QUERY_WORDS = 20;
/** Half way round the earth. */
const MAX_RADIUS_KM = 20_038;

const range = z.strictObject({ min: z.number().optional(), max: z.number().optional() });
const filterValue = z.union(
  [z.string().max(500), z.number(), z.boolean(), range],
  'must be a text, a number, true or false, or {"min":…,"max":…} with numbers',
);

export const fetchArguments = z.strictObject({
  sector_id: z.string().max(100).describe("From resolve_sector_id, such as /retail/auto."),
  location: z
    .string()
    .max(200)
    .optional()
    .describe('A city or an area: "Calgary", "Kitsilano", "Downtown, Vancouver". Leave out for everywhere.'),
  attributes: z
    .record(z.string().max(100), filterValue)
    .refine((filters) => Object.keys(filters).length <= MAX_FILTERS, `at most ${MAX_FILTERS} filters`)
    .optional()
    .describe(
      'Filters, by the names that resolve_sector_id gives: {"make":"Ford"}, or for a number {"year":{"min":2022,"max":2025}}.',
    ),
  query: z
    .string()
    .max(500)
    .optional()
    .describe(
      'A cuisine, make or trade ("sushi", "plumber"), or a few words that must all appear. Business names are hidden and never match.',
    ),
  near: z
    .strictObject({ latitude: z.number().min(-90).max(90), longitude: z.number().min(-180).max(180) })
    .optional()
    .describe("Gives each result its distance_km from this point. Add sort or radius_km to get the near ones."),
  radius_km: z
    .number()
    .positive()
    .max(MAX_RADIUS_KM)
    .optional()
    .describe("Only listings within this distance of near."),
  sort: z.enum(SORTS).optional().describe("Only deals have prices, and distance needs near."),
  limit: z.int().min(1).max(100).default(20).describe("Results in a page."),
  cursor: z
    .string()
    .max(200)
    .optional()
    .describe("The previous page's next_cursor. Keep the other arguments the same."),
});
export type FetchArguments = z.output<typeof fetchArguments>;

interface Reading {
  /** With every word taken as written. Cursors are tied to this, so they outlive changes to tags and areas. */
  asked: Search;
  search: Search;
  /** If they had to be read. */
  counts?: Counts;
}

export function sectorIdOf({ sector_id }: FetchArguments): string {
  return `/${sector_id
    .trim()
    .toLowerCase()
    .replace(/^\/+|\/+$/g, "")}`;
}

export async function readArguments(runtime: Runtime, kind: Kind, args: FetchArguments): Promise<Reading> {
  const { query = "", location = "", near, radius_km: radiusKm, sort } = args;
  if (!near && (radiusKm !== undefined || sort === "distance"))
    throw new ToolError(
      `${radiusKm === undefined ? 'sort "distance"' : "radius_km"} needs near: {"latitude":…,"longitude":…}.`,
    );
  const words = wordTerms(query);
  if (words.length > MAX_QUERY_WORDS)
    throw new ToolError(`query is limited to ${MAX_QUERY_WORDS} words, and all must match. Give the few that matter.`);
  const { exact, ranges } = attributeFilters(args);
  const sectorId = sectorIdOf(args);
  const partition = partitionOf(kind, sectorId);
  const isPlaced = location.trim() !== "";
  const written = words.concat(exact, isPlaced ? cityTerm(location) : []);
  const asked: Search = { partition, terms: written.sort(), ranges, near, radiusKm, sort };

  const finding = isPlaced ? findPlace(runtime, location) : undefined;
  const [place, sectors] = words.length > 0 ? await Promise.all([finding, sectorList(runtime)]) : [await finding];
  const wanted: Alternatives[] = [[exact], [place?.city ? [place.city] : []]];
  if (place?.areas.length) wanted.push(place.areas.map((area) => [area]));
  const meant = sectors?.tagger.readQuery(sectorId, query);
  if (!sectors || !meant?.tags.length) return { asked, search: withTerms(asked, [...wanted, [words]]) };

  const tagged = [...meant.tags.map(tagTerm), ...wordTerms(meant.rest)];
  const counts = await countTerms(runtime.db, partition, [...wanted.flat(2), ...tagged, ...words]);
  // A listing of another edition may lack the tag, and is found by its words.
  const isCurrent = areAllOfEdition(counts, taggedEdition(sectors.tagger));
  return { asked, search: withTerms(asked, [...wanted, isCurrent ? [tagged] : [tagged, words]]), counts };
}

function withTerms({ partition, ranges, near, radiusKm, sort }: Search, wanted: readonly Alternatives[]): Search {
  const terms: string[] = [];
  const choices: Alternatives[] = [];
  for (const alternatives of wanted) {
    if (alternatives.length > 1) choices.push(alternatives);
    else for (const term of alternatives[0] ?? []) terms.push(term);
  }
  return { partition, terms, ranges, near, radiusKm, sort, choices };
}

function attributeFilters({ attributes }: FetchArguments): { exact: string[]; ranges: Range[] } {
  const exact: string[] = [];
  const ranges: Range[] = [];
  if (!attributes) return { exact, ranges };
  for (const [given, value] of Object.entries(attributes)) {
    const name = attributeName(given);
    if (typeof value !== "object") exact.push(attributeTerm(name, value));
    else if ((value.min ?? Number.NEGATIVE_INFINITY) > (value.max ?? Number.POSITIVE_INFINITY))
      throw new ToolError(`attributes.${name}: min is above max.`);
    else ranges.push({ name, min: value.min, max: value.max });
  }
  return { exact, ranges: ranges.sort((a, b) => (a.name < b.name ? -1 : 1)) };
}
