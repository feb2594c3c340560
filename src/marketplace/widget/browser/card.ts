import type { DealCard, ProfileCard } from "../../listings/cards.ts";
import { el, formatAmount, host } from "./host.ts";
import { matchControl } from "./match.ts";

export type Listing = DealCard | ProfileCard;

export function card(listing: Listing): HTMLElement {
  const isDeal = "deal_id" in listing;
  const title = isDeal ? listing.title : listing.category;
  const { price_cents: price, expires_at: expiry }: Partial<DealCard> = isDeal ? listing : {};
  const ends = expiry && `Ends ${new Date(expiry).toLocaleDateString("en", { dateStyle: "medium", timeZone: "UTC" })}`;
  const { area, city, distance_km: km, contact } = listing;
  const facts = [
    area ? `${area}, ${city}` : city,
    km !== undefined && `About ${km < 10 ? km : Math.round(km)} km`,
    ends,
  ];
  const tags = (listing.tags ?? []).map((tag) => el("li", { className: "tag" }, tag));
  const attributes = Object.entries(listing.attributes).map(([name, value]) =>
    el(
      "li",
      {},
      el("span", { className: "muted" }, `${name.replaceAll("_", " ")} `),
      typeof value === "boolean" ? (value ? "yes" : "no") : String(value),
    ),
  );
  return el(
    "li",
    { className: "card" },
    el("div", {}, el("h2", {}, title), el("p", { className: "muted" }, facts.filter(Boolean).join(" · "))),
    price !== undefined &&
      el("p", { className: "price" }, formatAmount(Math.round(price * host.data.priceScale)).replace(/\.0+$/, "")),
    listing.description && el("p", {}, listing.description),
    tags.length + attributes.length > 0 && el("ul", { className: "tags" }, ...tags, ...attributes),
    contact && el("p", { className: "muted contact" }, describeContact(contact)),
    matchControl(
      isDeal ? { deal_id: listing.deal_id } : { profile_id: listing.profile_id },
      [title, ...(listing.tags ?? [])].join(", "),
      listing.match_fee_cents,
    ),
  );
}

function describeContact(kinds: readonly string[]): string {
  return kinds.length > 0 ? `A match gives: ${kinds.join(", ")}` : "No phone, email or website";
}
