import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDate } from "../../../src/marketplace/importer/values/dates.ts";
import { readPrice } from "../../../src/marketplace/importer/values/numbers.ts";
import { csv, useImporter } from "./support.ts";

const { deals, gateway } = useImporter();
const withColumn = (header, cells, options) =>
  deals(csv([["Dealer", "Offer", header], ...cells.map((cell, n) => ["Quillon", `Deal ${n}`, cell])]), options);
const cents = async (cells, options) => (await withColumn("Price", cells, options)).rows.map((row) => row.price_cents);
const days = async (cells, options) =>
  (await withColumn("Valid until", cells, options)).rows.map((row) => row.expires_at?.slice(0, 10));

describe("prices", () => {
  it.each([
    ["$1,299.99", 129_999],
    ["1 299,99 €", 129_999],
    ["1.299,99", 129_999],
    ["CHF 1'299.–", 129_900],
    ["CA$12,500", 1_250_000],
    ["1,23,456", 12_345_600],
    ["19.9 CAD", 1990],
    ["１２３", 12_300],
    ["2.5k", 250_000],
    ["1.2E+3", 120_000],
    ["$1,299.00 + tax", 129_900],
    ["Only $5!", 500],
    ["$25 (plus GST)", 2500],
    ["99¢", 99],
    ["Free", 0],
    ["Call for price", undefined],
    ["Not Priced", undefined],
    ["N/A", undefined],
  ])("%s", async (text, expected) => {
    expect(await cents([text])).toEqual([expected]);
  });

  it.each(["$299/month", "$80 per hour", "From $99", "$50 - $80", "20% off", "$15 off", "$99+"])(
    "keeps %s as text, since it is not one amount",
    async (text) => {
      const { rows, report } = await withColumn("Price", [text]);
      expect([rows[0].price_cents, rows[0].description]).toEqual([undefined, `Price: ${text}`]);
      expect(report.warnings).toEqual([expect.stringMatching(/description.*line 2/)]);
    },
  );

  it.each(["cheap", "(5)", "1,2,3", "2027-03-04", "20%"])("skips a row priced %s", async (text) => {
    const { rows, report } = await withColumn("Price", [text]);
    expect(rows).toEqual([]);
    expect(report.skipped).toMatchObject([{ reason: expect.stringContaining("price"), lines: [2], examples: [text] }]);
  });

  it("settles 1.234 by the rest of the column or by the flag, and otherwise refuses", async () => {
    expect(await cents(["1.234", "9,50"])).toEqual([123_400, 950]);
    expect(await cents(["1.234"], { decimal: "comma" })).toEqual([123_400]);
    await expect(cents(["5", "1.234"])).rejects.toThrow(/Line 3: "1\.234".*--decimal/);
    await expect(cents(["1,234", "9,50", "9.50"])).rejects.toThrow('both "9,50" on line 3 and "9.50" on line 4');
    expect(gateway.requests).toEqual([]);
  });

  it("does not round 1.234 to a price that nobody meant", async () => {
    const { report } = await withColumn("Price", ["1.234", "9.50"]);
    expect(report.skipped).toMatchObject([{ reason: "the price has a fraction of a cent", lines: [2] }]);
  });

  it("does not publish the seller's cost where the price is empty", async () => {
    const { rows } = await deals("business,title,price,cost\nQuillon,Truck,,900\n");
    expect([rows[0].price_cents, rows[0].private]).toEqual([undefined, { cost: "900" }]);
  });

  it("takes a column of cents as cents", async () => {
    expect((await withColumn("price_cents", ["1999"])).rows[0].price_cents).toBe(1999);
  });

  it("reads what any of these locales prints", () => {
    const locales = { "en-CA": "point", "en-IN": "point", "de-CH": "point", "de-DE": "comma", "fr-CA": "comma" };
    return fc.assert(
      fc.property(fc.nat(1e9), fc.constantFrom(...Object.keys(locales)), (amount, locale) => {
        const text = (amount / 100).toLocaleString(locale, { style: "currency", currency: "EUR" });
        expect(readPrice(text)).toEqual({ [locales[locale]]: amount / 100 });
      }),
      { seed: 1 },
    );
  });
});

