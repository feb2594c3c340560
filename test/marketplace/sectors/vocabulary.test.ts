import { describe, expect, it } from "vitest";
import { createResolver } from "../../../src/marketplace/sectors/resolver.ts";
import { sectorSchema } from "../../../src/marketplace/sectors/sector.ts";
import { AUTO, GROOMING, HOME, PHYSIO, RESTAURANT, storedSectors, VET } from "./stored-sectors.ts";

const stored = await storedSectors();

describe("the stored sectors", () => {
  const resolver = createResolver(stored);

  it("are the six public ones", () => {
    expect(Object.fromEntries(stored.map(({ id, label }) => [id, label]))).toEqual({
      [AUTO]: "Auto Dealership",
      [VET]: "Veterinary Clinic",
      [GROOMING]: "Pet Grooming",
      [HOME]: "Home Services",
      [RESTAURANT]: "Restaurant",
      [PHYSIO]: "Physiotherapy",
    });
  });

  it("are each reached by every one of their terms, hints and chains", () => {
    const strays = stored.flatMap(({ id, vocabulary: { terms, hints, chains } }) =>
      [...terms, ...hints, ...chains].filter((phrase) => resolver.resolve(phrase, []).sector?.id !== id),
    );
    expect(strays).toEqual([]);
  });

  it("are each reached by every one of their categories and name terms", () => {
    const strays = stored.flatMap(({ id, vocabulary }) => [
      ...vocabulary.categories.filter((category) => resolver.classify({ category }) !== id),
      ...vocabulary.name_terms.filter((name) => resolver.classify({ name: `Larkfield ${name}` }) !== id),
    ]);
    expect(strays).toEqual([]);
  });

  it("count trades and makes as trade words, but not chains or exclusions", () => {
    const trade = ["sushi", "ford", "plumbing", "clinics", "eateries"];
    const other = ["tim", "hortons", "subway", "wendy's", "starbucks", "recipe", "larkfield", ""];
    expect([...trade, ...other].filter((word) => resolver.isTradeWord(word))).toEqual(trade);
  });

  it("do not count the names within a breed, a model or a dish as trade words", () => {
    const names = ["jack", "russell", "golden", "king", "murano", "yukon", "joe", "wellington"];
    expect(names.filter((word) => resolver.isTradeWord(word))).toEqual([]);
  });
});

describe("an operator's sectors", () => {
  const added = [
    { id: "/health/dental", label: "Dentist" },
    { id: "/services/photo", label: "Wedding Photography" },
    { id: "/services/insurance", label: "Insurance Brokers" },
    { id: "/services/car-wash", label: "Car Wash" },
    {
      id: "/services/bikes",
      label: "Cycle Workshop",
      vocabulary: { terms: ["Vélo-Atelier"], subjects: ["bike"], needs: ["puncture"], exclusions: ["motor"] },
    },
  ].map((sector) => sectorSchema.parse(sector));
  const resolver = createResolver([...stored, ...added]);

  it.each([
    ["dentists in Calgary", "/health/dental"],
    ["dental clinic", "/health/dental"],
    ["dentst", "/health/dental"],
    ["a good photographer", "/services/photo"],
    ["wedding cake", undefined],
    ["an insurance broker", "/services/insurance"],
    ["nearest car wash", "/services/car-wash"],
    ["velo atelier", "/services/bikes"],
    ["my bike is punctured", "/services/bikes"],
    ["my motor bike is punctured", undefined],
    ["buy a car", AUTO],
  ])("resolve %j", (intent, expected) => {
    expect(resolver.resolve(intent, ["Calgary"]).sector?.id).toBe(expected);
  });

  it("file listings by their label alone", () => {
    expect(resolver.classify({ category: "Dentists' Offices" })).toBe("/health/dental");
    expect(resolver.classify({ name: "Larkfield Car Wash" })).toBe("/services/car-wash");
  });

  it.each([
    { id: "food", label: "Food" },
    { id: "/Food/", label: "Food" },
    { id: "/food", label: " " },
    { id: "/food", label: "Food", vocabulary: { term: ["misspelt list"] } },
    { id: "/food", label: "Food", vocabulary: { terms: ["x".repeat(101)] } },
  ])("are refused when written as %j", (sector) => {
    expect(sectorSchema.safeParse(sector).success).toBe(false);
  });
});
