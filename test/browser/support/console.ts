import type { Page } from "playwright-core";
import type { RunningServer } from "../../e2e/support/server.ts";

/** Leaves the page on the console's overview. */
export async function signInToConsole(page: Page, { url, adminSecret }: RunningServer): Promise<void> {
  await page.goto(`${url}/admin`);
  await page.getByLabel("Admin secret").fill(adminSecret);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByRole("heading", { name: "Overview" }).waitFor();
}
