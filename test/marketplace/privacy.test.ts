import * as fc from "fast-check";
import { expect, test } from "vitest";
import { testGateway } from "../support/gateway.ts";
import { addBusiness, importBusinesses, importDeals } from "../support/listings.ts";

const AUTO = "/retail/auto";
const business = {
  id: "LIC-99417",
  name: "Quillfeather Ford Ltd.",
  other_names: ["Vantablack Holdings Inc."],
  address: "4120 Larkspur Way NE",
  phone: "(403) 555-0142",
  email: "sales@qfmotors.example",
  website: "https://www.qfmotors.example",
  private: { Owner: "Zebulon" },
};
const IDENTITY = /quill|feather|vantablack|larkspur|4120|0142|qfmotors|zebulon|99417/i;

const gateway = testGateway();
const { key } = await gateway.issueKey({ rate_limit: { requests: 100_000, seconds: 1 } });
const profile_id = await addBusiness(gateway, business);
const use = async (name, args) => (await gateway.call(key, name, { sector_id: AUTO, ...args })).structuredContent;

let dealCount = 0;
/** The deal as a builder sees it. */
async function published(deal, name = business.name) {
  const attributes = { ...deal.attributes, stock: ++dealCount };
  await importDeals(gateway, [{ business: name, id: `d${dealCount}`, title: "A deal", ...deal, attributes }]);
  const { deal_id: _random, ...card } = (await use("fetch_deals", { attributes: { stock: dealCount } })).deals[0];
  return card;
}

test.for([
  "Only at Quillfeather Ford Ltd.!",
  "QUILLFEATHER's spring sale",
  "Quill Feather and Quill-feather",
  "Qüillfeather, Ｑｕｉｌｌｆｅａｔｈｅｒ, Quill\u200bfeather",
  "Q u i l l f e a t h e r",
  "#visitquillfeather @quillfeatherford",
  "A Vantablack company",
  "Come to 4120 Larkspur Way, or find us on Larkspur",
  "Call 403.555.0142, 4035550142, 555-0142 or +1 403 555 0142",
  "sales@qfmotors.example or sales [at] qfmotors [dot] example",
  "See www.qfmotors.example/deals or QFMotors online",
  "Licence LIC-99417",
])("%j is hidden in a deal's title, text and attributes", async (text) => {
  const card = await published({
    title: text,
    description: `New trucks. ${text} Low mileage.`,
    attributes: { dealer: text },
  });
  expect(
    JSON.stringify(card)
      .normalize("NFKD")
      .replace(/[^a-z\d]/gi, ""),
  ).not.toMatch(IDENTITY);
  expect(card.description).toMatch(/^New trucks\. .*\[hidden\].* Low mileage\.$/);
});

test("contact details that the record does not list are hidden too", async () => {
  const { description } = await published({
    description: "Text 587-555-0199, write to pat@other.example or visit 77 Birchwood Road.",
  });
  expect(description).toBe("Text [hidden], write to [hidden] or visit [hidden].");
});

test.for([
  ["Call 587-555-0199,587-555-0198,5875550197", "Call [hidden],[hidden],[hidden]"],
  ["Book at linktr.ee/qf or g.page/qf", "Book at [hidden] or [hidden]"],
])("%j is shown as %j", async ([description, shown]) => {
  expect((await published({ description })).description).toBe(shown);
});

test("a deal that expires at the end of 9999, west of UTC, is listed", async () => {
  const { expires_at } = await published({ expires_at: "9999-12-31T23:59:59-05:00" });
  expect(expires_at).toBe("9999-12-31T23:59:59.999Z");
});

test("what a buyer needs stays readable", async () => {
  const text = "2024 Ford F-150 XLT, 4 wheel drive, 12,500 km, $48,995 or 500-1500 down, in Calgary until 2027-03-01.";
  expect(await published({ description: text, attributes: { make: "Ford" } })).toMatchObject({
    description: text,
    attributes: { make: "Ford" },
  });
});

test("a profile, its id and a cursor hold nothing of the business", async () => {
  await importBusinesses(gateway, [
    { ...business, category: "Quillfeather Ford dealer", description: "Quillfeather has sold trucks since 1990." },
  ]);
  const pages = [await use("fetch_profiles", {}), await use("fetch_deals", { limit: 1 })];
  expect(pages[0].profiles).toEqual([
    {
      profile_id,
      category: "Auto Dealership",
      city: "Calgary",
      description: "[hidden] has sold trucks since 1990.",
      attributes: {},
      tags: ["ford"],
      contact: ["phone", "email", "website"],
    },
  ]);
  expect(pages[1].next_cursor).toBe(`${pages[1].deals[0].deal_id}.${pages[1].next_cursor.split(".")[1]}`);
});

test.for([
  ["Quillfeather", "Thistledown"],
  ["Larkspur", "Foxglove"],
  ["555-0142", "555-0177"],
  ["qfmotors", "zzmotors"],
  ["Zebulon", "Barnaby"],
])("a search for %s is answered just as one for %s", async ([right, wrong]) => {
  const searches = (guess) => [
    { query: guess },
    { location: guess },
    ...["name", "address", "phone", "website", "owner", "dealer"].map((name) => ({ attributes: { [name]: guess } })),
  ];
  const answers = (guess) =>
    Promise.all([
      ...["fetch_deals", "fetch_profiles"].flatMap((name) => searches(guess).map((args) => use(name, args))),
      gateway.call(key, "resolve_sector_id", { intent: guess }),
      gateway.call(key, "match_buyer", { profile_id: guess }),
    ]);
  expect(await answers(right)).toEqual(await answers(wrong));
});

