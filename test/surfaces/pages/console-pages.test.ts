import { env } from "cloudflare:workers";
import { beforeAll, describe, expect, test } from "vitest";
import { advanceClock } from "../../support/clock.ts";
import { ORIGIN, testGateway } from "../../support/gateway.ts";
import { addBusiness, importDeals } from "../../support/listings.ts";
import { nextPage, operator } from "./console-client.ts";

const DAY_MS = 86_400_000;
const MIB = 1024 * 1024;
const LISTINGS = "/admin/packs/marketplace";

const gateway = testGateway();
let browser: Awaited<ReturnType<typeof operator>>;

beforeAll(async () => {
  browser = await operator(gateway);
});

const stored = async (path) => (await gateway.admin("GET", path)).body;
const rowsOf = ({ text }) => text.split("<tr>").slice(2);

describe("builders", () => {
  test.for([
    ["jpy", "5000"],
    ["kwd", "5.000"],
  ])("have their budget filled in as the form reads it, in %s", async ([CURRENCY, amount]) => {
    const abroad = testGateway({ env: { CURRENCY } });
    const { email } = await abroad.issueKey();
    await abroad.admin("PATCH", `builders/${email}`, { monthly_budget_cents: 5000 });
    expect((await (await operator(abroad)).get(`/admin/builders/${email}`)).text).toContain(`value="${amount}"`);
  });

  test("are searched and paged, each exactly once", async () => {
    const emails = Array.from({ length: 30 }, (_, index) => `crowd${index}@example.com`);
    for (const email of emails) await gateway.issueKey({ email });
    const { id } = await gateway.issueKey({ email: "apart@example.com", name: "100% Apart" });
    const first = await browser.get("/admin/builders?q=CROWD");
    const second = await browser.get(nextPage(first));
    expect([rowsOf(first).length, nextPage(second)]).toEqual([25, undefined]);
    expect([first, second].flatMap(rowsOf).map((row) => /crowd\d+@example.com/.exec(row)[0])).toEqual(
      emails.toReversed(),
    );
    for (const q of ["%25", id])
      expect(rowsOf(await browser.get(`/admin/builders?q=${q}`))).toEqual([expect.stringContaining("100% Apart")]);
    expect((await browser.get(`/admin/builders?q=${"x".repeat(200)}`)).text).toContain("Nothing matches");
    expect((await browser.get(`/admin/builders?q=${"x".repeat(201)}`)).status).toBe(400);
  });

  test("get the limits that are typed, keep them after a mistake, and lose them to a blank", async () => {
    const { email } = await gateway.issueKey();
    const path = `/admin/builders/${email}`;
    await browser.submit(path, { budget: "$19.99", calls: "5,000" });
    const mistaken = await browser.submit(path, { budget: "1,5", calls: "7" });
    expect(mistaken.status).toBe(400);
    expect(mistaken.text).toMatch(/value="1,5".*Must be an amount.*value="7"/);
    expect(await stored(`builders/${email}`)).toMatchObject({ monthly_budget_cents: 1999, monthly_calls: 5000 });
    await browser.submit(path, { budget: "0", calls: "0" });
    expect(await stored(`builders/${email}`)).toMatchObject({ monthly_budget_cents: 0, monthly_calls: 0 });
    await browser.submit(path, { budget: "", calls: " " });
    expect(await stored(`builders/${email}`)).toMatchObject({ monthly_budget_cents: 100_000, monthly_calls: null });
  });

  test.for(["resume", "reinstate"])("are suspended and resumed at /%s, in the console's name", async (route) => {
    const { email, key } = await gateway.issueKey();
    await browser.submit(`/admin/builders/${email}/suspend`);
    expect((await gateway.rpc(key, "tools/list")).status).toBe(403);
    expect((await browser.get(`/admin/builders/${email}`)).text).toMatch(/\/resume".*?>Resume</s);
    await browser.submit(`/admin/builders/${email}/${route}`);
    expect((await gateway.rpc(key, "tools/list")).status).toBe(200);
    expect((await stored(`audit?subject=${email}`)).audit.map(({ actor }) => actor)).toEqual(["console", "console"]);
  });

  test("get a key on the terms given, which rotation keeps, and no cookie carries it", async () => {
    const terms = { email: "terms@example.com", name: "Terms", scopes: "marketplace:read, assets:read", rate: "5" };
    expect((await browser.post("/admin/builders/keys/new", { ...terms, expires: "2020-01-01" })).text).toContain(
      "in the future",
    );
    await browser.post("/admin/builders/keys/new", { ...terms, expires: "2099-01-31" });
    const [old] = (await stored("keys?email=terms@example.com")).keys;
    const rotated = await browser.post(`/admin/builders/keys/${old.id}/rotate`);
    expect([rotated.headers.get("Cache-Control"), rotated.headers.get("Set-Cookie")]).toEqual(["no-store", null]);
    expect((await gateway.rpc(/pk_live_\w{32}/.exec(rotated.text)[0], "tools/list")).status).toBe(200);
    await browser.submit(`/admin/builders/keys/${old.id}/delete`);
    expect((await stored("keys?email=terms@example.com")).keys).toMatchObject([
      {
        scopes: ["marketplace:read", "assets:read"],
        rate_limit: { requests: 5, seconds: 60 },
        expires_at: "2099-01-31T00:00:00.000Z",
      },
    ]);
  });
});

describe("the ledger", () => {
  test("totals, exports and charts what matches, without what is voided", async () => {
    const profile_id = await addBusiness(gateway, { name: "Ledger Motors" });
    const [ada, bob] = [await gateway.issueKey({ email: "ada@ledger.example" }), await gateway.issueKey()];
    const match = async ({ key }, buyer_ref) =>
      (await gateway.call(key, "match_buyer", { profile_id, buyer_ref })).structuredContent.match_id;
    const [kept, voided, others] = [await match(ada, "1"), await match(ada, "2"), await match(bob, "1")];

    const searched = "/admin/ledger?q=ada%40ledger";
    const reply = await browser.post(
      `/admin/ledger/${voided}/void`,
      {},
      { Origin: ORIGIN, Referer: ORIGIN + searched },
    );
    expect(reply.location).toBe(searched);
    expect((await browser.get(searched)).text).toMatch(/is void\..*\$100\.00 in the charges that match/);
    expect((await browser.get("/admin/ledger")).text).toContain("$200.00 in all");
    expect((await browser.get("/admin/ledger")).text).not.toContain("is void.");
    expect((await browser.get("/admin/ledger?month=2020-01")).text).toContain("Nothing matches");
    const csv = (await browser.get("/admin/ledger/export?q=ada%40ledger")).text;
    expect([kept, voided, others].map((id) => csv.includes(id))).toEqual([true, true, false]);
    expect((await browser.get(`/admin/builders/${ada.email}`)).text).toMatch(/Charges by day\. \w+ \d+: \$100\.00\./);
    expect((await browser.get("/admin/ledger/chg_none")).status).toBe(404);
  });
});

test("the overview adds up usage over the chosen period", async () => {
  advanceClock(0);
  const { id } = await stored(`builders/${(await gateway.issueKey()).email}`);
  const insert = env.DB.prepare(
    "INSERT INTO usage (builder_id, day, tool, calls, errors, cached) VALUES (?, ?, ?, ?, 1, 0)",
  );
  const daysAgo = (days) => new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 10);
  await env.DB.batch(
    [
      [0, "a", 1],
      [0, "b", 20],
      [6, "a", 300],
      [7, "a", 4000],
      [30, "a", 50_000],
    ].map(([days, tool, calls]) => insert.bind(id, daysAgo(days), tool, calls)),
  );
  const totals = async (query) =>
    [
      ...(await browser.get(`/admin${query}`)).text.matchAll(/(?:Calls|Errors), last \d+ days<\/span><strong>([^<]+)/g),
    ].map(([, total]) => total);
  expect(await totals("?days=7")).toEqual(["321", "3"]);
  expect(await totals("")).toEqual(["4,321", "4"]);
  expect(await totals("?days=90")).toEqual(["54,321", "5"]);
});

