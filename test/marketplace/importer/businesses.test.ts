import { describe, expect, it } from "vitest";
import { MAX_REQUEST_BYTES, MAX_ROWS_PER_REQUEST } from "../../../src/marketplace/import-rows.ts";
import { ImportUsageError } from "../../../src/marketplace/importer/errors.ts";
import { csv, useImporter } from "./support.ts";

const { businesses, gateway } = useImporter();
const diners = { city: "Calgary", sector: "/food/restaurant" };
const one = async (record, options = diners) =>
  (await businesses(csv([Object.keys(record), Object.values(record)]), options)).rows[0];
const numbered = (count, row) => Array.from({ length: count }, (_, n) => row(n));

describe("columns", () => {
  it("takes the trade name, and the legal name where a row has none", async () => {
    const { rows } = await businesses("Legal Name,DBA\nFigment Holdings Ltd,Tansy\nBrindle Inc,N/A\n", diners);
    expect(rows).toMatchObject([
      { name: "Tansy", other_names: ["Figment Holdings Ltd"] },
      { name: "Brindle Inc", other_names: [] },
    ]);
  });

  it("passes over an empty column, and keeps the values that it does not use", async () => {
    expect(
      await one({ Name: "Tansy", Phone: " ", Telephone: "555-0100", Mobile: "555-0101", Owner: "Ann Example" }),
    ).toMatchObject({
      phone: "555-0100",
      private: { Mobile: "555-0101", Owner: "Ann Example" },
    });
  });

  it("takes the one column whose title starts with a word for name", async () => {
    expect(await one({ "Nom sur la façade": "Tansy", Adresse: "1 rue Imaginaire" })).toMatchObject({ name: "Tansy" });
    await expect(one({ "Name of owner": "Ann Example", Address: "1 Fable Ave" })).rejects.toThrow("--map name=");
  });

  it("uses an ID column only when it is mapped", async () => {
    expect(await one({ ID: "7", Name: "Tansy" })).not.toHaveProperty("id");
    expect(await one({ ID: "7", Name: "Tansy" }, { ...diners, map: ["id=id"] })).toMatchObject({ id: "7" });
  });

  it("lets --map replace or switch off a column, and still hides the name it passes over", async () => {
    const map = ["name=Sign", "phone="];
    const row = await one({ Name: "Figment Ltd", Sign: "Tansy", Phone: "555-0100" }, { ...diners, map });
    expect(row).toMatchObject({ name: "Tansy", other_names: ["Figment Ltd"], private: { Phone: "555-0100" } });
  });

  it("gives --city only to rows with none", async () => {
    const { rows } = await businesses("name,city\nTansy,Airdrie\nBrindle,\n", diners);
    expect(rows.map((row) => row.city)).toEqual(["Airdrie", "Calgary"]);
    await expect(businesses("name\nTansy\n")).rejects.toThrow("--city");
  });

  it.each([
    [{ Unit: "7", House: "12", Street: "Fable Ave" }, "12 Fable Ave, Unit 7"],
    [{ UnitType: "Floor", Unit: "2", House: "17", Street: "17 Ave" }, "17 17 Ave, Floor 2"],
    [{ street_no: "12", street_name: "Fable", street_type: "Ave", street_direction: "NW" }, "12 Fable Ave NW"],
    [{ Building: "12", Street: "Fable Ave" }, "12 Fable Ave"],
    [{ "Street #": "12", Address: "Fable Ave" }, "12 Fable Ave"],
    [{ StreetNo: "12", StreetName: "Fable Ave", Address: "12 Fable Ave", UnitNo: "12" }, "12 Fable Ave, Unit 12"],
    [{ StreetNo: "7050.0", Address: "7050 Fable Ave", Unit: "7.0" }, "7050 Fable Ave, Unit 7"],
    [{ House: "7,050", Street: "Fable Ave", Unit: "1 200" }, "7050 Fable Ave, Unit 1200"],
    [{ House: "1.000", Street: "Fable Ave", Unit: "101,102" }, "1000 Fable Ave, Unit 101,102"],
    [{ Address: "7-12 Fable Ave", Unit: "7" }, "7-12 Fable Ave"],
    [{ Address: "12 Fable Ave Suite 7", Unit: "7" }, "12 Fable Ave Suite 7"],
    [{ Address: "12 Fable Ave, Calgary", Suite: "B" }, "12 Fable Ave, Unit B, Calgary"],
    [{ "Address Line 1": "12 Fable Ave", "Address Line 2": "Suite 7" }, "12 Fable Ave, Suite 7"],
    [{ "Mailing Address": "PO Box 1", Address: "12 Fable Ave" }, "12 Fable Ave"],
    [{ Mailing_Address: "PO Box 1", Civic_House: "12", Civic_Street: "Fable Ave" }, "12 Fable Ave"],
    [{ Mailing_Address: "9 Figment Rd", Civic_Street: "Out of town" }, "9 Figment Rd"],
  ])("puts together %j", async (parts, address) => {
    expect((await one({ Name: "Tansy", ...parts })).address).toBe(address);
  });

  it("repairs digits saved as a number, and does not use those that were rounded", async () => {
    const content = "key,name,phone\n7.0,Tansy,4035550100.0\n8,Yarrow,4.03556E+09\n1.2E+15,Sorrel,\n";
    const { rows, report } = await businesses(content, { map: ["id=key"], city: "Calgary", sector: "/retail/auto" });
    expect(rows.map(({ id, phone }) => [id, phone])).toEqual([
      ["7", "4035550100"],
      ["8", undefined],
    ]);
    expect(report.skipped).toMatchObject([{ reason: expect.stringContaining("rounded"), lines: [4] }]);
    expect(report.warnings).toContainEqual(expect.stringMatching(/rounded.*line 3/));
  });

  it.each([
    [{ map: ["colour=name"] }, "Fields: name"],
    [{ map: ["name=Absent"] }, 'no column "Absent"'],
    [{ public: ["Absent"] }, 'no column "Absent"'],
    [{ sector: "/nope" }, "/retail/auto"],
    [{ encoding: "nope" }, "--encoding"],
    [{ separator: "nope" }, "--separator"],
  ])("%j is wrong usage", async (options, message) => {
    const error = await one({ name: "Tansy" }, { ...diners, ...options }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ImportUsageError);
    expect(error.message).toContain(message);
  });
});

