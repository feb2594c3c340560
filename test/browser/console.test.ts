import { readFileSync } from "node:fs";
import { createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import { parse } from "csv-parse/sync";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { postmarkError, postmarkStandIn } from "../e2e/support/postmark.ts";
import type { RunningServer } from "../e2e/support/server.ts";
import { listen } from "../e2e/support/stand-in.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";
import { signInToConsole } from "./support/console.ts";
import { startProject } from "./support/project.ts";

const postmark = postmarkStandIn();
let services = [];
let server: RunningServer;
let browser: Browser;

const weather = createMcpHandler(() => {
  const upstream = new McpServer({ name: MARKUP, version: "1" });
  upstream.registerTool("forecast", { description: "Tomorrow's weather." }, () => ({ content: [] }));
  return upstream;
});
const upstreams = {
  handle: async (request) =>
    request.url.endsWith("/mcp") ? weather.fetch(request) : new Response(null, { status: 500 }),
};

beforeAll(async () => {
  services = await Promise.all([listen(postmark), listen(upstreams)]);
  const vars = { ...postmark.settings(services[0].url), UPSTREAM_URL: services[1].url };
  [server, browser] = await Promise.all([
    startProject("test/browser/support/upstreams-worker.ts", { vars }),
    launchChromium(),
  ]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop(), ...services.map((service) => service.close())]));

/** Signed in, on that tab, and answering yes to every question. */
async function openTab(name, options) {
  const page = await openPage(browser, options);
  page.on("dialog", (dialog) => dialog.accept());
  await signInToConsole(page, server);
  await goToTab(page, name);
  return page;
}

async function goToTab(page, name) {
  await page.getByRole("navigation", { name: "Console" }).getByRole("link", { name }).click();
  await page.getByRole("heading", { name, level: 1 }).waitFor();
}

const row = (page, hasText) => page.getByRole("row").filter({ hasText });
const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
const told = (page, text) => page.locator(".notice").filter({ hasText: text }).first().waitFor();

function ask(application) {
  return fetch(`${server.url}/admin/request`, { method: "POST", body: JSON.stringify(application) });
}

async function statusWith(key) {
  return (await fetch(`${server.url}/api/tools`, { headers: { "X-API-Key": key } })).status;
}

test("signs in, goes on to the page that was asked for, and signs out", async () => {
  const page = await openPage(browser, { expectedErrors: /status of 401/ });
  await page.goto(`${server.url}/admin/ledger`);
  await page.getByLabel("Admin secret").fill("not it");
  await press(page, "Sign in");
  await page.getByText("That is not the admin secret.").waitFor();
  await inspect(page, "console-sign-in");
  await page.getByLabel("Admin secret").fill(server.adminSecret);
  await press(page, "Sign in");
  await page.getByText("No charges yet").waitFor();
  await inspect(page, "console-empty");
  expect(await page.evaluate("document.cookie")).toBe("");
  await press(page, "Sign out");
  await page.getByLabel("Admin secret").waitFor();
});

test("approves one request, whose key arrives by email, and denies another", async () => {
  await ask({
    email: "ada@example.com",
    name: MARKUP,
    building: `${MARKUP} ${"A long account of an assistant. ".repeat(20)}`,
  });
  await ask({ email: "bob@example.com", name: "Bob Example", building: "A scraper." });
  const page = await openTab("Requests");
  expect(await row(page, "ada@example.com").innerText()).toContain(MARKUP);
  await inspect(page, "console-requests");

  await press(row(page, "bob@example.com"), "Deny");
  await told(page, "Denied: bob@example.com");
  await press(row(page, "ada@example.com"), "Approve");
  await told(page, "The email was sent.");
  await page.getByText("Nobody is waiting").waitFor();
  expect(postmark.emailsTo("bob@example.com")).toEqual([]);
  const [key] = /pk_live_\w+/.exec(postmark.emailsTo("ada@example.com")[0].TextBody);
  expect(await statusWith(key)).toBe(200);
});

test("shows a stuck email with its reason, and sends it on retry", async () => {
  postmark.fail({ with: postmarkError(400, MARKUP) });
  await ask({ email: "cleo@example.com", name: "Cleo Example" });
  const page = await openTab("Requests");
  await press(row(page, "cleo@example.com"), "Approve");
  await told(page, "The email could not be sent.");
  await goToTab(page, "Messages");
  const email = row(page, "Your Edgewicket API key");
  expect(await email.innerText()).toContain("Confirm EMAIL_FROM");
  await inspect(page, "console-messages");

  await press(page, "Retry all");
  await told(page, /^\d messages? sent, 1 still unsent/);
  postmark.recover();
  await press(email, "Retry");
  await told(page, "The message is sent.");
  expect(postmark.emailsTo("cleo@example.com")).toHaveLength(1);
});

test("issues a key, sets its builder's budget, and revokes it only once that is confirmed", async () => {
  const page = await openPage(browser, { expectedErrors: /status of 400/ });
  await signInToConsole(page, server);
  await goToTab(page, "Builders");
  await page.getByRole("link", { name: "Issue a key" }).click();
  await page.getByLabel("Name").fill(MARKUP);
  await page.getByLabel("Email").fill("dev+one@example.com");
  await page.getByLabel("Scopes").fill("everything");
  await press(page, "Issue key");
  await page.getByText("Must look like marketplace:read").waitFor();
  expect(await page.getByLabel("Name").inputValue()).toBe(MARKUP);
  await inspect(page, "console-issue-key");
  await page.getByLabel("Scopes").fill("marketplace:read");
  await press(page, "Issue key");
  const key = await page.getByText(/^pk_live_\w{32}$/).innerText();
  await inspect(page, "console-new-key");
  expect(await statusWith(key)).toBe(200);

  await page.getByRole("link", { name: "Done" }).click();
  await page.getByLabel("Budget (USD)").fill("1,250.50");
  await press(page, "Save limits");
  await page.getByText("of $1,250.50").waitFor();
  expect(await page.content()).not.toContain(key);
  await inspect(page, "console-builder");

  page.once("dialog", (dialog) => dialog.dismiss());
  await press(page, "Revoke");
  expect(await statusWith(key)).toBe(200);
  page.once("dialog", (dialog) => dialog.accept());
  await press(page, "Revoke");
  await told(page, "is revoked.");
  expect(await statusWith(key)).toBe(401);
  await goToTab(page, "Builders");
  await inspect(page, "console-builders");
});

test("charts a match, and exports and voids its charge", async () => {
  const { structuredContent } = await server.callTool("fetch_deals", { sector_id: "/retail/auto" });
  const match = await server.callTool("match_buyer", {
    deal_id: structuredContent.deals[0].deal_id,
    buyer_context: MARKUP,
  });
  const { match_id, business_name } = match.structuredContent;
  const page = await openTab("Overview");
  await expect.poll(() => page.reload().then(() => row(page, "match_buyer").count())).toBe(1);
  expect(await page.getByRole("img", { name: /^Charges by day/ }).getAttribute("aria-label")).toContain("$100.00");
  await inspect(page, "console-overview");

  await goToTab(page, "Ledger");
  await inspect(page, "console-ledger");
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Export CSV" }).click(),
  ]);
  expect(parse(readFileSync(await download.path()), { columns: true, bom: true })).toMatchObject([
    { id: match_id, amount_cents: "10000" },
  ]);

  await page.getByRole("link", { name: business_name }).click();
  await page.getByText(MARKUP).waitFor();
  await inspect(page, "console-charge");
  await page.getByLabel("Reason").fill(MARKUP);
  await press(page, "Void charge");
  await page.getByText("$0.00 in all").waitFor();
  await goToTab(page, "Audit");
  expect(await row(page, "charge.void").innerText()).toContain(MARKUP);
  await inspect(page, "console-audit");
});

