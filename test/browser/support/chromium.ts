import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const MAC_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

function executablePath(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = [...COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command))), MAC_CHROME];
  const found = process.env.CHROMIUM_PATH || candidates.find((path) => existsSync(path));
  if (!found) throw new Error("No browser was found. Install Chromium or Chrome, or set CHROMIUM_PATH to one.");
  return found;
}

/** Headless, with a new profile, and with its own calls to the internet turned off. */
export function launchChromium(): Promise<Browser> {
  return chromium.launch({
    executablePath: executablePath(),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}