describe("sectors", () => {
  it.each([
    [{ Type: "Restaurant", SubType: "Class 1" }, "/food/restaurant", "Restaurant"],
    [{ Category: "Retail", Subcategory: "Car dealer" }, "/retail/auto", "Car dealer"],
    [{ Category: "Patio\nRestaurant" }, "/food/restaurant", "Patio; Restaurant"],
    [{ NAICS: "722511", Industry: "Restaurant" }, "/food/restaurant", "Restaurant"],
    [{ Name: "Tansy Physiotherapy", Category: "Health care" }, "/health/physiotherapy", "Health care"],
    [{ Name: "Tansy Physiotherapy" }, "/health/physiotherapy", undefined],
    [{ Description: "Car dealer" }, "/retail/auto", undefined],
    [{ NAICSTitle: "Car dealers", NAICSDescr: "Boat dealers" }, undefined, undefined],
    [{ Category: "Equipment store", Specialty: "Restaurant" }, undefined, undefined],
  ])("%j", async (cells, sector, category) => {
    const row = await one({ Name: "Tansy", ...cells }, { city: "Calgary" });
    expect([row?.sector_id, row?.category]).toEqual([sector, category]);
  });
});

describe("public columns", () => {
  it.each([
    ["Name", "Tansy"],
    ["Legal Name", "Figment Ltd"],
    ["Unit", "7"],
    ["PostalCode", "x"],
    ["LicenceNumber", "24-1"],
    ["Latitude", "51"],
    ["Owner", "Ann Example"],
    ["Extra", "403-555-0100"],
    ["Extra", "ann@tansy.example"],
    ["Extra", "T0T 0T0"],
  ])("refuses %s holding %s", async (column, value) => {
    const attempt = one({ Name: "Tansy", [column]: value }, { ...diners, public: [column] });
    await expect(attempt).rejects.toThrow("would reveal a business");
  });

  it("sends numbers as numbers, and codes as text", async () => {
    const content =
      'name,Seats,Area (m),Zone,Patio,Licence type\nTansy,"12,500",40 m,007,TRUE,Full\nBrindle,ask,5,12,,\nMarrow,8,n/a,,,\n';
    const { rows, report } = await businesses(content, {
      ...diners,
      public: ["seats,area m", "zone", "patio", "Licence type"],
    });
    expect(rows.map((row) => row.attributes)).toEqual([
      { seats: 12_500, "area m": 40, zone: "007", patio: true, "Licence type": "Full" },
      { seats: "ask", "area m": 5, zone: "12" },
      { seats: 8 },
    ]);
    expect(report.warnings).toContainEqual(expect.stringContaining('line 3 has "ask"'));
  });

  it("suggests what many businesses share, and nothing that identifies", async () => {
    const header = ["name", "Seating", "Zip", "Extra", "Lat", "Motto", "Opened", "Country"];
    const row = (n) => [
      `Diner ${n}`,
      `Style ${n % 3}`,
      `0000${n % 2}`,
      `T0T 0T${n % 2}`,
      `5${n % 2}`,
      `Eat ${n}`,
      `2020-01-0${1 + (n % 2)}`,
      "CA",
    ];
    expect((await businesses(csv([header, ...numbered(30, row)]), diners)).report.suggested_public).toEqual([
      "Seating",
    ]);
  });
});