test("finds a business and its deal, edits them, and shows what builders then see", async () => {
  const page = await openTab("Listings");
  await inspect(page, "console-businesses");
  await page.getByRole("searchbox").fill("wumpus toy");
  await press(page, "Search");
  await page.waitForURL(/q=/);
  expect(await page.locator("tbody tr").count()).toBe(1);
  await page.getByRole("link", { name: "Wumpus Toyota" }).click();
  await page.getByLabel("Description").fill(`Ask for Wumpus Toyota. ${MARKUP}`);
  await press(page, "Save");
  await page.getByText("Ask for [hidden]").waitFor();
  await inspect(page, "console-business");

  await page.getByRole("link", { name: "Deals" }).click();
  await page.locator("tbody a").first().click();
  await page.getByLabel("Title").fill(MARKUP);
  await press(page, "Save");
  await page.getByRole("heading", { name: MARKUP }).waitFor();
  await inspect(page, "console-deal");
  await press(page, "Retire");
  await page.getByText("Nothing: it is not listed.").waitFor();
  await page.goto(`${server.url}/admin/packs/marketplace/deals`);
  expect(await row(page, MARKUP).innerText()).toContain("Retired");
  await inspect(page, "console-deals");
});

test("uploads a file, links to it and deletes it", async () => {
  const page = await openTab("Files");
  const chooser = page.getByLabel("File", { exact: true });
  await chooser.setInputFiles({ name: "big.bin", mimeType: "text/plain", buffer: Buffer.alloc(10 * 1024 * 1024 + 1) });
  expect(await chooser.evaluate((input) => input.validationMessage)).toContain("limited to 10 MiB");
  const name = "<b data-injected>prix été.txt";
  await chooser.setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from("Ten dollars.") });
  await page.getByLabel("Folder").fill("private/");
  await press(page, "Upload");
  await told(page, `private/${name} is stored.`);
  await inspect(page, "console-files");

  await press(row(page, name), "Get link");
  const link = await page.locator("pre").innerText();
  await inspect(page, "console-file-link");
  expect(await (await fetch(link)).text()).toBe("Ten dollars.");
  await page.getByRole("link", { name: "Done" }).click();
  await press(row(page, name), "Delete");
  await told(page, "is deleted.");
  expect((await fetch(link)).status).toBe(404);
});

test("says which upstream answers and which does not", async () => {
  const page = await openTab("Upstreams");
  const card = (name) =>
    page
      .locator(".card")
      .filter({ has: page.getByRole("heading", { name }) })
      .innerText();
  expect(await card("weather")).toMatch(/Up\b.*1 tool/s);
  expect(await card("weather")).toContain(MARKUP);
  expect(await card("tides")).toMatch(/Down.*500/s);
  await inspect(page, "console-upstreams");
});
