// The marketplace's cards in the official MCP Apps host bridge, which passes their calls to a real gateway.
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { admin, newBuilder } from "./support/admin-api.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";
import { bundle } from "./workshop/start.ts";

const HOST = `
  import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
  import { AppBridge, getToolUiResourceUri, PostMessageTransport, RESOURCE_MIME_TYPE } from "@modelcontextprotocol/ext-apps/app-bridge";

  window.told = [];
  window.opened = [];
  window.show = async ({ key, name, args, capabilities }) => {
    const info = { name: "chat", version: "1" };
    const client = new Client(info);
    const requestInit = { headers: { Authorization: "Bearer " + key } };
    await client.connect(new StreamableHTTPClientTransport(new URL("/mcp", location.href), { requestInit }));
    const tool = (await client.listTools()).tools.find((tool) => tool.name === name);
    const [{ text, mimeType }] = (await client.readResource({ uri: getToolUiResourceUri(tool) })).contents;
    if (mimeType !== RESOURCE_MIME_TYPE) throw new Error("Not an app: " + mimeType);

    const frame = document.querySelector("iframe");
    const dark = matchMedia("(prefers-color-scheme: dark)");
    const bridge = (window.bridge = new AppBridge(client, info, capabilities, { hostContext: { theme: "light" } }));
    dark.onchange = () => bridge.setHostContext({ theme: dark.matches ? "dark" : "light" });
    bridge.onerror = console.error;
    bridge.onsizechange = ({ height }) => (frame.height = height);
    bridge.onupdatemodelcontext = async ({ content }) => (told.push(content[0].text), {});
    bridge.onopenlink = async ({ url }) => (opened.push(url), {});
    bridge.oninitialized = async () => {
      await bridge.sendToolInput({ arguments: args });
      await bridge.sendToolResult(await client.callTool({ name, arguments: args }));
    };
    await bridge.connect(new PostMessageTransport(frame.contentWindow, frame.contentWindow));
    frame.srcdoc = text;
  };`;

const CHAT = `<!doctype html><html lang="en"><meta name="color-scheme" content="light dark"><title>Chat</title>
  <body style="max-width: 720px; margin: 16px auto; padding: 0 8px">
  <iframe title="Result" sandbox="allow-scripts" style="width: 100%; border: 0"></iframe>`;

let browser: Browser;
let server: RunningServer;
let host: string;