describe("the report", () => {
  it("keeps the most recent of a business's rows, wherever it is in the file", async () => {
    const rows = [
      ["TANSY", "2026", "2026-01-05", "Issued", "555-0101"],
      ["Tansy", "2026", "2026-02-01", "Cancelled", "555-0102"],
      ["Tansy", "2026", "2025-12-01", "Issued", "555-0103"],
      ["Tansy", "2025", "2026-03-01", "Issued", "555-0104"],
    ];
    for (const body of [rows, rows.toReversed()]) {
      const result = await businesses(csv([["name", "year", "issued", "status", "phone"], ...body]), diners);
      expect(result.rows).toMatchObject([{ phone: "555-0101" }]);
      expect(result.report.skipped).toMatchObject([{ count: 3 }]);
    }
  });

  it("skips a business that has closed, unless asked not to", async () => {
    const content = "name,year,status\nTansy,2026,Gone Out of Business\nTansy,2025,Issued\n";
    expect((await businesses(content, diners)).rows).toEqual([]);
    expect((await businesses(content, { ...diners, includeClosed: true })).rows).toHaveLength(1);
  });

  it("counts every row once, with its line and reason", async () => {
    const lines = [
      "name,seats",
      "Tansy,4",
      "",
      "NAME,Seats",
      "Fish, Chips,4",
      `${"x".repeat(301)},4`,
      "# a note",
      "Total,8",
    ];
    const { report } = await businesses(lines.join("\n"), diners);
    expect(report).toMatchObject({ read: 6, created: 1, by_sector: { "/food/restaurant": 1 } });
    expect(report.skipped.map(({ reason, lines }) => [reason, ...lines])).toEqual([
      ["the header again", 4],
      [expect.stringContaining("more cells than the header"), 5],
      ["name is over the limit of 300 characters", 6],
      ["a comment", 7],
      ["a row of totals", 8],
    ]);
  });

  it("finds duplicates far apart in a long file, and caps only the list of lines", async () => {
    const { rows, report } = await businesses(
      csv([["name"], ...numbered(12_000, (n) => [`Diner ${n % 9000}`])]),
      diners,
    );
    expect(new Set(rows.map((row) => row.name)).size).toBe(9000);
    expect(report).toMatchObject({ read: 12_000, created: 9000 });
    expect(report.skipped).toMatchObject([{ count: 3000, lines: numbered(100, (n) => n + 2), lines_truncated: true }]);
    expect(Math.max(...gateway.requests.map((request) => request.rows.length))).toBe(MAX_ROWS_PER_REQUEST);
  });

  it("keeps requests within the size limit, and passes on a dry run", async () => {
    const content = csv([["name", "notes"], ...numbered(30, (n) => [`Diner ${n}`, "é".repeat(40_000)])]);
    expect((await businesses(content, { ...diners, dryRun: true })).rows).toHaveLength(30);
    expect(gateway.requests.every(({ bytes, dry_run }) => dry_run && bytes <= MAX_REQUEST_BYTES)).toBe(true);
  });

  it("says how far an interrupted import got", async ({ onTestFinished }) => {
    gateway.refuseAfter = 1;
    onTestFinished(() => {
      gateway.refuseAfter = Infinity;
    });
    const attempt = businesses(csv([["name"], ...numbered(300, (n) => [`Diner ${n}`])]), diners);
    await expect(attempt).rejects.toThrow("stopped after 200 rows. Run it again");
  });
});
