import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { signInToAccount } from "./support/account.ts";
import { admin, newBuilder } from "./support/admin-api.ts";
import { inspect, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";
import { startProject } from "./support/project.ts";

let browser: Browser;
let upstream: RunningServer;
let server: RunningServer;

beforeAll(async () => {
  [browser, upstream] = await Promise.all([launchChromium(), startServer({ demo: true, vars: { OAUTH: "true" } })]);
  // Under loopback's other name, so that the way back from signing in is cross-site, as it is in a deployment.
  const { hostname, port } = new URL(upstream.url);
  const UPSTREAM_URL = `http://${hostname === "localhost" ? "127.0.0.1" : "localhost"}:${port}`;
  server = await startProject("test/browser/credentials/worker.ts", { vars: { UPSTREAM_URL } });
});
afterAll(() => Promise.all([browser?.close(), upstream?.stop(), server?.stop()]));

const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
const answer = async (source, key) =>
  (await server.callTool(`${source}__resolve_sector_id`, { intent: "car repair" }, key)).content[0].text;

async function allow(page) {
  await page.getByLabel("Your key").fill(upstream.localKey);
  await press(page, "Allow");
}

test("a builder gives a key, signs in with OAuth, and takes both back", async () => {
  const { key } = await newBuilder(server);
  const { key: upstreamKey } = await newBuilder(upstream);
  expect(await answer("keyed", key)).toContain("/account");
  const page = await openPage(browser);
  page.on("dialog", (dialog) => dialog.accept());
  await signInToAccount(page, server.url, key);
  await inspect(page, "credentials-unset");
  const row = (name) => page.getByRole("region", { name: `Source ${name}` });

  await page.getByLabel("Credential for keyed").fill(upstreamKey);
  await press(row("keyed"), "Save");
  await page.getByText("The credential is saved.").waitFor();
  await press(row("own"), "Connect");
  await allow(page);
  await page.getByText("You are connected.").waitFor();
  await inspect(page, "credentials-set");

  for (const source of ["keyed", "own"]) {
    expect(await answer(source, key)).toContain("sector_id");
    await press(row(source), "Remove");
    await row(source).getByText(/^Not /).waitFor();
    expect(await answer(source, key)).toContain("/account");
  }
  expect(server.output()).not.toContain(upstreamKey);
});

test("the operator signs in once for every builder", async () => {
  const page = await openPage(browser);
  await page.goto((await admin(server, "POST", "credentials/common/sign-in")).url);
  await inspect(page, "credentials-operator");
  await press(page, "Continue");
  await allow(page);
  await page.getByRole("heading", { name: "The gateway is signed in to common" }).waitFor();
  const { key } = await newBuilder(server);
  // An isolate remembers for five seconds that it could not list the server.
  await expect.poll(() => answer("common", key), { interval: 500 }).toContain("sector_id");
});
