// From a stranger's request to a charge in both ledgers, by clicks alone.
import { expect, onTestFinished, test } from "vitest";
import { postmarkStandIn } from "../e2e/support/postmark.ts";
import { startServer } from "../e2e/support/server.ts";
import { listen } from "../e2e/support/stand-in.ts";
import { signInToAccount } from "./support/account.ts";
import { admin } from "./support/admin-api.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";
import { signInToConsole } from "./support/console.ts";
import { choose, connectPlayground } from "./support/playground.ts";

const EMAIL = "ada@example.com";
const NAME = `Ada ${MARKUP}`;
const BUSINESS = `Zed ${MARKUP}`;
// It shares no word with the business's name, which a listing would hide.
const DEAL = "<i>Camper van</i> <img src=x onerror=alert(1)>";

test("request, approve, key, playground call, match, and the charge in console and account", async () => {
  const postmark = postmarkStandIn();
  const mail = await listen(postmark);
  onTestFinished(() => mail.close());
  const server = await startServer({ vars: postmark.settings(mail.url) });
  onTestFinished(() => server.stop());
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  await admin(server, "POST", "import/businesses", {
    rows: [{ name: BUSINESS, sector_id: "/retail/auto", city: "Calgary", phone: "403-555-0142" }],
  });
  await admin(server, "POST", "import/deals", { rows: [{ business: BUSINESS, title: DEAL, price_cents: 4_200_000 }] });
  const [builder, operator] = [await openPage(browser), await openPage(browser)];

  await builder.goto(server.url);
  await builder.getByLabel("Name", { exact: true }).fill(NAME);
  await builder.getByLabel("Email").fill(EMAIL);
  await builder.getByLabel("What are you building?").fill(MARKUP);
  await Promise.all([builder.waitForEvent("load"), builder.getByRole("button", { name: "Request access" }).click()]);
  await inspect(builder, "journey-requested");

  await signInToConsole(operator, server);
  await operator.getByRole("navigation", { name: "Console" }).getByRole("link", { name: "Requests" }).click();
  const request = operator.getByRole("row").filter({ hasText: NAME });
  await request.waitFor();
  await inspect(operator, "journey-pending");
  operator.on("dialog", (question) => question.accept());
  await request.getByRole("button", { name: "Approve" }).click();

  const emailedKey = () => /pk_live_[0-9a-f]{32}/.exec(postmark.emailsTo(EMAIL).at(-1)?.TextBody)?.[0];
  await expect.poll(emailedKey).toBeDefined();
  const key = emailedKey();

  await connectPlayground(builder, server.url, key);
  const panel = await choose(builder, "fetch_deals", { sector_id: "/retail/auto", location: "Calgary" });
  await panel.getByRole("button", { name: "Call tool" }).click();
  const widget = panel.frameLocator("iframe");
  await widget.getByRole("heading", { name: DEAL }).waitFor();
  expect(await widget.locator("main").innerText()).not.toContain("Zed");
  await widget.getByRole("button", { name: "Match · $100.00" }).click();
  await widget.getByRole("button", { name: "Pay $100.00" }).click();
  const pay = builder.getByRole("dialog").getByRole("button", { name: "Call and pay $100.00" });
  await pay.waitFor();
  expect((await admin(server, "GET", "charges")).charges).toEqual([]);
  await pay.click();
  await widget.getByText(BUSINESS).waitFor();
  await inspect(builder, "journey-matched");

  await operator.getByRole("navigation", { name: "Console" }).getByRole("link", { name: "Ledger" }).click();
  const entry = await operator.getByRole("row").filter({ hasText: BUSINESS }).innerText();
  expect(entry).toMatch(/ada@example\.com.*Charged.*\$100\.00/s);
  await inspect(operator, "journey-ledger");

  await signInToAccount(builder, server.url, key);
  await builder.getByText(NAME).waitFor();
  expect(await builder.getByRole("row").filter({ hasText: BUSINESS }).innerText()).toMatch(/Charged.*\$100\.00/s);
  expect(await builder.locator(".stat").filter({ hasText: "Budget left" }).innerText()).toContain("$900.00");
  await inspect(builder, "journey-account");
});