beforeAll(async () => {
  [browser, server, host] = await Promise.all([
    launchChromium(),
    startServer({ demo: true, vars: { LEAD_FEE_CENTS: "4250" } }),
    bundle(HOST),
  ]);
  const business = { sector_id: "/retail/auto", city: "Markupville", phone: "403-555-0199" };
  await admin(server, "POST", "import/businesses", {
    rows: [{ ...business, name: `Zed ${MARKUP}`, website: "javascript:alert(1)" }],
  });
  await admin(server, "POST", "import/deals", {
    rows: [
      {
        business: `Zed ${MARKUP}`,
        title: "<i>Van</i>",
        attributes: { trim: "<s>Base</s>" },
      },
    ],
  });
  const rows = Array.from({ length: 9 }, (_, n) => ({ ...business, city: "Manyton", name: `Lot number ${n}` }));
  await admin(server, "POST", "import/businesses", { rows });
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

async function chat(name, args, capabilities = { serverTools: {}, openLinks: {}, updateModelContext: { text: {} } }) {
  const { key, email, charges } = await newBuilder(server);
  // The SDK's client tries to open a stream, which the gateway declines.
  const page = await openPage(browser, { expectedErrors: /status of 405/ });
  await page.route("**/chat", (route) => route.fulfill({ contentType: "text/html", body: CHAT }));
  await page.goto(`${server.url}/chat`);
  await page.addScriptTag({ type: "module", content: host });
  await page.waitForFunction("window.show");
  await page.evaluate((call) => window.show(call), {
    key,
    name,
    args: { sector_id: "/retail/auto", ...args },
    capabilities,
  });
  const widget = page.frameLocator("iframe");
  await widget.getByRole("heading", { level: 1 }).waitFor();
  return { page, widget, email, charges };
}

async function match(card) {
  await card.getByRole("button", { name: "Match · $42.50" }).click();
  await card.getByRole("button", { name: "Pay $42.50" }).click();
}

test("Match states the fee, asks, charges once, and tells the model", async () => {
  const { page, widget, charges } = await chat("fetch_deals", { location: "Calgary", attributes: { make: "Ford" } });
  const card = (title) => widget.locator(".card").filter({ hasText: title });
  expect(await widget.locator("main").innerText()).not.toContain("Zorblatt");

  await card("Explorer").getByRole("button", { name: "Match · $42.50" }).dblclick();
  await card("Explorer").getByText("Your account is charged $42.50").waitFor();
  await card("Maverick").getByRole("button", { name: "Match · $42.50" }).click();
  await card("Maverick").getByRole("button", { name: "Cancel" }).click();
  expect(await charges()).toEqual([]);

  await match(card("F-150"));
  await card("F-150").getByText("Matched · $42.50 charged").waitFor();
  await inspect(page, "widget-deals");
  await match(card("Escape"));
  await card("Escape").getByText("Matched · no charge").waitFor();
  expect(await charges()).toEqual([4250]);

  await card("F-150").getByRole("link").click();
  await expect.poll(() => page.evaluate("opened")).toEqual(["https://zorblatt.example"]);
  expect((await page.evaluate("told")).at(-1)).toContain("Zorblatt Ford");
  expect(await page.evaluate("bridge.teardownResource({})")).toEqual({});
});

test("cards show tags, area, distance and ways of contact, and one with no contact is free", async () => {
  const near = { latitude: 51.04, longitude: -114.07 };
  const food = await chat("fetch_deals", { sector_id: "/food/restaurant", near, sort: "distance" });
  expect(await food.widget.locator(".card").first().innerText()).toMatch(
    /Beltline, Calgary · About \d(\.\d)? km.*pizza.*A match gives: phone, email, website/s,
  );
  await inspect(food.page, "widget-nearest");

  const { page, widget, charges } = await chat("fetch_profiles", { sector_id: "/health/physiotherapy" });
  const card = widget.locator(".card").filter({ hasText: "No phone, email or website" });
  await inspect(page, "widget-no-contact");
  await card.getByRole("button", { name: "Match · free" }).click();
  await card.getByRole("button", { name: "Reveal" }).click();
  await card.getByText("Matched · no charge").waitFor();
  expect(await charges()).toEqual([0]);
});

test("a refused match says why, and can be tried again", async () => {
  const { widget, email, charges } = await chat("fetch_profiles", { location: "Calgary" });
  await admin(server, "PATCH", `builders/${email}`, { monthly_budget_cents: 100 });
  const card = widget.locator(".card").first();
  await match(card);
  expect(await card.getByRole("alert").innerText()).toMatch(/budget/i);
  expect(await charges()).toEqual([]);
  await admin(server, "PATCH", `builders/${email}`, { monthly_budget_cents: null });
  await match(card);
  await card.getByText("Matched · $42.50 charged").waitFor();
});

test("a business's markup stays text, and its script is no link", async () => {
  const { page, widget } = await chat("fetch_deals", { location: "Markupville" });
  await widget.getByRole("heading", { name: "<i>Van</i>" }).waitFor();
  await widget.getByText("trim <s>Base</s>").waitFor();
  await match(widget);
  await widget.getByText(`Zed ${MARKUP}`).waitFor();
  expect(await widget.getByRole("link").count()).toBe(0);
  await inspect(page, "widget-markup");
});

test("Show more goes through the page and on to the next, and the frame grows to fit", async () => {
  const { page, widget } = await chat("fetch_profiles", { location: "Manyton", limit: 7 });
  const more = widget.getByRole("button", { name: "Show more" });
  for (const count of [6, 7]) {
    await expect.poll(() => widget.locator(".card").count()).toBe(count);
    await more.click();
  }
  await widget.getByRole("heading", { name: "9 businesses" }).waitFor();
  expect([await widget.locator(".card").count(), await more.count()]).toEqual([9, 0]);
  await expect.poll(() => widget.locator("html").evaluate((root) => root.scrollHeight - innerHeight)).toBe(0);
  await inspect(page, "widget-profiles");
});

test("shows why there is nothing, whether none was found or the call failed", async () => {
  const empty = await chat("fetch_deals", { location: "Nowhere" });
  expect(await empty.widget.locator("main").innerText()).toMatch(
    /No deals found\s+This sector has nothing at that location/,
  );
  await inspect(empty.page, "widget-empty");
  const failed = await chat("fetch_deals", { sector_id: "/no/such" });
  expect(await failed.widget.locator("main").innerText()).toContain("Unknown sector_id");
});

test("where the client lets widgets call nothing, the cards point to the chat", async () => {
  const { widget } = await chat("fetch_deals", { location: "Calgary" }, {});
  await widget.getByText("Ask in the chat to match ($42.50)").first().waitFor();
  expect(await widget.getByRole("button", { name: "Match" }).count()).toBe(0);
});
