import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { postmarkStandIn } from "../e2e/support/postmark.ts";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { listen } from "../e2e/support/stand-in.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";

const postmark = postmarkStandIn();
const served = await listen(postmark);
let browser: Browser;
let server: RunningServer;

beforeAll(async () => {
  [browser, server] = await Promise.all([
    launchChromium(),
    startServer({ vars: { ...postmark.settings(served.url), KEY_DELIVERY: "link" } }),
  ]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop(), served.close()]));

/** Asks for access, and resolves to the link that the terminal shows, since Telegram is not set up. */
async function approvalLink(fields) {
  const printed = server.output().length;
  await fetch(`${server.url}/admin/request`, { method: "POST", body: new URLSearchParams(fields) });
  return vi.waitFor(() => /Decide in a browser: (\S+)\s/.exec(server.output().slice(printed))[1], { timeout: 60_000 });
}

test("the operator approves from the link, and the builder claims the key from the email", async () => {
  const page = await openPage(browser, { expectedErrors: /status of 410/ });
  const building = `A trip planner that books a rental car.\n${MARKUP}`;
  await page.goto(await approvalLink({ email: "ada@example.com", name: `Ada ${MARKUP}`, building }));
  await inspect(page, "approval");
  await page.getByRole("button", { name: "Approve" }).click();
  await page.getByText("The email was sent.").waitFor();
  await inspect(page, "approved");

  const inbox = await openPage(browser);
  await inbox.setContent(postmark.emails[0].HtmlBody);
  await inspect(inbox, "claim-email");
  await page.goto(await inbox.getByRole("link", { name: "Claim your key" }).getAttribute("href"));
  const link = page.url();
  await inspect(page, "claim");
  await page.getByRole("button", { name: "Show my key" }).click();
  await page.getByRole("button", { name: "Copy" }).first().click();
  const key = await page.evaluate("navigator.clipboard.readText()");
  expect((await server.callTool("resolve_sector_id", { intent: "vet" }, key)).isError).toBeFalsy();
  await inspect(page, "claimed");
  await page.goto(link);
  await page.getByText("This link has been used").waitFor();
});

test("very long answers fit a phone, and a refused email is shown", async () => {
  const page = await openPage(browser);
  const email = `${"b".repeat(60)}@example.com`;
  postmark.suppressed.add(email);
  await page.goto(await approvalLink({ email, name: "W".repeat(10_000), building: "W".repeat(1500) }));
  await inspect(page, "approval-long");
  await page.getByRole("button", { name: "Approve" }).click();
  await page.getByRole("alert").getByText("The email could not be sent.").waitFor();
  await inspect(page, "approved-unsent");
});

test("a request can be denied without JavaScript", async () => {
  const page = await openPage(browser, { javaScriptEnabled: false });
  await page.goto(await approvalLink({ email: "cy@example.com" }));
  await page.getByRole("button", { name: "Deny" }).click();
  await page.getByRole("heading", { name: "Denied" }).waitFor();
  expect(postmark.emailsTo("cy@example.com")).toEqual([]);
});
