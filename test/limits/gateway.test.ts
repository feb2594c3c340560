// Each limit on money, tools and listings: at it, just over and far over.
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { content } from "../../src/library.ts";
import { prepaid, report } from "../builders/credit/support.ts";
import { testGateway } from "../support/gateway.ts";
import { failure, serving, tool } from "../support/tools.ts";
import { expectLimit, keyed, letters, many } from "./support.ts";

const MIB = 1024 * 1024;
const LEDGER = ["charges", "holds", "idempotent_calls", "credit_entries", "top_ups"];

/** Each row is what is limited, the limit, what sends that much, and any more that `expectLimit` needs. */
async function expectLimits(rows, tables) {
  for (const [what, limit, attempt, more] of rows) {
    await expectLimit({ limit, attempt, ...more }, tables).catch((error) =>
      expect.soft(error.message, what).toBeUndefined(),
    );
  }
}

test("money", async () => {
  const { gateway, stripe, grant, api, use } = await prepaid({ tools: [report] });
  async function event(size) {
    const { body, headers } = await stripe.delivery({ ...stripe.emit("customer.created", {}), padding: "" });
    const padded = await stripe.delivery({ ...JSON.parse(body), padding: letters(size - body.length) });
    return gateway.send("POST", "/admin/stripe", padded.body, { ...headers, ...padded.headers });
  }
  await expectLimits(
    [
      ["a deduction", 10 ** 12, (size) => grant(-size)],
      ["a grant", 10 ** 12, (size) => grant(size)],
      ["a grant's reason", 500, (size) => grant(1000, { reason: letters(size) })],
      ["a grant's key", 200, (size) => grant(1000, { idempotency_key: letters(size) })],
      ["a top-up", 99_999_999, (size) => api("POST", "top-ups", { amount_cents: size }), { named: "$999999.99" }],
      ["an idempotency key", 200, (size) => use({ idempotency_key: letters(size) })],
      ["Stripe's event", MIB, event, { far: 8 * MIB, named: "1 MiB" }],
    ],
    LEDGER,
  );
});

test("a search for tools takes 2,000 characters, and gives at most 20 tools", async () => {
  const { rpc, key } = await serving(many(21, (index) => tool(`lookup_${index}`)));
  async function search(args) {
    const { body, text } = await rpc(
      key,
      "tools/call",
      { name: "search_tools", arguments: args },
      {},
      "/mcp?tools=search",
    );
    return { status: body.result.isError ? 400 : 200, text, found: body.result.structuredContent?.tools.length };
  }
  await expectLimit(
    { limit: 2000, attempt: (size) => search({ query: `${"ab ".repeat(size).slice(0, size - 1)}c` }) },
    LEDGER,
  );
  const replies = await Promise.all([19, 20, 21, 1e9].map((limit) => search({ query: "lookup", limit })));
  expect(replies.map(({ found }) => found)).toEqual([19, 20, 20, 20]);
});

test("listings, sectors and requests", async () => {
  const { admin, send, issueKey } = testGateway();
  const { key } = await issueKey();
  const near = { latitude: 0, longitude: 0 };
  const search = (args) =>
    send("POST", "/api/tools/fetch_profiles", { sector_id: "/retail/auto", ...args }, { "X-API-Key": key });
  const business = (row) =>
    admin("POST", "import/businesses", {
      rows: [{ sector_id: "/retail/auto", city: "Calgary", name: "Zorvex", ...row }],
    });
  const sector = (id, change) => admin("PUT", `sectors/sample/${id}`, { label: `Sample ${id}`, ...change });
  const phrases = (size) => many(size, (index) => `phrase${index}`);
  await expectLimits(
    [
      ["a radius", 20_038, (size) => search({ near, radius_km: size })],
      ["a latitude", 90, (size) => search({ near: { ...near, latitude: size } })],
      ["a longitude", 180, (size) => search({ near: { ...near, longitude: size } })],
      ["a location", 200, (size) => search({ location: "a, ".repeat(size).slice(0, size) })],
      [
        "a query's words",
        20,
        (size) => search({ query: many(size, (index) => `z${letters(index % 7)}x${"o".repeat(index / 7)}`).join(" ") }),
        { far: 45 },
      ],
      ["a business's other names", 20, (size) => business({ other_names: phrases(size) })],
      ["a business's area", 100, (size) => business({ area: letters(size) })],
      ["a business's latitude", 90, (size) => business({ ...near, latitude: size })],
      ["a list's phrases", 2000, (size) => sector("lists", { add: { hints: phrases(size) } }), { far: 40_000 }],
      [
        "a sector's tags",
        200,
        (size) => sector("tags", { tags: keyed(size, (index) => [`tag${index}`, [`word${index}`]]) }),
      ],
      ["a tag's name", 40, (size) => sector("names", { tags: { [letters(size)]: ["word"] } })],
      ["a tag's phrases", 100, (size) => sector("phrases", { tags: { tag: phrases(size) } })],
      ["requests denied at once", 500, (size) => admin("POST", "requests/deny", { ids: phrases(size) })],
    ],
    ["businesses", "sectors"],
  );
});

describe("a paid result", () => {
  test.for([
    [511 * 1024, true],
    [512 * 1024, false],
    [2 * MIB, false],
  ])("of %i characters is delivered and charged once, and stored for a repeat: %s", async ([size, isStored]) => {
    let runs = 0;
    const handler = () => ++runs && content({ type: "image", mimeType: "image/png", data: "A".repeat(size) });
    const { use } = await serving([tool("draw", { priceCents: 5, handler })]);
    const [first, repeat] = [await use("draw", { idempotency_key: "k" }), await use("draw", { idempotency_key: "k" })];
    expect([first.content[0].data.length, runs]).toEqual([size, 1]);
    if (isStored) expect(repeat).toEqual(first);
    else expect(failure(repeat)).toContain("512 KiB");
  });
});

test("an integer that a tool takes as a bigint is limited to 1,000 digits", async () => {
  const digits = tool("digits", {
    input: z.object({ n: z.bigint() }),
    handler: ({ n }) => ({ digits: String(n).length }),
  });
  const { send, key } = await serving([digits]);
  const attempt = (size) => send("POST", "/api/tools/digits", `{"n":${"9".repeat(size)}}`, { "X-API-Key": key });
  await expectLimit({ limit: 1000, far: 1_000_000, attempt }, LEDGER);
});

test("a reply from Stripe is limited to 8 MiB, and an endless one is neither read on nor asked for again", async () => {
  const { stripe, gateway } = await prepaid({ env: { PUBLIC_URL: "https://gateway.example" } });
  const handle = stripe.handle;
  const register = () => gateway.admin("POST", "stripe/webhook", { replace: true });
  const pad = (size) =>
    vi.spyOn(stripe, "handle").mockImplementation(async (request) => {
      const response = await handle(request);
      return new Response((await response.text()).padEnd(size), { status: response.status });
    });
  pad(8 * MIB);
  const taken = await register();
  expect(taken.status, taken.text).toBeLessThan(300);
  pad(8 * MIB + 1);
  expect(await register()).toMatchObject({ status: 502, text: expect.stringContaining("8 MiB") });

  const pull = vi.fn((stream) => stream.enqueue(new Uint8Array(MIB)));
  vi.spyOn(stripe, "handle").mockImplementation(async () => new Response(new ReadableStream({ pull })));
  expect(await register()).toMatchObject({ status: 502, text: expect.stringContaining("8 MiB") });
  expect(pull.mock.calls.length).toBeLessThan(12);
});
