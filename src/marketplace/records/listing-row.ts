// A card as the public tables hold it, with the terms that find and order it.
import { type Sql, sql } from "../../library.ts";
import type { DealCard, ProfileCard } from "../listings/cards.ts";
import { type Position, quadkey } from "../listings/cells.ts";
import {
  type Attributes,
  areaSuffix,
  attributeTerm,
  cellFacet,
  cityTerm,
  EVERY_LISTING,
  editionTerm,
  isFacet,
  partitionOf,
  positionPrefix,
  priceDigits,
  pricePrefix,
  tagTerm,
  wordTerms,
} from "../listings/terms.ts";
import { HIDDEN } from "../privacy/redactor.ts";
import type { Tagger } from "../sectors/tagger.ts";

export interface Listing {
  sectorId: string;
  card: DealCard | ProfileCard;
  /** Its area's term. */
  area?: string;
  /** The centre of its cell. */
  cell?: Position;
}

export function upsertListing(
  { sectorId, card, area, cell }: Listing,
  tagger: Tagger,
  edition: string,
  onlyIf: Sql,
): Sql {
  const isDeal = "deal_id" in card;
  const cents = isDeal ? card.price_cents : undefined;
  const price: Attributes = cents === undefined ? {} : { price_cents: cents };
  const filterable = Object.entries({ ...card.attributes, ...price });
  const texts = [isDeal ? card.title : card.category, card.description ?? "", ...Object.values(card.attributes)];
  const text = texts.join("; ").replaceAll(HIDDEN, ";");
  // A query that means a tag looks only for the tag, so whatever mentions it needs its term, on the card or not.
  const tags = new Set([...(card.tags ?? []), ...tagger.readQuery(sectorId, text).tags].map(tagTerm));
  const found = [
    EVERY_LISTING,
    cityTerm(card.city),
    ...(area ? [area] : []),
    ...tags,
    ...filterable.map(([name, value]) => attributeTerm(name, value)),
    ...wordTerms(text),
  ];
  const terms = [...found, ...orderTerms(found, cents, cell, area), editionTerm(edition)];
  const numbers = Object.fromEntries(filterable.filter(([, value]) => typeof value === "number"));
  return sql`INSERT INTO listings (id, shelf, card, terms, numbers, expires_at, area, latitude, longitude, edition)
    SELECT ${isDeal ? card.deal_id : card.profile_id}, ${partitionOf(isDeal ? "deals" : "profiles", sectorId)},
      ${JSON.stringify(card)}, ${JSON.stringify(terms)}, ${JSON.stringify(numbers)}, ${isDeal ? card.expires_at : null},
      ${area}, ${cell?.latitude}, ${cell?.longitude}, ${edition} WHERE ${onlyIf}
    ON CONFLICT (id) DO UPDATE SET shelf = excluded.shelf, card = excluded.card, terms = excluded.terms,
      numbers = excluded.numbers, expires_at = excluded.expires_at, area = excluded.area, latitude = excluded.latitude,
      longitude = excluded.longitude, edition = excluded.edition`;
}

function orderTerms(found: readonly string[], cents?: number, cell?: Position, area?: string): string[] {
  const key = cell && quadkey(cell);
  const facets = found.filter(isFacet);
  const priced = [...facets, ...(key ? [cellFacet(key)] : [])];
  return [
    ...(key ? facets.map((facet) => positionPrefix(facet) + key + areaSuffix(area)) : []),
    ...(cents === undefined ? [] : priced.map((facet) => pricePrefix(facet) + priceDigits(cents))),
  ];
}
