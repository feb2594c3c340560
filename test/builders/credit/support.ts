import { vi } from "vitest";
import { stripeStandIn } from "../../e2e/support/stripe.ts";
import { withServices } from "../../messaging/services.ts";
import { emptyStores } from "../../support/empty-stores.ts";
import { packOf, tool } from "../../support/tools.ts";

const STRIPE_URL = "https://stripe.invalid";

export const report = tool("report", { priceCents: 300, handler: () => "A report." });

/** A new gateway with Stripe on, and one prepaid builder. */
export async function prepaid({ tools = [report], env = {}, livemode = false } = {}) {
  await emptyStores();
  const stripe = stripeStandIn({ livemode });
  const settings = { DEFAULT_BILLING: "prepaid", ...stripe.settings(STRIPE_URL), ...env };
  const services = await withServices({ packs: [packOf(tools)], env: settings });
  const others = vi.mocked(fetch).getMockImplementation();
  vi.mocked(fetch).mockImplementation((input, init) =>
    String(input).startsWith(STRIPE_URL) ? stripe.handle(new Request(input, init)) : others(input, init),
  );
  const { gateway } = services;
  const { key, email } = await gateway.issueKey();
  const api = (method, path, body, through = gateway) =>
    through.send(method, `/api/${path}`, body, { "X-API-Key": key });
  const deliver = async (event, options) =>
    (await gateway.fetch("/admin/stripe", await stripe.delivery(event, options))).status;
  const start = async (amount_cents) => stripe.sessionAt((await api("POST", "top-ups", { amount_cents })).body.url);
  return {
    ...services,
    stripe,
    key,
    email,
    api,
    deliver,
    start,
    async topUp(cents) {
      const session = await start(cents);
      await deliver(stripe.pay(session));
      return session;
    },
    use: (args = {}) => api("POST", `tools/${tools[0].name}`, args),
    grant: (amount_cents, more = {}) =>
      gateway.admin("POST", `builders/${email}/credit`, { amount_cents, reason: "A trial", ...more }),
    balance: async () => (await api("GET", "balance")).body.balance_cents,
    entries: async () =>
      (await gateway.admin("GET", "credit")).body.entries
        .map(({ kind, amount_cents }) => [kind, amount_cents])
        .reverse(),
  };
}
