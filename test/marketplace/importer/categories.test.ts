import { describe, expect, it } from "vitest";
import { csv, useImporter } from "./support.ts";

const sector = (id, label, terms, codes) => ({ id, label, vocabulary: { terms, categories: terms }, codes });
const { businesses } = useImporter([
  sector("/food/restaurant", "Restaurant", ["restaurant"], ["722511", "amenity=restaurant"]),
  sector("/retail/auto", "Auto Dealership", ["car dealer"], ["shop=car"]),
  sector("/services/home", "Home Services", ["plumber", "roofer"], ["craft=plumber"]),
]);

async function filed(header, body, options = {}) {
  const table = [["name", ...header], ...body.map((cells, n) => [`Tansy ${n}`, ...cells])];
  const { rows, report } = await businesses(csv(table), { city: "Calgary", ...options });
  const sectors = body.map((_, n) => rows.find(({ name }) => name === `Tansy ${n}`)?.sector_id);
  return { sectors, rows, report };
}

describe("OpenStreetMap tags", () => {
  it.each(["", "tags."])("give the sector and a readable category (prefix %j)", async (prefix) => {
    const { sectors, rows } = await filed(
      ["type", ...["shop", "craft", "amenity", "cuisine", "brand", "building"].map((key) => prefix + key)],
      [
        ["node", "car", "", "", "", "Honda", "retail"],
        ["node", "", "plumber", "", "", "", ""],
        ["way", "", "", "restaurant", "sushi;fish_and_chips", "Tansy", "yes"],
        ["node", "car_parts", "", "", "", "", ""],
      ],
    );
    expect(sectors).toEqual(["/retail/auto", "/services/home", "/food/restaurant", undefined]);
    expect(rows.map(({ category, address, other_names }) => [category, address, ...other_names])).toEqual([
      ["car dealer; Honda", undefined],
      ["plumber", undefined],
      ["restaurant; sushi; fish and chips", undefined],
    ]);
  });
});

it("takes a NAICS code, unless --map names the category", async () => {
  const table = [["NAICS Code", "Sign"], [["722511.0", "Roofer"]]];
  expect((await filed(...table)).sectors).toEqual(["/food/restaurant"]);
  expect((await filed(...table, { map: ["category=Sign"] })).sectors).toEqual(["/services/home"]);
});

describe("the finer column decides", () => {
  const body = [
    ["HOME SERVICES", "PIANO TUITION"],
    ["HOME SERVICES", "PLUMBER"],
    ["HOME SERVICES", ""],
  ];
  it.each([
    ["Group", "Subtype"],
    ["Category", "Classification"],
    ["Classification", "Category"],
    ["Subcategory", "Kind"],
  ])("when %s is divided by %s", async (...header) => {
    expect((await filed(header, body)).sectors).toEqual([undefined, "/services/home", "/services/home"]);
  });

  it("but not one that names no trade in a long file", async () => {
    const forms = Array.from({ length: 60 }, (_, n) => [
      ["Partnership", "Cooperative", "Charity"][n % 3],
      "Restaurant",
    ]);
    expect(new Set((await filed(["Business Type", "Industry"], forms)).sectors)).toEqual(new Set(["/food/restaurant"]));
  });

  it("nor a list of everything that a business also does", async () => {
    const listed = [
      ["Hardware store", "Plumber, Hardware store"],
      ["Hardware store", "Hardware store"],
    ];
    expect((await filed(["type", "subtypes"], listed)).sectors).toEqual([undefined, undefined]);
  });
});

describe("a register's own titles", () => {
  it.each(["Licence_Class_Desc", "LIC_USE_TXT", "Col7"])("%s is recognised by its values", async (title) => {
    const { sectors, report } = await filed([title], [["RESTAURANT 1-49 SEATS"], ["PLUMBER"], ["TAXI DRIVER"]]);
    expect(sectors).toEqual(["/food/restaurant", "/services/home", undefined]);
    expect(report.columns.category).toEqual([title]);
  });

  it("are named, with the --map, when most rows are dropped", async () => {
    const { report } = await filed(
      ["Type", "What it is"],
      [
        ["Charity", "Plumber"],
        ["Cooperative", "Roofer"],
      ],
    );
    expect(report.warnings).toContainEqual(expect.stringContaining("--map 'category=What it is'"));
  });

  it("do not include what a map was searched for", async () => {
    expect((await filed(["search_category"], [["Plumber"]])).sectors).toEqual([undefined]);
  });
});

describe("a column called Trade", () => {
  it.each(["Trade", "Business Trade"])("is the category beside a name (%s)", async (title) => {
    const { rows } = await businesses(
      csv([
        ["Company", title],
        ["Vexley Drains", "Plumber"],
      ]),
      { city: "Calgary" },
    );
    expect(rows).toMatchObject([{ name: "Vexley Drains", category: "Plumber", sector_id: "/services/home" }]);
  });

  it("is the name in a file that has no other", async () => {
    const { rows } = await businesses("Trade,Category\nVexley Drains,Plumber\n", { city: "Calgary" });
    expect(rows).toMatchObject([{ name: "Vexley Drains" }]);
  });
});

it("takes a Trading flag for no name, and closes a business by it", async () => {
  const { rows } = await filed(
    ["Category", "Trading"],
    [
      ["Plumber", "Yes"],
      ["Plumber", "No"],
    ],
  );
  expect(rows.map(({ name }) => name)).toEqual(["Tansy 0"]);
});

it("does not sell a heritage register's page as the website", async () => {
  const { rows } = await filed(
    ["amenity", "contact:website", "heritage:website"],
    [
      ["restaurant", "https://tansy.example", ""],
      ["restaurant", "", "https://listed-buildings.example/entry/7"],
    ],
  );
  expect(rows.map(({ website }) => website)).toEqual(["https://tansy.example", undefined]);
});

it("names a column of keywords as the likely category, and shows its printed lists as plain ones", async () => {
  const table = [["Keywords"], [["['Restaurant', 'Bagels']"], [`["Joiner's Work"; 'Roofer']`]]];
  expect((await filed(...table)).report.warnings.join()).toContain("--map category=Keywords");
  const { rows } = await filed(...table, { map: ["category=Keywords"] });
  expect(rows.map(({ category }) => category)).toEqual(["Restaurant; Bagels", "Joiner's Work; Roofer"]);
});
