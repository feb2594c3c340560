import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";

let server: RunningServer;
let browser: Browser;

beforeAll(async () => {
  [server, browser] = await Promise.all([startServer({ demo: true }), launchChromium()]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

test("shows the tools, their prices and the live sectors, from the gateway alone", async () => {
  const page = await openPage(browser);
  const origins = new Set();
  page.on("request", (request) => origins.add(new URL(request.url()).origin));
  await page.goto(server.url);
  expect([...origins]).toEqual([server.url]);
  expect(await page.getByRole("listitem").filter({ hasText: "Auto Dealership" }).innerText()).toContain("Live");
  await inspect(page, "landing");

  const match = page.locator("details").filter({ hasText: "Match a buyer" });
  expect(await match.locator(".badge").innerText()).toBe("$100.00");
  await match.locator("summary").click();
  expect(await match.innerText()).toContain("buyer_ref");
  await inspect(page, "landing-tool");
});

test("copies the set-up of the client that is chosen, by mouse or by keyboard", async () => {
  const page = await openPage(browser);
  await page.goto(server.url);
  const setups = page.locator("#connect");
  async function copied() {
    await setups.getByRole("button", { name: "Copy", exact: true }).click();
    await setups.getByRole("button", { name: "Copied" }).waitFor();
    return page.evaluate("navigator.clipboard.readText()");
  }
  expect(await copied()).toBe(
    `claude mcp add --transport http edgewicket ${server.url}/mcp --header "Authorization: Bearer YOUR_KEY"`,
  );
  await setups.getByText("Cursor", { exact: true }).click();
  expect(JSON.parse(await copied()).mcpServers.edgewicket.url).toBe(`${server.url}/mcp`);
  await setups.getByRole("radio", { name: "Cursor" }).press("ArrowRight");
  expect(JSON.parse(await copied()).servers.edgewicket.type).toBe("http");
});

test("takes a request for access, and shows each set-up, without JavaScript", async () => {
  const page = await openPage(browser, { javaScriptEnabled: false });
  await page.goto(server.url);
  await page.getByText("Codex", { exact: true }).click();
  expect(await page.getByText("[mcp_servers.edgewicket]").isVisible()).toBe(true);
  expect(await page.getByRole("button", { name: "Copy" }).count()).toBe(0);

  await page.getByLabel("Name").fill(MARKUP);
  await page.getByLabel("Email").fill("ada@example.com");
  await page.getByLabel("What are you building?").fill("A car-buying assistant.");
  await page.getByRole("button", { name: "Request access" }).click();
  await page.getByText("Request received").waitFor();
  const { json } = await server.cli("requests", "list", "--json");
  expect(json.requests).toMatchObject([
    { name: MARKUP, email: "ada@example.com", building: "A car-buying assistant." },
  ]);
});

test("says why a request was refused, and the way back keeps what was typed", async () => {
  const page = await openPage(browser, { expectedErrors: /status of 400/ });
  await page.goto(server.url);
  await page.getByLabel("Name").fill("Ada");
  await page.getByLabel("Email").fill("ada@example..com");
  await page.getByLabel("What are you building?").fill("A long story.");
  await page.locator("form").evaluate((form) => form.submit());
  await page.getByText("email must be one address").waitFor();
  await inspect(page, "error");
  await page.goBack();
  await expect.poll(() => page.getByLabel("What are you building?").inputValue()).toBe("A long story.");
});
