import * as fc from "fast-check";
import { Hono } from "hono";
import { describe, expect, test } from "vitest";
import { consolePage, definePack, selectRow, sql } from "../../../src/library.ts";
import { advanceClock } from "../../support/clock.ts";
import { ADMIN_SECRET, ORIGIN, testGateway } from "../../support/gateway.ts";
import { operator, visitor } from "./console-client.ts";

const HOUR_MS = 3_600_000;
const SECTIONS = [
  "requests",
  "builders",
  "ledger",
  "packs/marketplace",
  "packs/marketplace/deals",
  "files",
  "messages",
  "audit",
];
const PAGES = [...SECTIONS, "upstreams", "ledger/export", "builders/keys/new"].map((page) => `/admin/${page}`);

const gateway = testGateway();
const isSignedIn = async (browser) => (await browser.get("/admin/audit")).status === 200;

/** The real binding's minute follows the wall clock, which a test cannot hold still. */
function limiterOf(allowance) {
  const counts = new Map();
  return { limit: async ({ key }) => ({ success: counts.set(key, (counts.get(key) ?? 0) + 1).get(key) <= allowance }) };
}

describe("signing in", () => {
  test("sets an HttpOnly cookie that holds no secret, and is recorded", async () => {
    const reply = await visitor(gateway, "203.0.113.9").post("/admin/sign-in", { secret: ` ${ADMIN_SECRET}\n` });
    const cookie = reply.headers.get("Set-Cookie");
    expect(cookie).toMatch(/^__Host-edgewicket_console=/);
    for (const attribute of ["HttpOnly", "Secure", "SameSite=Lax"]) expect(cookie).toContain(attribute);
    expect(cookie).not.toContain(ADMIN_SECRET);
    const [entry] = (await gateway.admin("GET", "audit?action=console.sign_in")).body.audit;
    expect(entry.details).toEqual({ ip: "203.0.113.9" });
  });

  test("refuses a wrong secret, none, and a builder's key, without repeating them", async () => {
    const { key } = await gateway.issueKey();
    for (const secret of [`${ADMIN_SECRET}x`, "", key]) {
      const browser = visitor(gateway);
      const reply = await browser.post("/admin/sign-in", { secret });
      expect(reply.status).toBe(401);
      expect(reply.text).toContain("That is not the admin secret.");
      if (secret) expect(reply.text).not.toContain(secret);
      expect(browser.cookies.size).toBe(0);
    }
  });

  test("is limited by address, with an IPv6 network counted as one", async () => {
    const limited = testGateway({ env: { REQUEST_LIMITER: limiterOf(2) } });
    const attempt = (address, secret) => visitor(limited, address).post("/admin/sign-in", { secret });
    expect((await attempt("2001:db8::1", "wrong")).status).toBe(401);
    expect((await attempt("2001:db8:0:0:1:2:3:4", "wrong")).status).toBe(401);
    const refused = await attempt("2001:db8::9:9", ADMIN_SECRET);
    expect([refused.status, refused.headers.get("Retry-After")]).toEqual([429, "60"]);
    expect((await attempt("2001:db8:0:1::1", ADMIN_SECRET)).status).toBe(303);
  });

  test("is stopped by the deployed limiter, and refused without one", async () => {
    const browser = visitor(gateway);
    const statuses = [];
    // Enough to pass the limit even if a new minute begins on the way.
    while (statuses.length < 100 && statuses.at(-1) !== 429)
      statuses.push((await browser.post("/admin/sign-in")).status);
    expect(statuses.slice(0, 30)).toEqual(Array(30).fill(401));
    expect(statuses.at(-1)).toBe(429);
    const unlimited = visitor(testGateway({ env: { REQUEST_LIMITER: undefined } }));
    expect((await unlimited.post("/admin/sign-in", { secret: ADMIN_SECRET })).status).toBe(503);
  });

  test("returns to the page that was asked for, and never to another site", async () => {
    const after = async (next) =>
      (await visitor(gateway).post("/admin/sign-in", { secret: ADMIN_SECRET, next })).location;
    expect(await after("/admin/ledger?q=a")).toBe("/admin/ledger?q=a");
    for (const next of ["https://elsewhere.example/admin/", "//elsewhere.example", "/admin/a\r\nX: y"])
      expect(await after(next)).toBe("/admin");
  });

  test("takes a form of 64 KiB and no more, chunked or not", async () => {
    const body = (bytes) => `secret=${ADMIN_SECRET}&pad=`.padEnd(bytes, "x");
    const status = async (sent) =>
      (await visitor(gateway).send("/admin/sign-in", { method: "POST", body: sent })).status;
    expect(await status(body(65_536))).toBe(303);
    expect(await status(body(65_537))).toBe(413);
    expect(await status(new Blob([body(5_000_000)]).stream().pipeThrough(new TransformStream()))).toBe(413);
  });
});

