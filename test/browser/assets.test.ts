import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type RunningServer, startServer } from "../e2e/support/server.ts";
import { admin } from "./support/admin-api.ts";
import { openPage } from "./support/browser.ts";
import { launchChromium } from "./support/chromium.ts";

const SCRIPT = '<script>document.getElementById("mark").textContent = "ran"</script>';

let server: RunningServer;
let browser: Browser;

beforeAll(async () => {
  [server, browser] = await Promise.all([startServer(), launchChromium()]);
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

const link = async (path, method) => (await admin(server, "POST", "asset-links", { path, method })).url;

test.for([
  ["page.html", `<p id="mark">still</p>${SCRIPT}`],
  ["picture.svg", `<svg xmlns="http://www.w3.org/2000/svg"><text id="mark" y="20">still</text>${SCRIPT}</svg>`],
])("a stored %s is shown, runs no script and is not of the gateway's origin", async ([path, markup]) => {
  await fetch(await link(path, "PUT"), { method: "PUT", body: Buffer.from(markup) });
  const page = await openPage(browser, { expectedErrors: /sandboxed|Content Security Policy/ });
  await page.goto(await link(path, "GET"));
  expect(await page.evaluate(() => [document.getElementById("mark").textContent, origin])).toEqual(["still", "null"]);
});

test("a page of another origin uploads and downloads by link", async () => {
  const page = await openPage(browser, { expectedErrors: /status of 404/ });
  await page.goto(`${server.url.replace("127.0.0.1", "localhost")}/health`);
  const links = [await link("private/note.json", "PUT"), await link("private/note.json", "GET")];
  const received = await page.evaluate(async ([upload, download]) => {
    await fetch(upload, { method: "PUT", body: "[1,2,3]", headers: { "Content-Type": "application/json" } });
    const part = await fetch(download, { headers: { Range: "bytes=1-3" } });
    return [part.headers.get("Content-Range"), await part.text()];
  }, links);
  expect(received).toEqual(["bytes 1-3/7", "1,2"]);
});
