import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { admin, newBuilder } from "./support/admin-api.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";
import { signInToConsole } from "./support/console.ts";

let browser: Browser;
let server: RunningServer;

beforeAll(async () => {
  [browser, server] = await Promise.all([launchChromium(), startServer({ demo: true })]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

test("the console shows a business's leads, and that it has stopped their emails", async () => {
  const [{ profile_id }] = (await admin(server, "GET", "businesses?search=nomblewick")).businesses;
  const { key, email } = await newBuilder(server);
  await fetch(`${server.url}/api/tools/match_buyer`, {
    method: "POST",
    headers: { Authorization: `Bearer ${key}` },
    body: JSON.stringify({ profile_id, buyer_context: `A table for six ${MARKUP}` }),
  });
  const page = await openPage(browser);
  await signInToConsole(page, server);
  const businessPage = `${server.url}/admin/packs/marketplace/businesses/${profile_id}`;
  await page.goto(businessPage);
  const lead = await page.getByRole("table", { name: "Leads" }).innerText();
  for (const text of [email, MARKUP, "leads@nomblewick.example", "$100.00"]) expect(lead).toContain(text);
  await inspect(page, "console-leads");

  // A local gateway prints its emails.
  const stopLink = () => /http\S+\/leads\/stop\S+/.exec(server.output())?.[0];
  await expect.poll(stopLink).toBeDefined();
  await page.goto(stopLink());
  await inspect(page, "leads-stop");
  await page.getByRole("button", { name: "Stop these emails" }).click();
  await page.getByText("No more lead emails go to leads@nomblewick.example").waitFor();
  await page.goto(businessPage);
  await page.getByText("leads@nomblewick.example stopped these emails").waitFor();
});
