import { describe, expect, it } from "vitest";
import { csv, useImporter } from "./support.ts";

const { businesses, gateway } = useImporter();
const diners = { city: "Calgary", sector: "/food/restaurant" };
const table = (records) => csv([Object.keys(records[0]), ...records.map(Object.values)]);
const imported = (cells, options = diners) => businesses(table([{ Name: "Tansy", ...cells }]), options);
const one = async (cells, options) => (await imported(cells, options)).rows[0];

describe("contacts", () => {
  it("leaves placeholders empty, and goes on to the next column", async () => {
    const row = await one({ Phone: "not available", Email: "no tiene", Website: "n/d" });
    expect([row.phone, row.email, row.website]).toEqual([undefined, undefined, undefined]);
    expect((await one({ Phone: "000-000-0000", Mobile: "555-0170" })).phone).toBe("555-0170");
  });

  it.each([
    [{ link: "https://atlas.example/x/1", site: "tansy.example" }, "tansy.example"],
    [{ url: "https://atlas.example/x/1", open_website: "tansy.example" }, "tansy.example"],
    [{ url: "https://atlas.example/x/1", site: "" }, undefined],
    [{ website: "https://www.google.com/maps/place/Tansy" }, undefined],
    [{ url: "https://www.yelp.ca/biz/tansy" }, undefined],
    [{ website: "https://www.google.com/url?q=http://tansy.example/&sa=U" }, "http://tansy.example/"],
    [{ link: "https://sites.google.com/view/tansy" }, "https://sites.google.com/view/tansy"],
    [{ site: "12 Fable Ave" }, undefined],
    [{ website: "facebook.com" }, undefined],
    [{ website: "facebook.com/tansy" }, "facebook.com/tansy"],
    [{ "operator:website": "figment.example" }, undefined],
  ])("takes the business's own site from %j", async (cells, website) => {
    expect((await one(cells)).website).toBe(website);
  });

  it("knows an unfamiliar directory by its one host, unless that is the chain's", async () => {
    const sites = async (name, host) => {
      const records = [1, 2, 3].map((n) => ({ name: name(n), address: `${n} Fable Ave`, url: `https://${host}/${n}` }));
      return (await businesses(table(records), diners)).rows.filter(({ website }) => website).length;
    };
    expect(await sites((n) => `Diner ${n}`, "atlas.example")).toBe(0);
    expect(await sites(() => "Tansy", "tansy.example")).toBe(3);
  });

  it("never guesses lead_email, and takes only one address for it", async () => {
    const cells = { email: "hello@tansy.example", lead_email: "leads@tansy.example" };
    expect(await one(cells)).not.toHaveProperty("lead_email");
    const mapped = { ...diners, map: ["lead_email=lead_email"] };
    expect(await one(cells, mapped)).toMatchObject(cells);
    expect(await one(cells, { ...diners, map: ["lead_email=email"] })).toMatchObject({
      email: cells.email,
      lead_email: cells.email,
    });
    const { rows, report } = await imported({ lead_email: "a@tansy.example; b@tansy.example" }, mapped);
    expect(rows[0]).not.toHaveProperty("lead_email");
    expect(report.warnings).toContainEqual(expect.stringMatching(/lead_email.*line 2/));
  });
});

describe("closed businesses", () => {
  it.each([
    { permanently_closed: "true" },
    { active: "N" },
    { business_status: "CLOSED_PERMANENTLY" },
    { Status: "IN", "Status Description": "Lapsed and no longer licensed" },
    { Statut: "Fermé" },
    { "Location End Date": "2001-03-25" },
    { Name: "Tansy (closed)" },
    { "disused:amenity": "restaurant" },
  ])("%j is skipped and counted, unless --include-closed", async (cells) => {
    const { rows, report } = await imported(cells);
    expect(rows).toEqual([]);
    expect(gateway.requests[0].closed).toHaveLength(1);
    expect(report.skipped).toEqual([{ reason: expect.stringContaining("--include-closed"), count: 1, lines: [2] }]);
    expect(await one(cells, { ...diners, includeClosed: true })).toBeDefined();
  });

  it.each([
    { permanently_closed: "false", active: "Y" },
    { status: "Closed ⋅ Opens 9 AM" },
    { "Location End Date": "2999-01-01" },
    { "disused:shop": "books", amenity: "restaurant" },
  ])("%j is open", async (cells) => {
    expect(await one(cells)).not.toHaveProperty("include_closed");
  });

  it("tells the gateway that a flagged business is wanted", async () => {
    expect((await one({ active: "N" }, { ...diners, includeClosed: true })).include_closed).toBe(true);
  });
});

