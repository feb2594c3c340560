// The result cards. Their script is browser/listing-cards.ts.
import { script } from "../../../dist/browser/listing-cards.ts";
import { type Settings, type Widget, widgetHtml } from "../../library.ts";
import type { DealCard, ProfileCard } from "../listings/cards.ts";
import { priceScale } from "../listings/price.ts";
import { style } from "./style.ts";

function cardsPage(title: string, tool: string): (settings: Settings) => string {
  return ({ LEAD_FEE_CENTS, CURRENCY }) =>
    widgetHtml({
      title,
      style,
      script,
      data: { tool, feeCents: LEAD_FEE_CENTS, currency: CURRENCY, priceScale: priceScale(CURRENCY) },
    });
}

export const dealsWidget: Widget<{ deals: DealCard[]; note?: string }> = {
  html: cardsPage("Deals", "fetch_deals"),
  examples: [
    {
      title: "Cars in Calgary",
      arguments: { sector_id: "/retail/auto", location: "Calgary" },
      result: {
        deals: [
          {
            deal_id: "example-1",
            title: "2026 Ford F-150 XLT",
            description: "Crew cab with a tow package. Ask at [hidden] for a test drive.",
            city: "Calgary",
            price_cents: 5_890_000,
            attributes: { make: "Ford", year: 2026, condition: "new" },
            tags: ["ford"],
            area: "Beltline",
            contact: ["phone", "email", "website"],
            expires_at: "2099-12-31T12:00:00.000Z",
          },
          {
            deal_id: "example-2",
            title: "Winter tires with any used SUV",
            description: "Mounted and balanced while you wait.",
            city: "Calgary",
            attributes: { condition: "used", financing: true },
            tags: [],
            contact: ["phone"],
          },
        ],
      },
    },
    {
      title: "Nothing found",
      arguments: { sector_id: "/retail/auto", query: "submarine" },
      result: { deals: [], note: "No deals match. Try fewer filters or query words, or another location." },
    },
  ],
};

export const profilesWidget: Widget<{ profiles: ProfileCard[] }> = {
  html: cardsPage("Businesses", "fetch_profiles"),
  examples: [
    {
      title: "Vets in Edmonton",
      arguments: {
        sector_id: "/services/veterinary",
        location: "Edmonton",
        near: { latitude: 53.52, longitude: -113.5 },
        sort: "distance",
      },
      result: {
        profiles: [
          {
            profile_id: "example-1",
            category: "Veterinary Clinic",
            city: "Edmonton",
            description: "Open all night for emergencies, with its own lab.",
            attributes: { specialty: "Emergency", rating: 4.8 },
            tags: ["emergency"],
            area: "Strathcona",
            distance_km: 0.8,
            contact: ["phone", "website"],
          },
          {
            profile_id: "example-2",
            category: "Veterinary Clinic",
            city: "Edmonton",
            attributes: { rating: 4.4 },
            tags: [],
            distance_km: 3.1,
            contact: [],
            match_fee_cents: 0,
          },
        ],
      },
    },
  ],
};