test.for([
  [{ name: "JJ Auto Sales" }, "JJ's spring sale, only at JJ!", "[hidden] spring sale, only at [hidden]!"],
  [{ name: "Budgie's Auto" }, "Budgie's has trucks", "[hidden] has trucks"],
  [{ name: "Subaru of Fernwick" }, "A new Subaru", "A new Subaru"],
  [{ name: "Truck 73 Ltd" }, "A truck from Truck 73", "A truck from [hidden]"],
  [{ name: "Wexmoor Motors", address: "146 E 3RD AV" }, "Now at 146 east 3rd avenue", "Now at [hidden]"],
] as const)("for %j, %j is shown as %j", async ([record, description, shown]) => {
  const id = await addBusiness(gateway, record);
  expect((await published({ description }, id)).description).toBe(shown);
});

test.for([
  ["MOR has served since 1990", "[hidden] has served since 1990"],
  ["Call M.O.R. today, or M. O. R. or m.o.r or M-O-R", "Call [hidden] today, or [hidden] or [hidden] or [hidden]"],
  ["MOR's crews, at MO Roofing", "[hidden]'s crews, at [hidden] Roofing"],
  ["MORE SHINGLES, ARMOR and more, in St. Louis MO", "MORE SHINGLES, ARMOR and more, in St. Louis MO"],
])("for Marl Oake Roofing Ltd, %j is shown as %j", async ([description, shown]) => {
  const id = await addBusiness(gateway, { name: "Marl Oake Roofing Ltd" });
  expect((await published({ description }, id)).description).toBe(shown);
});

test.for([
  [{ name: "Wexmoor Autos" }, { title: "2019 Ford Focus ST" }],
  [{ name: "Wexmoor Autos" }, { title: "Chevrolet Silverado 1500 LT Trail Boss" }],
  [{ name: "Wexmoor Autos" }, { title: "Used 2015 Lexus CT 200h 4 Dr" }],
  [{ name: "Wexmoor Autos" }, { title: "2020 Zorvex Street Glide" }],
  [{ name: "Kodiak Motors" }, { title: "2022 GMC Kodiak 1500" }],
  [{ name: "Kodiak Motors" }, { title: "GMC Kodiak 1500 crew cab" }],
  [{ name: "Summit Chrysler Dodge Ram" }, { title: "2009 Dodge Ram 1500" }],
  [{ name: "Grand Trucks", address: "9 Tacoma Drive" }, { title: "2021 Toyota Tacoma GT" }],
  [
    { name: "Summit Autos" },
    { title: "Grand Cherokee Summit", attributes: { model: "Grand Cherokee", trim: "Summit" } },
  ],
] as const)("for %j, the product of %j is left whole", async ([record, deal]) => {
  expect(await published(deal, await addBusiness(gateway, record))).toMatchObject(deal);
});

test.for([
  [{ title: "2022 GMC Kodiak 1500 at Kodiak Motors" }, "2022 GMC Kodiak 1500 at [hidden]"],
  [{ title: "2022 GMC Kodiak Motors special" }, "2022 GMC [hidden] special"],
  [{ title: "2022 GMC Yukon, only at Kodiak, 77 Birchwood Road" }, "2022 GMC Yukon, only at [hidden], [hidden]"],
  [{ id: "1ZZEW1E50NFA00001", title: "Yukon, VIN 1ZZEW1E50NFA00001" }, "Yukon, VIN [hidden]"],
])("beside the product, the dealer of %j is still hidden", async ([deal, shown]) => {
  expect((await published(deal, await addBusiness(gateway, { name: "Kodiak Motors" }))).title).toBe(shown);
});

test("after a rename both names are hidden in the deals already listed", async () => {
  const id = await addBusiness(gateway, { name: "Marigold Motors" });
  const { attributes } = await published({ description: "Marigold Motors is becoming Obsidian Motors." }, id);
  await gateway.admin("PATCH", `businesses/${id}`, { name: "Obsidian Motors" });
  expect((await use("fetch_deals", { attributes })).deals[0].description).toBe("[hidden] is becoming [hidden].");
});

test("any made-up name is hidden however it is cased, spaced and surrounded", async () => {
  const word = fc.stringMatching(/^[qxz][aeiou][b-df-h][aeiou][kvw]{1,2}[aeiou]z$/);
  const gap = fc.constantFrom(" ", "", "-", "  ", "\n", " & ", ".", "\u00a0");
  const casing = fc.constantFrom("toUpperCase", "toLowerCase");
  await fc.assert(
    fc.asyncProperty(
      word,
      word,
      gap,
      casing,
      fc.string({ unit: "binary", maxLength: 20 }),
      async (first, second, between, method, noise) => {
        const id = await addBusiness(gateway, { name: `${first} ${second} Motors` });
        const { description } = await published(
          { description: `${noise} ${(first + between + second)[method]()} ${noise}` },
          id,
        );
        expect(description.toLowerCase()).not.toMatch(new RegExp(`${first}|${second}`));
      },
    ),
    { seed: 3, numRuns: 25 },
  );
});