describe("rows of one business", () => {
  it("joins near-duplicates, and keeps branches apart", async () => {
    const { rows, report } = await businesses(
      "name,address,phone\nQuillon Bakes,12 Mill Street,555-0170\nQuillon Bakes Ltd,12 Mill St.,555 0170\nQuillon Bakes,90 Mill St,555-0170\n",
      diners,
    );
    expect(rows.map(({ address }) => address)).toEqual(["12 Mill St.", "90 Mill St"]);
    expect(report.skipped).toMatchObject([{ lines: [2] }]);
  });

  it("tells branches with no address apart by their positions", async () => {
    const content = "name,lat,lon\nTansy,51.01,-114.01\nTansy,51.0101,-114.0101\nTansy,51.05,-114.01\n";
    expect((await businesses(content, diners)).rows.map(({ latitude }) => latitude)).toEqual([51.0101, 51.05]);
  });

  it.each([
    ["Survey Yr", "2024", "2023"],
    ["License_Fiscal_Year", "FY2024", "FY2023"],
    ["Année", "2024-25", "2023-24"],
    ["Inspection Date", "2024-01-05", "2023-11-20"],
  ])("keeps the later by %s", async (column, later, earlier) => {
    const records = [later, earlier].map((value) => ({ name: "Tansy", "Year Established": "1990", [column]: value }));
    expect((await businesses(table(records), diners)).rows).toMatchObject([{ private: { [column]: later } }]);
  });
});

describe("places", () => {
  it.each(["CHArea", "LocalArea", "Neighbourhood", "addr:suburb", "Quartier", "CommunityName"])(
    "%s is an area",
    async (column) => {
      expect(await one({ City: "Calgary", [column]: "Fable Heights" })).toMatchObject({
        city: "Calgary",
        area: "Fable Heights",
      });
    },
  );

  it.each([{ Area: "120.5" }, { Area: "900 sq ft" }, { "Service Area": "Southern Alberta" }, { District: "7" }])(
    "%j is none",
    async (cells) => {
      expect(await one(cells)).not.toHaveProperty("area");
    },
  );

  it.each([
    { Lat: "49.25", Lng: "-23.5" },
    { Latitud: "49,25", Longitud: "-23,5" },
    { latitude: "49°15'N", longitude: "23°30'W" },
    { lat: "4.925E+01", lon: "(23.5)" },
    { lat: "４９．２５", lon: "-23.5" },
    { X: "-23.5", Y: "49.25" },
    { X: "-2616008.03", Y: "6317386.1", Latitude: "49.25", Longitude: "-23.5" },
    { geo_point_2d: "49.25, -23.5" },
    { Location: "(49.25, -23.5)" },
    { coordinates: "[-23.5, 49.25]" },
    { coordinates: "{'latitude': 49.25, 'longitude': -23.5}" },
    { the_geom: "POINT (-23.5 49.25)" },
    { Geom: '{"coordinates": [-23.5, 49.25], "type": "Point"}' },
    { wkt: "POLYGON ((-23.4 49.2, -23.6 49.2, -23.6 49.3, -23.4 49.2))" },
  ])("%j gives a position", async (cells) => {
    const row = await one(cells);
    expect([row.latitude, row.longitude, row.address]).toEqual([49.25, -23.5, undefined]);
  });

  it.each([
    ["Port Fable NHD (East)", "Port Fable"],
    ["Fableville CN", "Fableville"],
    ["Fablehurst NW", "Fablehurst NW"],
    ["FABLE HILL", "FABLE HILL"],
  ])("calls the area %s %s", async (District, area) => {
    expect((await one({ District })).area).toBe(area);
  });

  it("parts an address from the point below it", async () => {
    const row = await one({ "Location 1": "12 Fable Ave\n(49.25, -23.5)" });
    expect(row).toMatchObject({ address: "12 Fable Ave", latitude: 49.25, longitude: -23.5 });
  });

  it("does not take projected coordinates for degrees, even those near the origin", async () => {
    const { rows, report } = await businesses(
      "name,x,y\nA,611234.5,4829000.2\nB,612000.5,4830000.1\nC,12.5,40.5\n",
      diners,
    );
    expect(rows.map(({ latitude }) => latitude)).toEqual([undefined, undefined, undefined]);
    expect(report.warnings).toContainEqual(expect.stringMatching(/"y" and "x" are not degrees/));
    expect(await one({ geometry: "POINT (611234.5 4829000.2)" })).not.toHaveProperty("latitude");
    expect(await one({ lat: "0", lon: "0" })).not.toHaveProperty("latitude");
  });

  it("says so when it cannot read a position", async () => {
    const { rows, report } = await imported({ lat: "about 49", lon: "-23.5" });
    expect(rows[0]).not.toHaveProperty("longitude");
    expect(report.warnings).toContainEqual(expect.stringMatching(/position.*line 2/));
  });

  it("says so when it reads two swapped columns the other way round", async () => {
    const { rows, report } = await imported({ lat: "-123.1", lon: "49.25" });
    expect(rows).toMatchObject([{ latitude: 49.25, longitude: -123.1 }]);
    expect(report.warnings).toContainEqual(expect.stringContaining("other way round"));
  });

  it.each([
    ["12 Fable Ave, Exampleton, NJ 08000", "Exampleton"],
    ["12 Fable Ave, Unit 2, St. Figment, ON L0L 0L0, Canada", "St. Figment"],
    ["5 rue Imaginaire, 34000 Fable-sur-Mer, France", "Fable-sur-Mer"],
    ["1 Fable Row, Exampleton EX1 2AB, United Kingdom", "Exampleton"],
  ])("finds the city in %s, unless --city gives it", async (address, city) => {
    expect((await one({ address }, { sector: diners.sector })).city).toBe(city);
    expect((await one({ address })).city).toBe("Calgary");
  });

  it.each([{ "addr:housenumber": "12" }, {}])("leaves a building's type out of the address (%j)", async (house) => {
    const { address } = await one({ ...house, "addr:street": "Fable Ave", building: "retail" });
    expect(address).toMatch(/^(12 )?Fable Ave$/);
  });

  it("names a column that looks like the missing address", async () => {
    expect((await imported({ site: "12 Fable Ave" })).report.warnings).toEqual([
      expect.stringContaining("--map address=site"),
    ]);
  });
});

