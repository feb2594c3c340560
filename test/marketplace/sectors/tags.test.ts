import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { BUILT_IN_TAGS } from "../../../src/marketplace/sectors/built-in/tags.ts";
import { Tagger } from "../../../src/marketplace/sectors/tagger.ts";
import { toWords } from "../../../src/marketplace/sectors/words.ts";
import { AUTO, HOME, RESTAURANT } from "./stored-sectors.ts";

const tagger = new Tagger();

describe("a business's tags", () => {
  it.each([
    [RESTAURANT, { name: "Quillon Sushi" }, ["sushi", "japanese"]],
    [RESTAURANT, { name: "Quillon Indian Street Food" }, ["indian"]],
    [RESTAURANT, { name: "Quillon West Indian Kitchen" }, ["caribbean"]],
    [RESTAURANT, { name: "Quillon", description: "Wood-fired pizzas. No burgers." }, ["pizza"]],
    [HOME, { category: "Plumbing, Heating and Air-Conditioning C" }, ["plumbing", "heating", "air conditioning"]],
    [AUTO, { name: "Larkfield Ford Lincoln" }, ["ford", "lincoln"]],
    [AUTO, { name: "Larkfield Ford Sales Ltd." }, ["ford"]],
    [AUTO, { name: "Quillon Motors", description: "Used Ford trucks" }, ["ford"]],
  ])("in %s with %j are %j", (sector_id, texts, expected) => {
    expect(tagger.tagsOf({ sector_id, ...texts })).toEqual(expected);
  });

  it.each([
    [AUTO, { name: "Ford & Daughters Autos" }],
    [AUTO, { name: "Ford's Used Cars", description: "Ford has sold cars since 1990." }],
    [AUTO, { name: "Tom Ford Motors" }],
    [AUTO, { name: "Quillon Motors", description: "Run by Tom Ford, on Lincoln Avenue." }],
    [RESTAURANT, { name: "Indian Road Diner" }],
    [RESTAURANT, { name: "Larkfield Honda Diner", description: "Known for French fries." }],
    [HOME, { name: "J. Carpenter Ltd." }],
  ])("in %s do not come from a surname, a street or another trade in %j", (sector_id, texts) => {
    expect(tagger.tagsOf({ sector_id, ...texts })).toEqual([]);
  });

  it("are always of the sector's vocabulary", async () => {
    const words = fc.array(fc.oneof(fc.string(), fc.constantFrom("Sushi", "constructor", "Thai", "&", "Quillon")));
    await fc.assert(
      fc.property(words, (parts) => {
        const tags = tagger.tagsOf({ sector_id: RESTAURANT, name: parts.join(" ") });
        expect(Object.keys(BUILT_IN_TAGS[RESTAURANT] ?? {})).toEqual(expect.arrayContaining(tags));
      }),
      { seed: 1 },
    );
  });
});

describe("a query's tags", () => {
  it.each([
    [HOME, "a plumber", ["plumbing"], ""],
    [RESTAURANT, "shawarma restaurants", ["shawarma"], ""],
    [AUTO, "used Honda Civic", ["honda"], "used Civic"],
    [AUTO, "F-150", [], "F-150"],
  ])("in %s for %j are %j", (sectorId, query, tags, rest) => {
    expect(tagger.readQuery(sectorId, query)).toEqual({ tags, rest });
  });

  it("include every tag by its own name", () => {
    const strays = Object.entries(BUILT_IN_TAGS).flatMap(([id, tags]) =>
      Object.keys(tags).filter((tag) => tagger.readQuery(id, tag).tags.join() !== tag),
    );
    expect(strays).toEqual([]);
  });

  it.each([
    [HOME, "my sink leaks", "plumbing"],
    [HOME, "an electrician for the pool", "electrical"],
    [RESTAURANT, "halal pizza", "pizza"],
    [RESTAURANT, "pizza or sushi", undefined],
    [RESTAURANT, "dinner, not pizza", undefined],
  ])("in %s are chosen for the request %j", (sectorId, request, expected) => {
    expect(tagger.queryFor(sectorId, toWords(request))).toBe(expected);
  });
});

it("the fingerprint changes with the tags, and only with them", () => {
  const after = (tags = {}) => new Tagger(new Map([[RESTAURANT, tags]])).fingerprint;
  expect(after()).toBe(tagger.fingerprint);
  expect(new Set([after(), after({ fondue: [] }), after({ fondue: ["raclette"] }), after({ pho: null })]).size).toBe(4);
});
