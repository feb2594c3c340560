import type { Locator, Page } from "playwright-core";

export async function connectPlayground(page: Page, origin: string, key: string): Promise<void> {
  await page.goto(`${origin}/playground`);
  await page.getByLabel("API key").fill(key);
  await page.getByRole("button", { name: "Connect" }).click();
  await page.getByRole("button", { name: "Forget key" }).waitFor();
}

/** Opens a tool, resource or prompt, types into its form, and resolves to its panel. */
export async function choose(page: Page, id: string, typed: Record<string, string> = {}): Promise<Locator> {
  await page.getByRole("navigation").getByTitle(id, { exact: true }).click();
  const panel = page.locator(".workspace section:visible");
  for (const [name, value] of Object.entries(typed)) await panel.getByLabel(new RegExp(`^${name} `)).fill(value);
  return panel;
}
