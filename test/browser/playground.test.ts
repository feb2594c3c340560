import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, run } from "../e2e/support/server.ts";
import { admin, newBuilder } from "./support/admin-api.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";
import { choose, connectPlayground } from "./support/playground.ts";
import { startWorkshop } from "./workshop/start.ts";

let browser: Browser;
let server: RunningServer;

beforeAll(async () => {
  [browser, server] = await Promise.all([launchChromium(), startWorkshop()]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

async function connected(terms = {}, options = {}) {
  const { id, key, charges } = await newBuilder(server, terms);
  const page = await openPage(browser, options);
  await connectPlayground(page, server.url, key);
  return { page, id, key, charges };
}

const press = (within, name) => within.getByRole("button", { name }).first().click();

async function callTool(panel) {
  await press(panel, "Call tool");
  await panel.getByRole("heading", { name: "Result" }).waitFor();
}

test("says what is wrong with a key, and takes the local one at a click", async () => {
  const page = await openPage(browser, { expectedErrors: /status of 401/ });
  await page.goto(`${server.url}/playground`);
  await inspect(page, "playground-connect");
  for (const [key, problem] of [
    ["clé", "That is not a key"],
    [`pk_live_${"0".repeat(32)}`, "not known here"],
  ]) {
    await page.getByLabel("API key").fill(key);
    await press(page, "Connect");
    await page.getByRole("alert").filter({ hasText: problem }).waitFor();
  }
  await press(page, "Use the local key");
  const panel = await choose(page, "resolve_sector_id", { intent: "auto dealer Calgary" });
  await inspect(page, "playground-form");
  await callTool(panel);
  expect(await panel.locator("pre:visible").innerText()).toContain('"sector_id": "/retail/auto"');
  expect(await panel.getByRole("status").innerText()).toMatch(/OK\s+\d+ ms · \d+ ms in the gateway/);
  await inspect(page, "playground-result");
});

test("a form sends each type as its schema says, markup stays text, and the curl gives the same result", async () => {
  const { page, key } = await connected();
  const panel = await choose(page, "echo", { text: MARKUP, count: "3", tags: '["a"]', region: "Québec" });
  await panel.getByLabel("loud").selectOption("false");
  await panel.getByLabel("colour").selectOption({ label: MARKUP });
  await callTool(panel);
  const sent = { text: MARKUP, count: 3, loud: false, colour: MARKUP, tags: ["a"], region: "Québec" };
  expect(JSON.parse(await panel.locator("pre:visible").innerText())).toEqual(sent);
  await panel.getByText(`Returns its arguments. ${MARKUP}`).waitFor();

  await panel.getByText("curl", { exact: true }).click();
  const command = await panel.locator("pre:visible").innerText();
  const ran = await run("sh", ["-c", command], { env: { PATH: process.env.PATH, API_KEY: key } });
  expect(ran.json.result.structuredContent).toEqual(sent);
  await inspect(page, "playground-curl");
});

test("broken JSON is caught in the form, and the gateway's refusals are shown", async () => {
  const { page, id } = await connected({}, { expectedErrors: /status of 401/ });
  const panel = await choose(page, "echo", { text: "x", count: "11", tags: "[oops" });
  expect(await panel.getByLabel("tags").evaluate((input) => input.validationMessage)).toBe("Write this array in JSON.");
  await panel.getByLabel("tags").fill("");
  await callTool(panel);
  expect(await panel.getByRole("alert").innerText()).toMatch(/Invalid arguments. count/);
  await inspect(page, "playground-error");
  await admin(server, "POST", `keys/${id}/revoke`);
  await press(panel, "Call tool");
  await panel.getByText("This key was revoked").first().waitFor();
});

test("the key is in no address, storage or markup, and is gone after a reload", async () => {
  const { page, key } = await connected();
  const addresses = [];
  page.on("request", (request) => addresses.push(request.url()));
  const panel = await choose(page, "small_counter");
  await callTool(panel);
  await panel.frameLocator("iframe").getByText("Count 2").waitFor();
  const kept = [addresses, page.url(), await page.content(), await page.context().storageState({ indexedDB: true })];
  expect(JSON.stringify([kept, await page.evaluate("({ ...sessionStorage })")])).not.toContain(key);
  await press(page, "Forget key");
  expect(await page.getByLabel("API key").inputValue()).toBe("");
});

test("asks before a call that costs money or changes data", async () => {
  const { page, charges } = await connected();
  const dialog = page.getByRole("dialog");
  const panel = await choose(page, "stamp");
  await press(panel, "Call tool");
  await dialog.getByText("This call costs $2.50").waitFor();
  await inspect(page, "playground-confirm");
  // Enter alone must not agree.
  await page.keyboard.press("Enter");
  await dialog.waitFor({ state: "detached" });
  expect(await charges()).toEqual([]);
  await press(panel, "Call tool");
  await press(dialog, "Call and pay $2.50");
  await panel.getByText("Stamped.", { exact: true }).waitFor();
  expect(await charges()).toEqual([250]);

  await press(await choose(page, "sweep"), "Call tool");
  await dialog.getByText("It can change data.").waitFor();
});

test("shows a picture, answers a tool's question, reads a resource and gets a prompt", async () => {
  const { page } = await connected();
  const panel = await choose(page, "dot");
  await callTool(panel);
  await expect.poll(() => panel.getByRole("img").evaluate((image) => image.naturalWidth)).toBe(1);

  await press(await choose(page, "greet"), "Call tool");
  await page.getByRole("dialog").getByText(`Who? ${MARKUP}`).waitFor();
  await page.getByRole("dialog").getByLabel("who").fill("Grace");
  await press(page.getByRole("dialog"), "Answer");
  await panel.getByText('"who": "Grace"').first().waitFor();

  await choose(page, "notes://{topic}", { topic: "café/tea" });
  await expect.poll(() => panel.locator("datalist option").allTextContents()).toEqual(["glue", "nails"]);
  await press(panel, "Read resource");
  await panel.getByText("A note on café/tea", { exact: true }).waitFor();

  await press(await choose(page, "plan", { job: MARKUP }), "Get prompt");
  await panel.getByText(`Plan this: ${MARKUP}`, { exact: true }).waitFor();
  await page.getByLabel("Filter").fill("COUNTER");
  expect(await page.locator(".entry-list button").allInnerTexts()).toEqual(["small_counter", "official_counter"]);
  await inspect(page, "playground-prompt");
});

test("previews a widget with its examples, which can buy nothing", async () => {
  const { page, charges } = await connected();
  const panel = await choose(page, "fetch_deals");
  const widget = panel.frameLocator("iframe");
  await widget.getByText("2026 Ford F-150 XLT").waitFor();
  await inspect(page, "playground-preview");
  await press(widget, "Match · $100.00");
  await press(widget, "Pay $100.00");
  await widget.getByText("This is example data").waitFor();
  await panel.getByLabel("Example").selectOption({ label: "Nothing found" });
  await widget.getByText("No deals found").waitFor();
  expect(await charges()).toEqual([]);
});

test("hosts a widget made with the official SDK, and asks before it spends", async () => {
  const { page, charges } = await connected();
  const panel = await choose(page, "official_counter");
  const widget = panel.frameLocator("iframe");
  await widget.getByText("Count 1").waitFor();
  await callTool(panel);
  await widget.getByText("Count 2").waitFor();
  await press(widget, "Stamp");
  await page.getByRole("dialog").getByText("The widget wants to call stamp").waitFor();
  await press(page.getByRole("dialog"), "Cancel");
  await widget.getByText("Nothing was charged").waitFor();
  expect(await charges()).toEqual([]);
  await press(widget, "Stamp");
  await press(page.getByRole("dialog"), "Call and pay $2.50");
  await widget.getByText("Stamped.").waitFor();
  expect(await charges()).toEqual([250]);
});

test("a widget can reach neither the page, its storage, the gateway nor a tool outside the key's scopes", async () => {
  const { page } = await connected({ scopes: ["workshop:read"] }, { expectedErrors: /Content Security Policy/ });
  const panel = await choose(page, "small_counter");
  await callTool(panel);
  const output = panel.frameLocator("iframe").getByText("Count 2</script><!--");
  const attempts = await output.evaluate(() =>
    Promise.all(
      [
        () => parent.document.title,
        () => document.cookie,
        () => localStorage.length,
        () => fetch("/health", { mode: "no-cors" }),
        async () => (await globalThis.host.callTool("match_buyer", {})).content[0].text,
      ].map((attempt) => Promise.try(attempt).catch(({ name }) => name)),
    ),
  );
  expect(attempts).toEqual([...Array(3).fill("SecurityError"), "TypeError", "This key cannot use match_buyer."]);
});

test("a key with no use here is told so", async () => {
  const { page } = await connected({ scopes: ["nothing:read"] });
  expect(await page.getByRole("main").innerText()).toContain("This key can use nothing here");
});
