import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { signInToAccount } from "./support/account.ts";
import { inspect, MARKUP, openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";
import { signInToConsole } from "./support/console.ts";

let browser: Browser;
let server: RunningServer;

beforeAll(async () => {
  [browser, server] = await Promise.all([launchChromium(), startServer()]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

async function openConsole(path) {
  const page = await openPage(browser);
  page.on("dialog", (dialog) => dialog.accept());
  await signInToConsole(page, server);
  await page.goto(server.url + path);
  return page;
}

test("a thief rotates a leaked key, and the operator revokes it with its successor", async () => {
  const { key } = (await server.cli("keys", "create", "--email", "ada@example.com", "--json")).json;
  const thief = await openPage(browser);
  await signInToAccount(thief, server.url, key);
  await thief.getByRole("link", { name: "Rotate" }).click();
  await thief.getByRole("button", { name: "Rotate key" }).click();
  await thief.getByRole("heading", { name: "Your new key" }).waitFor();

  const page = await openConsole("/admin/builders/ada@example.com");
  const leaked = page.getByRole("row").filter({ hasText: key.slice(0, 12) });
  await inspect(page, "console-rotated-key");
  await leaked.getByRole("button", { name: "Revoke", exact: true }).click();
  await page.getByText("Still working, by rotation from it").waitFor();
  await inspect(page, "console-successors");
  await leaked.getByRole("button", { name: "Revoke with successors" }).click();
  await page.getByText("is revoked, with 1 successor.").waitFor();

  await thief.goto(`${server.url}/account`);
  await thief.getByRole("heading", { name: "Sign in to your account" }).waitFor();
});

test("the operator denies one sender's requests together, and the real one stays", async () => {
  const ask = (address, fields) =>
    fetch(`${server.url}/admin/request`, {
      method: "POST",
      headers: { "CF-Connecting-IP": address },
      body: new URLSearchParams(fields),
    });
  for (const index of [1, 2, 3]) await ask("203.0.113.7", { email: `junk${index}@example.com`, building: MARKUP });
  await ask("198.51.100.1", { email: "real@example.com", name: "Ada Example", building: "A trip planner" });

  const page = await openConsole("/admin/requests");
  await inspect(page, "console-flood");
  await page.getByRole("link", { name: "One of 3 from the same network address" }).first().click();
  await page.getByRole("button", { name: "Deny all 3 matching" }).click();
  await page.getByText("Denied 3 requests.").waitFor();
  expect(await page.getByRole("row").allInnerTexts()).toEqual([expect.anything(), expect.stringContaining("real@")]);
});