describe("a session", () => {
  test.each(PAGES)("is needed for %s", async (path) => {
    const stranger = await visitor(gateway).get(path);
    expect([stranger.status, stranger.location]).toEqual([303, `/admin?next=${encodeURIComponent(path)}`]);
    expect((await (await operator(gateway)).get(path)).status).toBe(200);
  });

  test("is needed to change anything", async () => {
    const { id, key } = await gateway.issueKey();
    expect((await visitor(gateway).post(`/admin/builders/keys/${id}/revoke`)).location).toBe("/admin");
    expect((await gateway.rpc(key, "tools/list")).status).toBe(200);
  });

  test("is shown a page, not JSON, at an address that the console lacks", async () => {
    const { status, text } = await (await operator(gateway)).get("/admin/ledger/no/such");
    expect([status, text.includes("Back to the console")]).toEqual([404, true]);
  });

  test("does not open the admin API", async () => {
    expect((await (await operator(gateway)).get("/admin/api/keys")).status).toBe(401);
  });

  test("lasts twelve hours", async () => {
    const browser = await operator(gateway);
    advanceClock(11.9 * HOUR_MS);
    expect(await isSignedIn(browser)).toBe(true);
    advanceClock(0.2 * HOUR_MS);
    expect(await isSignedIn(browser)).toBe(false);
  });

  test("ends at sign-out, for a copy of the cookie too, and when the secret changes", async () => {
    const [browser, other] = [await operator(gateway), await operator(gateway)];
    const copyIn = (target) => {
      const copy = visitor(target);
      for (const [name, value] of browser.cookies) copy.cookies.set(name, value);
      return copy;
    };
    const copy = copyIn(gateway);
    expect(await isSignedIn(copy)).toBe(true);
    expect(await isSignedIn(copyIn(testGateway({ env: { ADMIN_SECRET: "x".repeat(32) } })))).toBe(false);
    await browser.post("/admin/sign-out");
    expect([browser.cookies.size, await isSignedIn(copy), await isSignedIn(other)]).toEqual([0, false, true]);
  });

  test.each([
    { Origin: "https://elsewhere.example" },
    { Origin: "null" },
    { "Sec-Fetch-Site": "cross-site" },
    { "Sec-Fetch-Site": "same-site", Origin: "https://blog.gateway.example" },
  ])("cannot be borrowed by a post with %o", async (headers) => {
    const open = testGateway({ env: { ALLOWED_ORIGINS: "*" } });
    const [browser, { id, key }] = [await operator(open), await open.issueKey()];
    for (const path of [`/admin/builders/keys/${id}/revoke`, "/admin/sign-out", "/admin/sign-in"])
      expect((await browser.post(path, { secret: ADMIN_SECRET }, headers)).status).toBe(403);
    expect((await open.rpc(key, "tools/list")).status).toBe(200);
  });
});

test("no query, cookie or form makes the console fail", async () => {
  const browser = await operator(gateway);
  const { email } = await gateway.issueKey();
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.constantFrom("0", "-1", "9".repeat(30), "%", "'", "__proto__"),
  );
  const names = [
    "q",
    "cursor",
    "status",
    "month",
    "sector",
    "days",
    "email",
    "name",
    "budget",
    "calls",
    "rate",
    "expires",
    "path",
  ];
  const fields = fc.dictionary(fc.constantFrom(...names), text);
  const targets = [
    "/admin/builders/keys/new",
    `/admin/builders/${email}`,
    "/admin/files",
    "/admin/files/link",
    "/admin/requests/req_1",
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom("/admin", ...PAGES),
      fc.constantFrom(...targets),
      fields,
      fc.string(),
      async (page, target, given, cookie) => {
        expect((await browser.get(`${page}?${new URLSearchParams(given)}`)).status).toBeLessThan(500);
        expect((await browser.post(target, given)).status).toBeLessThan(500);
        const headers = { Cookie: `__Host-edgewicket_console=${cookie}` };
        expect((await gateway.fetch("/admin/audit", { headers })).status).toBe(303);
      },
    ),
    { seed: 7, numRuns: 100 },
  );
});

test("a pack's console pages get a tab, its migrations and the console's guards", async () => {
  const routes = new Hono()
    .get("/", async (c) => {
      const { notes } = await selectRow(c.env.runtime.db, sql`SELECT count(*) AS notes FROM console_notes`);
      return consolePage(c, { title: "Notes" }, `${notes} notes`);
    })
    .post("/", (c) => c.text("saved"));
  const migrations = [{ name: "first", statements: ["CREATE TABLE console_notes (text TEXT)"] }];
  const own = testGateway({ packs: [definePack({ name: "notes", migrations, console: { label: "Notes", routes } })] });
  const browser = await operator(own);
  const { text } = await browser.get("/admin/packs/notes");
  expect(text).toContain('<a href="/admin/packs/notes" aria-current="page">Notes</a>');
  expect(text).toContain("0 notes");
  expect(text).not.toContain("Listings");
  expect((await browser.post("/admin/packs/notes", {}, { Origin: ORIGIN })).text).toBe("saved");
  expect((await browser.post("/admin/packs/notes", {}, { Origin: "https://elsewhere.example" })).status).toBe(403);
  expect((await visitor(own).post("/admin/packs/notes")).status).toBe(303);
});
