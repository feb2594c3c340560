import type { Page } from "playwright-core";

export async function signInToAccount(page: Page, origin: string, key: string): Promise<void> {
  await page.goto(`${origin}/account`);
  await page.getByLabel("API key").fill(key);
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByRole("heading", { name: "Your account", exact: true }).waitFor();
}
