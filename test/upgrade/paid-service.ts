// What freeze.ts stores of sources, credit and placed listings. A builder of its own pays for it.
import { importBusinesses } from "../support/listings.ts";
import { withKey } from "../surfaces/pages/account-client.ts";
import { visitor } from "../surfaces/pages/console-client.ts";
import { API, CRM, documentWith, NOTES } from "./services.ts";

const EMAIL = "prepaid@example.com";

function adminOf(gateway) {
  return async (...request) => {
    const { status, text, body } = await gateway.admin(...request);
    if (status >= 300) throw new Error(`${request[1]} answered ${status}: ${text}`);
    return body;
  };
}

export async function addSources({ gateway, api }) {
  const admin = adminOf(gateway);
  const headers = { "X-Api-Key": "operator-secret-0123456789", Authorization: "Bearer {credential}" };
  await admin("POST", "sources", {
    name: "hall",
    openapi: `${API}/openapi.json`,
    headers,
    writes: true,
    prices: { book: 300 },
  });
  api.document = documentWith("hours", "prices");
  const { change } = await admin("POST", "sources/hall/refresh");
  await admin("POST", "sources", {
    name: "notes",
    mcp: NOTES,
    headers: { "X-Api-Key": "notes-secret-0123456789" },
    price_cents: 5,
  });

  await admin("POST", "sources", { name: "crm", mcp: `${CRM}/mcp`, oauth: "shared" });
  const link = new URL((await admin("POST", "credentials/crm/sign-in")).url);
  const browser = visitor(gateway);
  const { headers: sent } = await browser.post(link.pathname, Object.fromEntries(link.searchParams));
  const asked = new URL(sent.get("Refresh").replace("0; url=", "")).searchParams;
  await browser.get(
    `${asked.get("redirect_uri")}?${new URLSearchParams({ code: "crm-code", state: asked.get("state") })}`,
  );
  await admin("POST", "sources/crm/refresh");
  await admin("POST", "sources/crm/accept");
  return { source_change: change };
}

/** Leaves $20 paid and $5 granted, less one booking of $3. Another is in doubt, and a third is held. */
export async function spendCredit({ gateway, api, stripe }) {
  const admin = adminOf(gateway);
  const { key } = await gateway.issueKey({ email: EMAIL });
  await admin("PATCH", `builders/${EMAIL}`, { billing: "prepaid" });
  await admin("PUT", `builders/${EMAIL}/credentials/hall`, { value: "builder-secret-0123456789" });
  await admin("POST", `builders/${EMAIL}/credit`, { amount_cents: 500, reason: "A trial", idempotency_key: "trial" });
  for (const amount_cents of [2000, 1000])
    await gateway.send("POST", "/api/top-ups", { amount_cents }, { "X-API-Key": key });
  await gateway.fetch("/admin/stripe", await stripe.delivery(stripe.pay(stripe.lists["checkout/sessions"][0])));

  const book = (seat) => gateway.call(key, "hall__book", { seat, idempotency_key: seat });
  const booking = await book("done");
  api.reply = () => Promise.reject(new Error("The connection was lost."));
  await book("doubtful");
  await new Promise((arrived) => {
    api.reply = () => new Promise(() => arrived());
    void book("held");
  });
  const { cookies } = await withKey(gateway, key);
  return {
    prepaid_key: key,
    booking,
    account_cookies: [...cookies],
    charges_cursor: (await admin("GET", `charges?email=${EMAIL}&limit=1`)).next_cursor,
    stripe: stripe.lists,
  };
}

/** Five share an area, which is the least for it to be shown. */
export async function placeListings({ gateway }, key) {
  const rows = ["Quillon Sushi", "Zorvex Sushi", "Marlowick Sushi", "Tindervale Pizza", "Ombrook Tacos"].map(
    (name, index) => ({
      name,
      sector_id: "/food/restaurant",
      city: "Vancouver",
      area: "Kitsilano",
      latitude: 49.2 + index / 20,
      longitude: -123.15,
    }),
  );
  await importBusinesses(gateway, rows);
  const search = {
    sector_id: "/food/restaurant",
    location: "Kitsilano",
    query: "sushi",
    near: { latitude: 49.2, longitude: -123.15 },
    sort: "distance",
    limit: 2,
  };
  const { next_cursor } = (await gateway.call(key, "fetch_profiles", search)).structuredContent;
  return { next_page: { ...search, cursor: next_cursor } };
}
