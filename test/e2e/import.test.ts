import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { type RunningServer, startServer } from "./support/server.ts";

const folder = mkdtempSync(join(tmpdir(), "edgewicket-import-"));
let server: RunningServer;
beforeAll(async () => {
  server = await startServer({ demo: false });
});
afterAll(async () => {
  await server?.stop();
  rmSync(folder, { recursive: true });
});

function importText(kind, content, ...flags) {
  writeFileSync(join(folder, "file.csv"), content);
  return server.cli("import", kind, join(folder, "file.csv"), ...flags);
}
const call = async (name, args) => (await server.callTool(name, args)).structuredContent;
const dealers = (location) => call("fetch_profiles", { sector_id: "/retail/auto", location });
const directory = (phone) =>
  `Legal Name;Trade Name;Category;House;Street;Phone;Lot size;Owner
Figment Holdings Ltd;Zorvex Motors;Used car dealers;12;Fable Ave;${phone};12,500;Ann Example
Brindle Castings;;Iron foundries;9;Fable Ave;;;
`;

it("goes from a dry run to a match, and updates a business in place", async () => {
  const flags = ["--city", "Exampleton", "--public", "Lot size", "--json"];
  const dry = await importText("businesses", directory("403-555-0100"), ...flags, "--dry-run");
  expect(dry.json).toMatchObject({ read: 2, created: 1, dry_run: true });
  expect((await dealers()).profiles).toEqual([]);

  const first = await importText("businesses", directory("403-555-0100"), ...flags);
  expect(first).toMatchObject({ code: 0, stderr: "" });
  expect(first.json).toMatchObject({
    created: 1,
    by_sector: { "/retail/auto": 1 },
    skipped: [{ count: 1, lines: [3] }],
  });
  const { profiles } = await dealers("Exampleton");
  expect(Object.values(profiles[0].attributes)).toEqual([12_500]);
  expect(JSON.stringify(profiles)).not.toMatch(/Zorvex|Figment|Fable|Ann Example/);

  const again = await importText("businesses", directory("403-555-0100"), ...flags);
  expect(again.json).toMatchObject({ created: 0, updated: 0, unchanged: 1 });
  const changed = await importText("businesses", directory("403-555-0199"), ...flags);
  expect(changed.json).toMatchObject({ created: 0, updated: 1 });
  expect(await call("match_buyer", { profile_id: profiles[0].profile_id })).toMatchObject({
    business_name: "Zorvex Motors",
    address: "12 Fable Ave",
    phone: "403-555-0199",
  });
});

it("imports deals, and reports one whose business is unknown", async () => {
  await importText("businesses", "name,category,city\nQuillon Cars,Car dealer,Dealville\n");
  const content =
    'business,title,price,expires,make\nQuillon Cars,Truck,"$31,999",03/04/2099,Ford\nNobody,Van,5,,Ford\n';
  const refused = await importText("deals", content);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining("--date-order") });

  const flags = ["--date-order", "dmy", "--public", "make"];
  const { stdout } = await importText("deals", content, ...flags);
  expect(stdout).toContain("1 created, 0 updated, 0 unchanged, 1 skipped");
  expect(stdout).toMatch(/no business .*\n +line 3/);
  const { deals } = await call("fetch_deals", { sector_id: "/retail/auto", attributes: { make: "ford" } });
  expect(deals).toMatchObject([{ price_cents: 3_199_900, expires_at: expect.stringMatching(/^2099-04-03T23:59:59/) }]);
  expect((await importText("deals", content, ...flags, "--json")).json).toMatchObject({ updated: 0, unchanged: 1 });
});

it("writes nothing from a broken file, and completes a partial import", async () => {
  const rows = (count) => `name\n${Array.from({ length: count }, (_, n) => `Fictional Diner ${n}\n`).join("")}`;
  const flags = ["--city", "Dinerton", "--sector", "/food/restaurant", "--json"];
  const broken = await importText("businesses", `${rows(450)}"Open`, ...flags);
  expect(broken).toMatchObject({ code: 1, json: { error: expect.stringContaining("Line 452") } });
  expect((await importText("businesses", rows(200), ...flags)).json).toMatchObject({ created: 200 });
  expect((await importText("businesses", rows(450), ...flags)).json).toMatchObject({ created: 250, unchanged: 200 });
});

it.each([
  ["--sector", "/nope"],
  ["--public", "Phone"],
  ["--map", "name"],
  ["--decimal", "dot"],
])("exits 2 for %s %s", async (...flags) => {
  const { code, stderr } = await importText("businesses", directory("403-555-0100"), "--city", "Exampleton", ...flags);
  expect(code).toBe(2);
  expect(stderr).toContain(flags[0]);
});
