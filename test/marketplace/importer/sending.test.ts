import { afterEach, describe, expect, it } from "vitest";
import { describeReport } from "../../../src/marketplace/importer/describe-report.ts";
import { csv, useImporter } from "./support.ts";

const { businesses, deals, gateway } = useImporter();
const diners = { city: "Calgary", sector: "/food/restaurant" };
const names = (count) => csv([["name"], ...Array.from({ length: count }, (_, n) => [`Diner ${n}`])]);
afterEach(() => Object.assign(gateway, { cpuLimitRows: Infinity, quotaRows: Infinity }));

describe("the Worker's CPU limit", () => {
  it("makes requests smaller until they pass, and never repeats one that was stopped", async () => {
    gateway.cpuLimitRows = 30;
    const { rows, report } = await businesses(names(450), diners);
    expect(gateway.stopped).toEqual([200, 100, 50]);
    expect(rows.map(({ name }) => name)).toEqual(names(450).trim().split("\n").slice(1));
    expect(report).toMatchObject({ read: 450, created: 450, skipped: [] });
    expect(report.warnings).toContainEqual(expect.stringMatching(/1102.*25 at a time/));
  });

  it("is named, with the paid plan, when one row is too much", async () => {
    gateway.cpuLimitRows = 0;
    await expect(businesses(names(5), diners)).rejects.toThrow(/10 ms of CPU.*Workers Paid.*one row \(line 2\)/);
    expect(gateway.stopped).toEqual([5, 3, 2, 1]);
  });

  it("keeps deals of one title in one request, or says which ids the earlier ones got", async () => {
    gateway.cpuLimitRows = 3;
    const titles = ["Car", "Car", "Van", "Van", "Van", "Van", "Van"];
    await deals(csv([["dealer", "title", "price"], ...titles.map((title, n) => ["Quillon", title, `${n + 1}`])]));
    const last = gateway.requests.at(-1);
    expect(gateway.requests[0].rows.map(({ title }) => title)).toEqual(["Car", "Car"]);
    expect(last.taken).toHaveLength(5 - last.rows.length);
    expect(last.taken[0]).toBe("id_2");
  });
});

describe("the day's D1 writes", () => {
  it("are estimated in a dry run, with no warning for a small file", async () => {
    const { report } = await businesses(names(10), { ...diners, dryRun: true });
    expect(describeReport(report, "businesses")).toContain(`would write about ${report.d1_rows_written} rows`);
    expect(report.d1_rows_written).toBeGreaterThan(50);
    expect(report.warnings.join()).not.toContain("D1");
  });

  it("are warned of near the free plan's limit, in a dry run and before the first row is sent", async () => {
    const large = names(11_000);
    const { report } = await businesses(large, { ...diners, dryRun: true });
    expect(report.warnings).toContainEqual(expect.stringMatching(/would write about \d\d,000 rows.*100,000.*Paid/));

    gateway.quotaRows = 400;
    const warnedAfter = [];
    const attempt = businesses(large, { ...diners, onWarning: () => warnedAfter.push(gateway.requests.length) });
    await expect(attempt).rejects.toThrow(/00:00 UTC.*stopped after 400 rows/);
    expect([warnedAfter, gateway.stopped.length]).toEqual([[0], 1]);
  });
});
