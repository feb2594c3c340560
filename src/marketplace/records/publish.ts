// The only way from the private tables to the public ones. What is indexed is the redacted card and nothing else, so
// no search can depend on anything that a caller could not read in the results.
import { anyOf, type Sql, selectRows, sql } from "../../library.ts";
import type { DealCard, ProfileCard } from "../listings/cards.ts";
import {
  type Attributes,
  attributeTerm,
  cityKey,
  cityName,
  cityTerm,
  EVERY_LISTING,
  partitionOf,
  wordTerms,
} from "../listings/terms.ts";
import { HIDDEN, Redactor } from "../privacy/redactor.ts";
import type { SectorIndex } from "../sectors/store.ts";
import type { Business, Deal } from "./records.ts";

/** A business's profile or, with `deal`, one of its deals. */
export interface Subject {
  business: Business;
  deal?: Deal;
}

interface Draft extends Subject {
  partition: string;
  redactor: Redactor;
  attributes: Attributes;
}

/** Statements that replace the subjects' listings, and remove those that are retired or expired. */
export async function publishStatements(
  db: D1Database,
  sectors: SectorIndex,
  subjects: readonly Subject[],
): Promise<Sql[]> {
  if (subjects.length === 0) return [];
  const drafts = draftAll(sectors, subjects.filter(isLive));
  const isShared = await sharedLabels(db, drafts);
  const cities = new Map(drafts.map(({ business }) => [cityKey(business.record.city), business.record.city]));
  return [
    sql`DELETE FROM listings WHERE id IN ${anyOf(subjects.map(({ business, deal }) => (deal ?? business).id))}`,
    ...drafts.map((draft) => insertListing(draft, cardOf(draft, sectors, publicAttributes(draft, isShared)))),
    ...[...cities].map(
      ([key, name]) => sql`INSERT INTO cities (key, name) VALUES (${key}, ${cityName(name)}) ON CONFLICT DO NOTHING`,
    ),
  ];
}

function isLive({ business, deal }: Subject): boolean {
  const expiresAt = deal?.record.expires_at;
  return !business.retired_at && !deal?.retired_at && (expiresAt === undefined || Date.parse(expiresAt) > Date.now());
}

function draftAll(sectors: SectorIndex, subjects: readonly Subject[]): Draft[] {
  const redactors = new Map<string, Redactor>();
  return subjects.map(({ business, deal }) => {
    const { record, former_names } = business;
    const redactor =
      redactors.get(business.id) ??
      new Redactor(
        { ...record, names: [record.name, ...record.other_names, ...former_names] },
        sectors.resolver.isTradeWord,
      );
    redactors.set(business.id, redactor);
    const partition = partitionOf(deal ? "deals" : "profiles", record.sector_id);
    return { business, deal, partition, redactor, attributes: (deal ?? business).record.attributes };
  });
}

type IsShared = (draft: Draft, name: string) => boolean;

/**
 * "Riverside" as the area of Riverside Sushi looks like a piece of its name. It is a mere label if a business that is
 * not so named has it too, in this batch or already listed.
 */
async function sharedLabels(db: D1Database, drafts: readonly Draft[]): Promise<IsShared> {
  const labelOf = ({ partition, attributes }: Draft, name: string): [string, string] => [
    partition,
    attributeTerm(name, attributes[name] ?? ""),
  ];
  const shared = new Set<string>();
  const doubtful: [string, string][] = [];
  for (const draft of drafts) {
    for (const [name, value] of Object.entries(draft.attributes)) {
      if (draft.redactor.prose(String(value)) === String(value)) shared.add(labelOf(draft, name).join(" "));
      else doubtful.push(labelOf(draft, name));
    }
  }
  if (doubtful.length > 0) {
    const listed = await selectRows<{ partition: string; term: string }>(
      db,
      // More than one, as the one might be this listing's own earlier self.
      sql`SELECT c.shelf AS "partition", c.term FROM json_each(${JSON.stringify(doubtful)}) d
        CROSS JOIN term_counts c ON c.shelf = d.value ->> 0 AND c.term = d.value ->> 1 WHERE c.listings > 1`,
    );
    for (const { partition, term } of listed) shared.add(`${partition} ${term}`);
  }
  return (draft, name) => shared.has(labelOf(draft, name).join(" "));
}

function publicAttributes(draft: Draft, isShared: IsShared): Attributes {
  const entries = Object.entries(draft.attributes).flatMap(([name, value]) => {
    const text = String(value);
    const redacted = isShared(draft, name) ? draft.redactor.label(text) : draft.redactor.prose(text);
    if (redacted === text) return [[name, value]];
    return /[\p{L}\p{N}]/u.test(redacted.replaceAll(HIDDEN, "")) ? [[name, redacted]] : [];
  });
  return Object.fromEntries(entries);
}

function cardOf(
  { business, deal, redactor }: Draft,
  sectors: SectorIndex,
  attributes: Attributes,
): DealCard | ProfileCard {
  const { city, category, description, sector_id } = business.record;
  if (deal) {
    const { title, price_cents, expires_at } = deal.record;
    const redacted = { title: redactor.prose(title), description: redactor.prose(deal.record.description ?? "") };
    return { deal_id: deal.id, ...redacted, city, price_cents, attributes, expires_at };
  }
  const isPlainCategory = category !== undefined && redactor.label(category) === category;
  return {
    profile_id: business.id,
    category: isPlainCategory ? category : (sectors.byId.get(sector_id)?.label ?? sector_id),
    city,
    description: description && redactor.prose(description),
    attributes,
  };
}

function insertListing({ partition }: Draft, card: DealCard | ProfileCard): Sql {
  const isDeal = "deal_id" in card;
  const price: Attributes = isDeal && card.price_cents !== undefined ? { price_cents: card.price_cents } : {};
  const filterable = Object.entries({ ...card.attributes, ...price });
  const text = [isDeal ? card.title : card.category, card.description, ...Object.values(card.attributes)].join(" ");
  const terms = [
    EVERY_LISTING,
    cityTerm(card.city),
    ...filterable.map(([name, value]) => attributeTerm(name, value)),
    ...wordTerms(text.replaceAll(HIDDEN, " ")),
  ];
  const numbers = Object.fromEntries(filterable.filter(([, value]) => typeof value === "number"));
  return sql`INSERT INTO listings (id, shelf, card, terms, numbers, expires_at)
    VALUES (${isDeal ? card.deal_id : card.profile_id}, ${partition}, ${JSON.stringify(card)}, ${JSON.stringify(terms)},
      ${JSON.stringify(numbers)}, ${isDeal ? card.expires_at : null})`;
}