describe("requests", () => {
  test("are counted in their tab, and one that is closed stays as it was decided", async () => {
    await gateway.send("POST", "/admin/request", { email: "late@example.com", name: "Late" });
    expect((await browser.get("/admin")).text).toMatch(/Requests<span class="badge warning">1</);
    const [{ id }] = (await stored("requests")).requests;
    await browser.submit(`/admin/requests/${id}`, { decision: "deny" });
    const late = await browser.submit(`/admin/requests/${id}`, { decision: "approve" });
    expect(late.text).toContain("already closed, so nothing has changed. Denied: late@example.com.");
    expect((await stored("keys?email=late@example.com")).keys).toEqual([]);
    expect(rowsOf(await browser.get("/admin/requests?status=denied&q=late"))).toHaveLength(1);
  });

  test("say when the key could not be mailed, and that message can be discarded", async () => {
    await gateway.send("POST", "/admin/request", { email: "unmailed@example.com" });
    const [{ id }] = (await stored("requests")).requests;
    expect((await browser.submit(`/admin/requests/${id}`, { decision: "approve" })).text).toContain(
      "POSTMARK_SERVER_TOKEN is not set",
    );
    const stuck = await browser.get(`/admin/messages?q=${id}`);
    expect(stuck.text).not.toContain("pk_live_");
    expect((await browser.submit(/action="([^"]+\/discard)"/.exec(stuck.text)[1])).text).toContain("Nothing is stuck");
  });
});

describe("listings", () => {
  test("an edit changes what it says, removes what is blank and keeps the rest", async () => {
    const row = {
      name: "Edit Motors",
      other_names: ["123 Holdings"],
      attributes: { make: "Ford" },
      private: { owner: "Pat" },
    };
    const id = await addBusiness(gateway, { ...row, phone: "403-555-0100" });
    const path = `${LISTINGS}/businesses/${id}`;
    const form = { name: row.name, sector_id: "/retail/auto", city: "Banff", phone: "" };
    const mistaken = await browser.submit(path, { ...form, name: "" });
    expect([mistaken.status, mistaken.text.includes('value="Banff"')]).toEqual([400, true]);
    await browser.submit(path, form);
    expect(await stored(`businesses/${id}`)).toEqual({
      ...row,
      profile_id: id,
      sector_id: "/retail/auto",
      city: "Banff",
      retired: false,
    });
  });

  test("an edit that would make two businesses one is shown again as it was typed", async () => {
    await addBusiness(gateway, { name: "First Twin" });
    const id = await addBusiness(gateway, { name: "Other Twin" });
    const form = { name: "First Twin", sector_id: "/retail/auto", city: "Calgary", description: "Long work." };
    const { text } = await browser.submit(`${LISTINGS}/businesses/${id}`, form);
    expect(text).toMatch(/Retire one of the two.*>Long work\.<\/textarea>/);
    expect((await stored(`businesses/${id}`)).name).toBe("Other Twin");
  });

  test("a deal takes dollars and a UTC time, and follows its business into retirement", async () => {
    const profile = await addBusiness(gateway, { name: "Deal Motors" });
    await importDeals(gateway, [{ business: profile, title: "A truck" }]);
    const [{ deal_id }] = (await stored(`deals?profile_id=${profile}`)).deals;
    await browser.submit(`${LISTINGS}/deals/${deal_id}`, {
      title: "A van",
      price_cents: "1,099.10",
      expires_at: "2099-05-01T17:30",
    });
    expect(await stored(`deals/${deal_id}`)).toMatchObject({
      title: "A van",
      price_cents: 109_910,
      expires_at: "2099-05-01T17:30:00.000Z",
    });
    const listed = async () => rowsOf(await browser.get(`${LISTINGS}/deals?q=${profile}`));
    await browser.submit(`${LISTINGS}/businesses/${profile}/retire`);
    expect(await listed()).toEqual([expect.stringContaining(">Retired<")]);
    await browser.submit(`${LISTINGS}/businesses/${profile}/restore`);
    expect(await listed()).toEqual([expect.stringContaining(">Live<")]);
  });
});

describe("files", () => {
  function upload(name, content, fields = {}) {
    const form = new FormData();
    for (const [field, value] of Object.entries({ file: new File([content], name), ...fields })) form.set(field, value);
    return browser.submit("/admin/files", form);
  }
  const contentOf = async (path) => (await env.ASSET_BUCKET.get(path))?.text();

  test("are replaced only when that is asked for", async () => {
    await upload("a.txt", "first", { folder: "/docs/" });
    expect((await upload("a.txt", "second", { folder: "docs" })).text).toContain("exists already, and was kept");
    expect(await contentOf("docs/a.txt")).toBe("first");
    await upload("a.txt", "second", { folder: "docs", replace: "on" });
    expect(await contentOf("docs/a.txt")).toBe("second");
    expect((await upload("a.txt", "third", { folder: ".." })).status).toBe(400);
  });

  test("that are added from a business's page come with its match", async () => {
    const profile_id = await addBusiness(gateway, { name: "Brochure Motors" });
    const [link] = /\/admin\/files\?q=[^"]+/.exec((await browser.get(`${LISTINGS}/businesses/${profile_id}`)).text);
    const [, folder] = /name="folder"[^>]* value="([^"]+)"/.exec((await browser.get(link)).text);
    await upload("brochure.txt", "Trucks.", { folder });
    const { structuredContent } = await gateway.call((await gateway.issueKey()).key, "match_buyer", { profile_id });
    expect(structuredContent.files).toMatchObject([{ name: "brochure.txt" }]);
  });

  test("may be 10 MiB and no more, chunked or not", async () => {
    expect((await upload("fits.bin", new Uint8Array(10 * MIB))).status).toBe(200);
    expect((await env.ASSET_BUCKET.head("fits.bin")).size).toBe(10 * MIB);
    expect((await upload("over.bin", new Uint8Array(10 * MIB + 1))).status).toBe(413);
    const endless = new ReadableStream({ pull: (controller) => controller.enqueue(new Uint8Array(MIB)) });
    const refused = await browser.send("/admin/files", { method: "POST", body: endless });
    expect([refused.status, refused.text.includes("edgewicket assets put")]).toEqual([413, true]);
    expect(await contentOf("over.bin")).toBeUndefined();
  });

  test("are paged, and a missing bucket is named", async () => {
    for (let index = 10; index < 40; index += 1) await env.ASSET_BUCKET.put(`many/${index}`, "");
    const second = await browser.get(nextPage(await browser.get("/admin/files?q=many/")));
    expect(rowsOf(second)).toHaveLength(5);
    const without = await (await operator(testGateway({ env: { ASSET_BUCKET: undefined } }))).get("/admin/files");
    expect([without.status, without.text.includes("ASSET_BUCKET binding is missing")]).toEqual([503, true]);
  });
});
