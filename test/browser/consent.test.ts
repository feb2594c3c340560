import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";

const VERIFIER = "a-verifier-of-at-least-forty-three-characters";

// The client's site. Its callback redirects to another origin, as hosted clients' do.
const site = createServer((request, response) => {
  const { pathname, search, searchParams } = new URL(request.url, siteUrl());
  const target = searchParams.get("target")?.replaceAll("&", "&amp;");
  const pages = {
    "/frame": `<iframe src="${target}"></iframe>`,
    "/form": `<form method="post" action="${target}"><button name="decision" value="deny">Send</button></form>`,
  };
  if (pathname === "/callback") response.writeHead(302, { Location: `${siteUrl("localhost")}/done${search}` }).end();
  else response.writeHead(200, { "Content-Type": "text/html" }).end(pages[pathname] ?? "<h1>Back in the app</h1>");
});
const siteUrl = (host = "127.0.0.1") => `http://${host}:${site.address().port}`;

let server: RunningServer;
let browser: Browser;
beforeAll(async () => {
  await once(site.listen(0, "127.0.0.1"), "listening");
  server = await startServer({ vars: { OAUTH: "true" } });
  browser = await launchChromium();
});
afterAll(async () => {
  await browser?.close();
  await server?.stop();
  site.close();
});

async function newClient(client_name, redirect_uri = `${siteUrl()}/callback`) {
  const body = JSON.stringify({ client_name, redirect_uris: [redirect_uri], token_endpoint_auth_method: "none" });
  const { client_id } = await (await fetch(`${server.url}/oauth/register`, { method: "POST", body })).json();
  const query = new URLSearchParams({
    response_type: "code",
    client_id,
    redirect_uri,
    state: "kept",
    code_challenge: createHash("sha256").update(VERIFIER).digest("base64url"),
    code_challenge_method: "S256",
  });
  return { client_id, consentUrl: `${server.url}/oauth/authorize?${query}` };
}

async function callbackQuery(page) {
  await page.getByRole("heading", { name: "Back in the app" }).waitFor();
  return Object.fromEntries(new URL(page.url()).searchParams);
}

test("a builder unticks a scope, repairs a wrong key, and lands back in the app with a code that works", async () => {
  const page = await openPage(browser, { expectedErrors: /status of 403/ });
  const { client_id, consentUrl } = await newClient("Example App");
  await page.goto(consentUrl);
  await inspect(page, "consent");

  await page.getByLabel("marketplace:match").uncheck();
  await page.getByLabel("Your key").fill(`pk_live_${"0".repeat(32)}`);
  await page.getByRole("button", { name: "Allow" }).click();
  expect(await page.getByRole("alert").textContent()).toContain("not known");
  await inspect(page, "consent-refused");

  await page.getByLabel("Your key").fill(server.localKey);
  await page.keyboard.press("Enter");
  const { code, state } = await callbackQuery(page);
  expect(state).toBe("kept");
  const body = new URLSearchParams({ grant_type: "authorization_code", client_id, code, code_verifier: VERIFIER });
  const { access_token, scope } = await (await fetch(`${server.url}/oauth/token`, { method: "POST", body })).json();
  expect(scope).not.toContain("marketplace:match");
  expect((await server.callTool("resolve_sector_id", { intent: "vet" }, access_token)).isError).toBeFalsy();
});

test("the browser hands the code on to an app's own scheme", async () => {
  const page = await openPage(browser);
  await page.goto((await newClient("Quillpad", "quillpad://signin/done")).consentUrl);
  await inspect(page, "consent-app");
  await page.getByLabel("Your key").fill(server.localKey);
  // No app has the scheme here, so the request is as far as it goes. One that the page's policy blocks is never made.
  const handedOn = page.waitForRequest(/^quillpad:/);
  await page.getByRole("button", { name: "Allow" }).click({ noWaitAfter: true });
  expect((await handedOn).url()).toMatch(/^quillpad:\/\/signin\/done\?code=/);
});

test("Cancel needs neither a key nor scripts", async () => {
  const page = await openPage(browser, { javaScriptEnabled: false });
  await page.goto((await newClient("Example App")).consentUrl);
  await page.getByRole("button", { name: "Cancel" }).click();
  expect(await callbackQuery(page)).toEqual({ error: "access_denied", state: "kept", iss: server.url });
});

test("a client's name stays text, and within the page", async () => {
  const page = await openPage(browser);
  await page.goto((await newClient(MARKUP + "W".repeat(200))).consentUrl);
  expect(await page.getByRole("main").textContent()).toContain(MARKUP);
  await inspect(page, "consent-long-name");
});

test("another site can neither frame the page nor post its form", async () => {
  const page = await openPage(browser, { expectedErrors: /frame-ancestors|status of 403/ });
  const target = encodeURIComponent((await newClient("Example App")).consentUrl);
  const refusal = page.waitForEvent("console", (message) => message.text().includes("frame-ancestors"));
  await page.goto(`${siteUrl()}/frame?target=${target}`);
  await refusal;
  expect(await page.frames()[1].getByLabel("Your key").count()).toBe(0);

  await page.goto(`${siteUrl()}/form?target=${target}`);
  await page.getByRole("button").click();
  await page.getByText("sent from another site").waitFor();
});
