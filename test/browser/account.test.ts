import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { signInToAccount } from "./support/account.ts";
import { admin, newBuilder } from "./support/admin-api.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";

let browser: Browser;
let server: RunningServer;

beforeAll(async () => {
  [browser, server] = await Promise.all([launchChromium(), startServer({ demo: true, vars: { OAUTH: "true" } })]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
const works = (key) => server.callTool("resolve_sector_id", { intent: "vet" }, key).then(Boolean, () => false);

/** Gives an app of that name a grant, as its consent page would. */
async function connectApp(key, client_name) {
  const redirect_uri = "https://app.example/callback";
  const registered = await fetch(`${server.url}/oauth/register`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ client_name, redirect_uris: [redirect_uri], token_endpoint_auth_method: "none" }),
  });
  const { client_id } = await registered.json();
  const pkce = { code_challenge: "c".repeat(43), code_challenge_method: "S256" };
  const query = new URLSearchParams({ response_type: "code", client_id, redirect_uri, ...pkce });
  const body = new URLSearchParams({ key, decision: "allow", "marketplace:read": "on" });
  const consented = await fetch(`${server.url}/oauth/authorize?${query}`, { method: "POST", body, redirect: "manual" });
  expect(consented.status).toBe(303);
}

test("shows usage, charges, keys and connected apps, and asks before ending either", async () => {
  const { key, email } = await newBuilder(server, { name: `Ada ${MARKUP}` });
  const helper = await newBuilder(server, { email, scopes: ["marketplace:read"], expires_at: "2099-01-01T00:00:00Z" });
  await admin(server, "PATCH", `builders/${email}`, { monthly_calls: 50 });
  const { profiles } = (await server.callTool("fetch_profiles", { sector_id: "/retail/auto" }, key)).structuredContent;
  for (const buyer of [0, 1, 2, 3, 4, 5]) {
    await server.callTool("match_buyer", { profile_id: profiles[buyer % 3].profile_id, buyer_ref: `${buyer}` }, key);
  }
  await server.callTool("fetch_deals", { sector_id: "/no/such" }, key);
  await connectApp(key, `App ${MARKUP}`);

  const page = await openPage(browser);
  await signInToAccount(page, server.url, key);
  const stat = async (label) => {
    await page.reload();
    return page.locator(".stat").filter({ hasText: label }).locator("strong").innerText();
  };
  await expect.poll(() => stat("Calls this month"), { interval: 500 }).toBe("8");
  expect([await stat("Errors"), await stat("Spent this month"), await stat("Budget left")]).toEqual([
    "1",
    "$600.00",
    "$400.00",
  ]);
  await page.getByText(`Ada ${MARKUP}`).waitFor();
  await inspect(page, "account");

  const row = page.getByRole("table", { name: "Keys" }).getByRole("row").filter({ hasText: "marketplace:read" });
  page.once("dialog", (question) => question.dismiss());
  await press(row, "Revoke");
  expect(await works(helper.key)).toBe(true);
  page.on("dialog", (question) => question.accept());
  await press(row, "Revoke");
  await page.getByText("The key is revoked.").waitFor();
  expect(await works(helper.key)).toBe(false);
  await press(page.getByRole("row").filter({ hasText: `App ${MARKUP}` }), "Disconnect");
  await page.getByText("No connected apps").waitFor();

  await page.getByRole("link", { name: "All charges" }).click();
  await page.getByRole("heading", { name: "Charges", exact: true }).waitFor();
  expect(await page.getByRole("cell", { name: "$100.00" }).count()).toBe(6);
  await inspect(page, "account-charges");
});

test("a builder who has lost their key signs in by email and replaces it", async () => {
  const lost = await newBuilder(server);
  const page = await openPage(browser, { expectedErrors: /status of (401|410)/ });
  await page.goto(`${server.url}/account`);
  await page.getByLabel("API key").fill(`pk_live_${"0".repeat(32)}`);
  await press(page, "Sign in");
  await page.getByText("This key is not known here.").waitFor();
  await inspect(page, "account-sign-in");
  await page.getByLabel("Email").fill(lost.email);
  await press(page, "Email me a link");
  await page.getByText("Check your email").waitFor();

  // With no mail service, `npm start` prints each email.
  const printedLink = () => /http\S+\/account\/link\?token=\w{64}/.exec(server.output())?.[0];
  await expect.poll(printedLink).toBeDefined();
  await page.goto(printedLink());
  await inspect(page, "account-link");
  await press(page, "Sign in");
  await page.getByText("No charges yet").waitFor();
  await inspect(page, "account-empty");

  await page.getByRole("link", { name: "Rotate" }).click();
  await page.getByLabel("The old key stops working").selectOption("At once");
  await inspect(page, "account-rotate");
  await press(page, "Rotate key");
  await page.getByRole("link", { name: "Add to Cursor" }).waitFor();
  await inspect(page, "account-new-key");
  await page.getByRole("button", { name: "Copy" }).first().click();
  await page.getByText("Copied").waitFor();
  const key = await page.evaluate("navigator.clipboard.readText()");
  expect([await works(key), await works(lost.key)]).toEqual([true, false]);

  await page.goto(printedLink());
  await page.getByText("This link has been used").waitFor();
});

test("works without JavaScript", async () => {
  const page = await openPage(browser, { javaScriptEnabled: false });
  await signInToAccount(page, server.url, server.localKey);
  await press(page, "Sign out");
  await page.getByLabel("API key").waitFor();
  expect(await page.context().cookies()).toEqual([]);
});
