import { describe, expect, it } from "vitest";
import { BUILT_IN_VOCABULARY } from "../../../src/marketplace/sectors/built-in/vocabulary.ts";
import { expandPhrases, toPhraseList } from "../../../src/marketplace/sectors/phrases.ts";
import { createResolver } from "../../../src/marketplace/sectors/resolver.ts";
import { sectorSchema } from "../../../src/marketplace/sectors/sector.ts";
import { AUTO, GROOMING, HOME, NO_PLACES, newGatewaySectors, PHYSIO, RESTAURANT, VET } from "./stored-sectors.ts";

const { sectors: stored, resolver } = await newGatewaySectors();

describe("the stored sectors", () => {
  it("begin with the first six", () => {
    expect(Object.fromEntries(stored.slice(0, 6).map(({ id, label }) => [id, label]))).toEqual({
      [AUTO]: "Auto Dealership",
      [VET]: "Veterinary Clinic",
      [GROOMING]: "Pet Grooming",
      [HOME]: "Home Services",
      [RESTAURANT]: "Restaurant",
      [PHYSIO]: "Physiotherapy",
    });
  });

  it("are at least 60, each with a label and a vocabulary", () => {
    expect(stored.length).toBeGreaterThanOrEqual(60);
    expect(Object.keys(BUILT_IN_VOCABULARY).sort()).toEqual(stored.map(({ id }) => id).sort());
  });

  it("are written in the form that is scanned, with lists short enough for a released CLI", () => {
    const phrases = Object.values(BUILT_IN_VOCABULARY).flatMap(({ codes, ...lists }) =>
      Object.values(lists).flatMap(expandPhrases),
    );
    const folded = toPhraseList(phrases).split(",");
    expect(phrases.filter((phrase, position) => phrase !== folded[position])).toEqual([]);
    expect(stored.filter(({ vocabulary }) => Object.values(vocabulary).some((list) => list.length > 2000))).toEqual([]);
  });

  it("are each reached by every one of their codes", () => {
    const strays = stored.flatMap(({ id, codes }) =>
      codes.filter((code) => resolver.classify({ codes: [code] }) !== id),
    );
    expect(strays).toEqual([]);
  });

  it("are each reached by every one of their terms, hints and chains", () => {
    const strays = stored.flatMap(({ id, vocabulary: { terms, hints, chains } }) =>
      [...terms, ...hints, ...chains].filter((phrase) => resolver.resolve(phrase, NO_PLACES).sector?.id !== id),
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
    { id: "/services/sails", label: "Sailmaker" },
    { id: "/services/photo", label: "Wedding Photography" },
    { id: "/services/insurance", label: "Insurance Brokers" },
    { id: "/services/boat-wash", label: "Boat Wash" },
    {
      id: "/services/bikes",
      label: "Cycle Workshop",
      vocabulary: { terms: ["Vélo-Atelier"], subjects: ["bike"], needs: ["puncture"], exclusions: ["motor"] },
    },
  ].map((sector) => sectorSchema.parse(sector));
  const resolver = createResolver([...stored, ...added]);

  it.each([
    ["sailmakers in Calgary", "/services/sails"],
    ["sailmkaer", "/services/sails"],
    ["a good photographer", "/services/photo"],
    ["wedding cake", "/food/bakery"],
    ["an insurance broker", "/services/insurance"],
    ["nearest boat wash", "/services/boat-wash"],
    ["velo atelier", "/services/bikes"],
    ["my bike is punctured", "/services/bikes"],
    ["my motor bike is punctured", "/retail/powersports"],
    ["buy a car", AUTO],
  ])("resolve %j", (intent, expected) => {
    expect(resolver.resolve(intent, { cities: ["Calgary"], areas: [] }).sector?.id).toBe(expected);
  });

  it("file listings by their label alone", () => {
    expect(resolver.classify({ category: "Sailmakers' Offices" })).toBe("/services/sails");
    expect(resolver.classify({ name: "Larkfield Boat Wash" })).toBe("/services/boat-wash");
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
