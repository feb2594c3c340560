import { join } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";

/** For names and descriptions. `inspect` fails if it ever became an element. */
export const MARKUP = `"><b data-injected>bold</b> & 'more'`;

const DESKTOP = { width: 1280, height: 800 };
const PHONE = { width: 375, height: 740 };
const PATIENCE_MS = 90_000;

interface PageOptions extends BrowserContextOptions {
  /** Console errors that the test causes on purpose, such as /status of 401/. */
  expectedErrors?: RegExp;
}

/**
 * A page with cookies of its own, closed when the test ends. The test then fails if the page threw, broke its
 * Content-Security-Policy or logged any other error.
 */
export async function openPage(browser: Browser, { expectedErrors, ...options }: PageOptions = {}): Promise<Page> {
  const context = await browser.newContext({
    viewport: DESKTOP,
    permissions: ["clipboard-read", "clipboard-write"],
    ...options,
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const errors: string[] = [];
  // Chromium reports a breach of the policy as a console error.
  context.on("console", (message) => {
    if (message.type() === "error") errors.push(`${message.text()} (${message.location().url})`);
  });
  context.on("weberror", (thrown) => errors.push(String(thrown.error())));
  onTestFinished(async () => {
    await context.close();
    expect(errors.filter((error) => !expectedErrors?.test(error))).toEqual([]);
  });
  return context.newPage();
}

async function seriousFaults(page: Page): Promise<string[]> {
  // The other mode opens a second tab for each run, which only matters when there are frames to look into.
  const { violations } = await new AxeBuilder({ page }).setLegacyMode(page.frames().length === 1).analyze();
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html}\n${failureSummary}`));
}

/**
 * Checks the page as it stands, on a desktop in light and on a phone in dark: axe finds nothing serious, nothing is
 * wider than the screen, and MARKUP stayed text. With SCREENSHOTS set to a folder, saves both sizes in both themes.
 */
export async function inspect(page: Page, name: string): Promise<void> {
  for (const frame of page.frames()) expect(await frame.locator("[data-injected]").count(), name).toBe(0);
  const folder = process.env.SCREENSHOTS;
  const views = [
    { size: "phone", colorScheme: "dark", checked: true },
    { size: "phone", colorScheme: "light", checked: false },
    { size: "desktop", colorScheme: "dark", checked: false },
    { size: "desktop", colorScheme: "light", checked: true },
  ] as const;
  for (const { size, colorScheme, checked } of views.filter((view) => view.checked || folder)) {
    const view = `${name}-${size}-${colorScheme}`;
    await page.setViewportSize(size === "phone" ? PHONE : DESKTOP);
    await page.emulateMedia({ colorScheme });
    if (folder) await page.screenshot({ path: join(folder, `${view}.png`), fullPage: true, caret: "initial" });
    if (!checked) continue;
    expect(await seriousFaults(page), view).toEqual([]);
    const overflow = await page.evaluate("document.documentElement.scrollWidth - document.documentElement.clientWidth");
    expect(overflow, `${view} is wider than the screen`).toBe(0);
  }
}
