// A gateway in front of a venue that counts its bookings, and ignores idempotency keys as many APIs do.
import { z } from "zod";
import { httpTool } from "../../../src/library.ts";
import { testGateway } from "../../support/gateway.ts";
import { packOf } from "../../support/tools.ts";

export const book = (changes = {}) =>
  httpTool({
    name: "book",
    description: "Books a seat.",
    method: "POST",
    url: "https://venue.invalid/bookings",
    service: "VENUE",
    input: z.object({ seat: z.string().default("1A") }),
    priceCents: 300,
    ...changes,
  });

/** `venue.reply` may be replaced. It is called once the booking is made. */
export async function withVenue(tools = [book()], { budget = 100_000, env = {} } = {}) {
  const venue = {
    bookings: [],
    reply: (number, _request) => Response.json({ booking: number }),
    async fetch(request) {
      venue.bookings.push({ key: request.headers.get("Idempotency-Key"), body: await request.text() });
      return venue.reply(venue.bookings.length, request);
    },
  };
  const isolate = (changes = {}) =>
    testGateway({ packs: [packOf(tools)], env: { VENUE: venue, MONTHLY_BUDGET_CENTS: budget, ...env, ...changes } });
  const gateway = isolate();
  const { key, id, email } = await gateway.issueKey();
  const charges = async (query = "") => (await gateway.admin("GET", `charges?email=${email}&${query}`)).body.charges;
  return {
    ...gateway,
    venue,
    isolate,
    key,
    id,
    email,
    charges,
    statuses: async () => (await charges()).map(({ status }) => status),
    spent: async () => (await gateway.admin("GET", `builders/${email}`)).body.spent_cents,
    use: (args = {}, headers = {}) => gateway.call(key, tools[0].name, args, headers),
    /** Starts a call over REST, which its caller can cancel. `ended` resolves once the gateway has settled it. */
    start(args = {}) {
      const caller = new AbortController();
      const init = { method: "POST", headers: { Authorization: `Bearer ${key}` }, body: JSON.stringify(args) };
      const ended = gateway.fetch(`/api/tools/${tools[0].name}`, { ...init, signal: caller.signal });
      return { ended, cancel: () => caller.abort() };
    },
  };
}

export function dropConnection() {
  throw new Error("Network connection lost.");
}

/** Makes calls wait. `reached` resolves when the first does, and `open` lets all go on. */
export function gate() {
  const [reached, opened] = [Promise.withResolvers(), Promise.withResolvers()];
  return {
    reached: reached.promise,
    open: opened.resolve,
    pass() {
      reached.resolve();
      return opened.promise;
    },
  };
}
