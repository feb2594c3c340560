// The only way from the private tables to the public ones. What is indexed is the redacted card and the centre of its
// cell, so no search can depend on anything more than a caller may know.

import { anyOf, type Runtime, type Sql, selectRows, sql } from "../../library.ts";
import type { DealCard, ProfileCard } from "../listings/cards.ts";
import { cellCentre } from "../listings/cells.ts";
import { type DefinedSectors, editionOf } from "../listings/edition.ts";
import { type Attributes, areaKey, areaTerm, attributeName, attributeTerm, partitionOf } from "../listings/terms.ts";
import type { Product } from "../privacy/product.ts";
import { HIDDEN, type Offer, Redactor } from "../privacy/redactor.ts";
import type { SectorIndex } from "../sectors/store.ts";
import { squash } from "../text.ts";
import { countStatement, enterPlacesStatements, leaveAreasStatement, uncountStatements } from "./index-upkeep.ts";
import { type Listing, upsertListing } from "./listing-row.ts";
import { type Business, contactKinds, type Deal, isClosed } from "./records.ts";

/** A business's profile or, with `deal`, one of its deals. */
export interface Subject {
  business: Business;
  deal?: Deal;
}

interface Draft extends Subject {
  partition: string;
  redactor: Redactor;
  offer?: Offer;
  attributes: Attributes;
}

const VEHICLES = "/retail/auto";
const MODEL_COLUMNS = ["model", "model_name", "trim", "series"];
const MAKE_COLUMNS = ["make", "brand"];

const idOf = ({ business, deal }: Subject): string => (deal ?? business).id;

/**
 * Statements that write the subjects' listings, and remove those that are retired, closed or expired. With `onlyStale`,
 * a listing that another request has meanwhile written or removed is left as it is.
 */
export async function publishStatements(
  { db, settings }: Runtime,
  sectors: DefinedSectors,
  subjects: readonly Subject[],
  onlyStale = false,
): Promise<Sql[]> {
  if (subjects.length === 0) return [];
  const edition = editionOf(settings, sectors);
  const drafts = draftAll(sectors, subjects.filter(isLive));
  const isShared = await sharedLabels(db, drafts);
  const ids = drafts.map(idOf);
  const mayWrite = (id: Sql | string): Sql =>
    onlyStale ? sql`EXISTS (SELECT 1 FROM listings s WHERE s.id = ${id} AND s.edition IS NOT ${edition})` : sql`true`;
  const write = (draft: Draft): Sql => {
    const card = cardOf(draft, sectors, publicAttributes(draft, isShared));
    const listing = placed(draft.business, card, settings.LOCATION_PRECISION_KM);
    return upsertListing(listing, sectors.tagger, edition, mayWrite(idOf(draft)));
  };
  const gone = subjects.filter((subject) => !isLive(subject)).map(idOf);
  return [
    leaveAreasStatement(sectors, subjects.filter(({ deal }) => !deal).map(idOf)),
    sql`DELETE FROM listings WHERE id IN ${anyOf(gone)} AND ${mayWrite(sql`listings.id`)}`,
    ...uncountStatements(ids),
    ...drafts.map(write),
    countStatement(ids),
    ...enterPlacesStatements(
      sectors,
      drafts.map(({ business }) => business),
    ),
  ];
}

function isLive({ business, deal }: Subject): boolean {
  const expiresAt = deal?.record.expires_at;
  const isCurrent = expiresAt === undefined || Date.parse(expiresAt) > Date.now();
  return !business.retired_at && !deal?.retired_at && isCurrent && !isClosed(business.record);
}

function placed({ record }: Business, card: DealCard | ProfileCard, precisionKm: number): Listing {
  const { sector_id, city, area, latitude, longitude } = record;
  return {
    sectorId: sector_id,
    card,
    area: area && areaKey(area) ? areaTerm(city, area) : undefined,
    cell:
      latitude === undefined || longitude === undefined ? undefined : cellCentre({ latitude, longitude }, precisionKm),
  };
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
    return {
      business,
      deal,
      partition: partitionOf(deal ? "deals" : "profiles", record.sector_id),
      redactor,
      offer: deal && { product: productOf(deal, sectors), stockNumber: deal.record.id },
      attributes: (deal ?? business).record.attributes,
    };
  });
}

/** The values of a deal's columns with these names, public or not. */
function valuesOf({ record }: Deal, names: readonly string[]): string[] {
  return [...Object.entries(record.attributes), ...Object.entries(record.private)]
    .filter(([name]) => names.includes(attributeName(name)))
    .map(([, value]) => String(value));
}

function productOf(deal: Deal, { tagger }: SectorIndex): Product {
  const makes = valuesOf(deal, MAKE_COLUMNS).map(squash);
  const isMake = (words: string): boolean => {
    const { tags, rest } = tagger.readQuery(VEHICLES, words);
    return makes.includes(squash(words)) || (tags.length === 1 && rest === "");
  };
  return { names: valuesOf(deal, MODEL_COLUMNS), isMake };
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
      if (draft.redactor.prose(String(value), draft.offer) === String(value))
        shared.add(labelOf(draft, name).join(" "));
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
    const redacted = isShared(draft, name)
      ? draft.redactor.label(text, draft.offer)
      : draft.redactor.prose(text, draft.offer);
    if (redacted === text) return [[name, value]];
    return /[\p{L}\p{N}]/u.test(redacted.replaceAll(HIDDEN, "")) ? [[name, redacted]] : [];
  });
  return Object.fromEntries(entries);
}

function cardOf(draft: Draft, { byId, tagger }: SectorIndex, attributes: Attributes): DealCard | ProfileCard {
  const { business, deal, redactor, offer } = draft;
  const { city, category, description, sector_id } = business.record;
  const contact = contactKinds(business.record);
  if (deal) {
    const { price_cents, expires_at } = deal.record;
    const title = redactor.prose(deal.record.title, offer && { ...offer, isTitle: true });
    const text = redactor.prose(deal.record.description ?? "", offer);
    const makes = valuesOf(deal, MAKE_COLUMNS);
    // From the redacted text, where the dealer's own name no longer suggests a make.
    const own = tagger.tagsOf({ sector_id, category: [...makes, title].join("; "), description: text });
    const tags = own.length > 0 || makes.length > 0 ? own : tagger.tagsOf(business.record);
    return { deal_id: deal.id, title, description: text, city, price_cents, attributes, expires_at, tags, contact };
  }
  const isPlainCategory = category !== undefined && redactor.label(category) === category;
  return {
    profile_id: business.id,
    category: isPlainCategory ? category : (byId.get(sector_id)?.label ?? sector_id),
    city,
    description: description && redactor.prose(description),
    attributes,
    tags: tagger.tagsOf(business.record),
    contact,
  };
}
