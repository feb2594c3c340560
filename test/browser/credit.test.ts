import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { listen } from "../e2e/support/stand-in.ts";
import { stripeStandIn } from "../e2e/support/stripe.ts";
import { signInToAccount } from "./support/account.ts";
import { newBuilder } from "./support/admin-api.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";
import { signInToConsole } from "./support/console.ts";

const stripe = stripeStandIn();
let browser: Browser;
let server: RunningServer;
let stripeServer: Awaited<ReturnType<typeof listen>>;

beforeAll(async () => {
  stripeServer = await listen(stripe);
  const vars = { DEFAULT_BILLING: "prepaid", ...stripe.settings(stripeServer.url) };
  [browser, server] = await Promise.all([launchChromium(), startServer({ demo: true, vars })]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop(), stripeServer?.close()]));

const press = (page, name) => page.getByRole("button", { name }).click();

test("a builder goes from a refused call, through a top-up, to a paid one", async () => {
  const { key, email } = await newBuilder(server);
  const { profiles } = (await server.callTool("fetch_profiles", { sector_id: "/retail/auto" }, key)).structuredContent;
  const match = () => server.callTool("match_buyer", { profile_id: profiles[0].profile_id }, key);
  expect((await match()).content[0].text).toContain(`${server.url}/account`);

  const page = await openPage(browser, { expectedErrors: /status of 40[04]/ });
  await signInToAccount(page, server.url, key);
  await inspect(page, "account-no-credit");
  await page.getByLabel("Amount (USD)").fill("a lot");
  await press(page, "Top up");
  await page.getByText("Must be an amount").waitFor();
  await page.getByLabel("Amount (USD)").fill("150.50");
  await press(page, "Top up");
  await press(page, "Pay 15050");
  await page.getByText("$150.50 was added").waitFor();
  await inspect(page, "top-up-received");

  expect((await match()).structuredContent.fee_cents).toBe(10_000);
  await page.getByRole("link", { name: "Go to your account" }).click();
  await page.getByText("$50.50", { exact: true }).waitFor();
  await inspect(page, "account-credit");

  const refunded = stripe.refund(stripe.lists["checkout/sessions"][0], 50);
  expect((await fetch(`${server.url}/admin/stripe`, await stripe.delivery(refunded))).status).toBe(200);
  expect((await server.cli("credit", email)).stdout).toMatch(/\$150.50 +\$0.00 +\$100.00 +\$0.50 +\$0.00 +\$50.00/);
});

test("the operator grants and corrects credit, and switches a builder to invoices", async () => {
  const { email } = await newBuilder(server, { name: `Ada ${MARKUP}` });
  const page = await openPage(browser);
  await signInToConsole(page, server);
  await page.goto(`${server.url}/admin/builders/${email}`);
  await page.getByRole("link", { name: "Billing and credit" }).click();
  await page.getByLabel("Amount (USD)").fill("-2.50");
  await page.getByLabel("Reason").fill(MARKUP);
  await press(page, "Add entry");
  await page.getByText("The balance is now -$2.50").waitFor();
  await inspect(page, "console-builder-credit");
  await press(page, "Switch to invoice");
  await page.getByText(`${email} is invoiced`).waitFor();

  expect((await server.cli("credit", "grant", email, "--cents", "-100", "--reason", "Again")).stdout).toContain(
    "-$3.50",
  );
  await page.getByRole("link", { name: "Credit", exact: true }).click();
  await page.getByText("And $3.50 owed to you").waitFor();
  await inspect(page, "console-credit");
  const csv = await page.request.get(`${server.url}/admin/credit/export?q=${email}`);
  expect((await csv.text()).trim()).toBe((await server.cli("credit", "statement", email, "--csv")).stdout.trim());
});