describe("dates", () => {
  it("reads a month as its last day, and does not guess a year", async () => {
    expect(await days(["02/2028", "2028-02", "end of February 2028"])).toEqual(Array(3).fill("2028-02-29"));
    expect(await days(["Dec 31", "12/31", "13/2028"])).toEqual([]);
  });

  it.each([
    "2027-03-04",
    "2027/3/4",
    "20270304",
    "46450",
    "4 Mar 2027",
    "4-Mar-27",
    "Thursday, March 4th, 2027",
    "4 mars 2027",
    "2027年3月4日",
    "2027-03-04 00:00:00",
  ])("%s ends with that day", (text) => {
    expect(new Set(Object.values(readDate(text)))).toEqual(new Set(["2027-03-04T23:59:59.999Z"]));
  });

  it.each([
    "2027-03-04T18:30:00Z",
    "2027-03-05 00:00+0530",
    "March 4, 2027 at 1:30 PM EST",
    "2027-03-04 18:30:00+00",
    "1804185000",
  ])("%s keeps its time", (text) => {
    expect(readDate(text).dmy).toBe("2027-03-04T18:30:00.000Z");
  });

  it.each(["2027-02-30", "soon", "March 4", "13/13/2027", "2027", "2027-03-04 25:00"])("skips %s", async (text) => {
    const { report } = await withColumn("expires", [text]);
    expect(report.skipped).toMatchObject([{ reason: "the expiry is not a date, or lacks its year", examples: [text] }]);
  });

  it("settles 03/04/2027 by the rest of the column or by the flag, and otherwise refuses", async () => {
    expect(await days(["03/04/2027", "31/12/2027", "never"])).toEqual(["2027-04-03", "2027-12-31", undefined]);
    expect(await days(["03/04/2027", "12/31/27"])).toEqual(["2027-03-04", "2027-12-31"]);
    expect(await days(["03/04/2027"], { dateOrder: "dmy" })).toEqual(["2027-04-03"]);
    expect(await days(["27/03/04"], { dateOrder: "ymd" })).toEqual(["2027-03-04"]);
    await expect(days(["2027-01-02", "03/04/2027"])).rejects.toThrow(/Line 3: "03\/04\/2027".*--date-order/);
    await expect(days(["03/04/2027", "31/12/2027", "12/31/2027"])).rejects.toThrow("The column has both");
  });

  it("notes a deal that has already expired", async () => {
    const { report } = await withColumn("expires", ["2001-01-01"]);
    expect(report.warnings).toEqual([expect.stringMatching(/expired.*line 2/)]);
  });
});

describe("identity", () => {
  const content = "business,name,stock,price\nQuillon,Truck,1,10\nQUILLON,truck,2,20\n";

  it("keeps two deals of one title at different prices, and the last of two at one price", async () => {
    expect((await deals(content)).rows).toMatchObject([{ price_cents: 1000 }, { price_cents: 2000 }]);
    expect((await deals(content.replace("20", "10"))).rows).toMatchObject([{ title: "truck" }]);
    expect((await deals(content, { map: ["id=stock"] })).rows).toMatchObject([{ id: "1" }, { id: "2" }]);
  });

  it("keeps two cars of one title and price whose mileage differs", async () => {
    const { rows } = await deals("dealer,title,price,Odometer\nQuillon,Van,10,500\nQuillon,Van,10,900\n");
    expect(rows).toHaveLength(2);
  });

  it("refuses to make the business public", async () => {
    await expect(deals(content, { public: ["business"] })).rejects.toThrow("would reveal a business");
  });
});

describe("an inventory", () => {
  const inventory = csv([
    ["year", "make", "model", "trim", "vin", "Stock #", "dealer", "Internet Price", "status"],
    ["2021", "Ford", "Escape", "SE", "1fmcu0000ma000001", "A1", "Quillon", "21000", "In stock"],
    ["2021.0", "Ford", "Escape", "SE", "TBD", "A2", "Quillon", "21000", ""],
    ["2019", "Mazda", "Mazda 3 GS", "GS", "", "0", "Quillon", "9000", ""],
    ["2018", "Kia", "Rio", "", "KNADM000000000004", "A4", "Quillon", "5000", "SOLD"],
  ]);

  it("gets titles, and ids from the VIN or else the stock number", async () => {
    const { rows, report } = await deals(inventory, { public: ["make", "year"] });
    expect(rows.map(({ title, id, price_cents }) => [title, id, price_cents])).toEqual([
      ["2021 Ford Escape SE", "1FMCU0000MA000001", 2_100_000],
      ["2021 Ford Escape SE", "A2", 2_100_000],
      ["2019 Mazda 3 GS", undefined, 900_000],
    ]);
    expect(rows[0].attributes).toEqual({ make: "Ford", year: 2021 });
    expect(report.skipped).toMatchObject([{ reason: expect.stringContaining("sold"), lines: [5] }]);
    expect(report.suggested_public).toEqual(["model", "trim"]);
  });

  it.each(["vin", "Stock #"])("keeps %s private", async (column) => {
    await expect(deals(inventory, { public: [column] })).rejects.toThrow("would reveal a business");
  });

  it("takes its one dealer from --business", async () => {
    const content = "make,model\nFord,Escape\n";
    await expect(deals(content)).rejects.toThrow("--business NAME");
    expect((await deals(content, { business: "Quillon" })).rows).toMatchObject([
      { business: "Quillon", title: "Ford Escape" },
    ]);
  });
});