describe("nested records", () => {
  const record = {
    title: { text: "Tansy" },
    location: { street: "12 Fable Ave", city: "Airdrie" },
    phones: ["555-0170"],
    owner: { name: "Ann Example", sites: [{ home: "tansy.example" }] },
  };
  const geometry = { type: "Point", coordinates: [-114.01, 51.29] };
  const expected = { name: "Tansy", address: "12 Fable Ave", city: "Airdrie", phone: "555-0170", other_names: [] };
  const read = async (content, map) => (await businesses(JSON.stringify(content), { sector: diners.sector, map })).rows;

  it("are flattened, in JSON and in GeoJSON", async () => {
    expect(await read([record])).toMatchObject([expected]);
    const features = [{ type: "Feature", geometry, properties: record }];
    expect(await read({ type: "FeatureCollection", features })).toMatchObject([
      { ...expected, latitude: 51.29, longitude: -114.01 },
    ]);
  });

  it("take a dotted path in --map", async () => {
    const map = ["name=properties.owner.name", "website=owner.sites.0.home", "phone=phones.0"];
    expect(await read({ features: [{ type: "Feature", properties: record }] }, map)).toMatchObject([
      { name: "Ann Example", website: "tansy.example", phone: "555-0170" },
    ]);
  });

  it("may be filed under their ids", async () => {
    const shop = (name) => ({ name, city: "Airdrie", hours: [{ day: 1 }] });
    expect(await read({ a1: shop("Tansy"), a2: shop("Yarrow") })).toMatchObject([
      { name: "Tansy" },
      { name: "Yarrow" },
    ]);
  });

  it("may sit in one cell, as a data frame prints them", async () => {
    const cells = {
      location: "{'address1': \"12 Fable's End\", 'address2': None, 'city': 'Airdrie'}",
      categories: "[{'alias': 'x', 'title': 'Restaurant'}]",
    };
    expect(await one(cells, {})).toMatchObject({ address: "12 Fable's End", city: "Airdrie", category: "Restaurant" });
  });

  it("have their HTML entities read", async () => {
    expect((await one({ Name: "Caf&eacute; Tansy&#8217;s B&B; R&amp;D" })).name).toBe("Café Tansy’s B&B; R&D");
  });
});
