import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { AUTO, GROOMING, HOME, newGatewaySectors, PHYSIO, RESTAURANT, VET } from "./stored-sectors.ts";

const { sectors, resolver } = await newGatewaySectors();
const PLACES = {
  cities: ["Calgary", "Medicine Hat", "Salmon Arm", "St. John's", "Trois-Rivières", "Hope", "Bath", "Lincoln"],
  areas: ["Inglewood", "Downtown"],
};

function sectorOf(intent: string): string | undefined {
  return resolver.resolve(intent, PLACES).sector?.id;
}

describe("the sector of a request", () => {
  it.each([
    ["auto dealer Calgary", AUTO],
    ["looking for a used honda under 15k", AUTO],
    ["I'd like to buy a Jeep Gladiator", AUTO],
    ["my dog keeps throwing up", VET],
    ["my dog Max is limping", VET],
    ["my dog's knee hurts", VET],
    ["my poodle needs a haircut", GROOMING],
    ["the sink is leaking", HOME],
    ["the boiler's packed in", HOME],
    ["where can I get good pho", RESTAURANT],
    ["best hot dogs around here", RESTAURANT],
    ["I sprained my ankle", PHYSIO],
    ["a dentist", "/health/dental"],
    ["a lawyer", "/services/legal"],
    ["a haircut", "/services/hair"],
    ["my tooth is killing me", "/health/dental"],
    ["my dog's tooth is broken", VET],
    ["got a letter from the tax office", "/services/accounting"],
    ["locked out", HOME],
    ["locked out of my car", "/services/towing"],
    ["rent a truck", "/travel/car-rental"],
    ["refinish our coffee table", "/services/upholstery"],
    ["I had a terrible haircut", "/services/hair"],
    ["fix my windows laptop", "/services/device-repair"],
  ])("understands %j", (intent, expected) => {
    expect(sectorOf(intent)).toBe(expected);
  });

  it.each([
    ["plumer", HOME],
    ["restaraunt", RESTAURANT],
    ["vetrinarians", VET],
    ["car delaer", AUTO],
    ["dog gromer", GROOMING],
  ])("reads through the typo in %j", (intent, expected) => {
    expect(sectorOf(intent)).toBe(expected);
  });

  it.each([
    ["a bistro near the car dealership", RESTAURANT],
    ["leaking tap at my restaurant", HOME],
    ["physio covered by insurance", PHYSIO],
    ["restaurant where I can bring my dog", RESTAURANT],
    ["not a vet, a groomer", GROOMING],
    ["a taxi to the dentist", "/travel/taxi"],
    ["hotel restaurant", RESTAURANT],
    ["my doctor says I need glasses", "/health/optometry"],
  ])("tells the request from its setting in %j", (intent, expected) => {
    expect(sectorOf(intent)).toBe(expected);
  });

  it.each([
    "buy a car charger",
    "lasagna recipe",
    "calories in a burger",
    "pizza oven",
    "vet a candidate",
    "veterans affairs",
    "plumbing supplies",
    "electrician salary",
    "printer",
    "Harrison Ford",
    "do you like sushi",
    "we had a lovely massage last week",
    "the pizza was delicious",
    "my passport has expired",
    "",
    "?!",
  ])("gives none for %j", (intent) => {
    expect(sectorOf(intent)).toBeUndefined();
  });

  it.each([
    ["the dishwasher keeps sulking", HOME, "I keep postcards in the attic"],
    ["the shower valve is leaking", HOME, "the shower radio is cracked"],
    ["I want a small blue van", AUTO, "I want a nickname for my van"],
    ["monkfish curry", RESTAURANT, "curry leaves"],
    ["a hatchback for my learner nephew", AUTO, "nephew sketching hatchback silhouettes"],
  ])("reads %j as %s, but not %j", (intent, expected, nearMiss) => {
    expect([sectorOf(intent), sectorOf(nearMiss)]).toEqual([expected, undefined]);
  });

  it.each([
    ["my dog keeps sulking", VET],
    ["my dog keeps shedding", GROOMING],
    ["my cat has fleas", VET],
    ["a flea bath for my cat", GROOMING],
  ])("follows the more exact need in %j", (intent, expected) => {
    expect(sectorOf(intent)).toBe(expected);
  });

  it("gives none for two sectors at once, and ranks both first", () => {
    const { sector, guesses } = resolver.resolve("vet and groomer", PLACES);
    expect(sector).toBeNull();
    expect(new Set(guesses.slice(0, 2).map(({ id }) => id))).toEqual(new Set([VET, GROOMING]));
  });

  it("does not send someone who is furnishing a new home to the movers", () => {
    const { sector, guesses } = resolver.resolve("a sofa for our new apartment", PLACES);
    expect(sector?.id).not.toBe("/services/moving");
    expect(guesses.slice(0, 2).map(({ id }) => id)).toContain("/retail/furniture");
  });

  it("takes a sector's id or label", () => {
    for (const { id, label } of sectors) {
      expect([sectorOf(id), sectorOf(` ${label.toUpperCase()} `)]).toEqual([id, id]);
    }
  });

  it("guesses a sector at most once, the answer first, whatever the text", async () => {
    const fragments = fc.constantFrom(
      "in",
      "vet",
      "St.",
      "Hope",
      "my",
      "dog",
      "and",
      "constructor",
      "\0",
      "ﷺ",
      "ﾞ",
      ",",
    );
    const texts = fc.oneof(
      fc.string({ unit: "binary", maxLength: 200 }),
      fc.array(fragments).map((words) => words.join(" ")),
    );
    await fc.assert(
      fc.property(texts, (text) => {
        const { sector, guesses } = resolver.resolve(text, PLACES);
        expect(new Set(guesses).size).toBe(guesses.length);
        expect([null, guesses[0]]).toContain(sector);
      }),
    );
  });
});

describe("the place of a request", () => {
  it.each([
    ["CALGARY vets", VET, "Calgary"],
    ["plumber saint johns", HOME, "St. John's"],
    ["physio trois rivieres", PHYSIO, "Trois-Rivières"],
    ["vet in calgry", VET, "Calgary"],
    ["vet in north calgary", VET, "Calgary"],
    ["sushi in Calgary AB", RESTAURANT, "Calgary"],
    ["pizza in inglewood", RESTAURANT, "Inglewood"],
    ["a vet near Inglewood, Calgary", VET, "Inglewood, Calgary"],
    ["sushi in downtown Calgary", RESTAURANT, "Downtown, Calgary"],
    ["sushi downtown Calgary", RESTAURANT, "Downtown, Calgary"],
    ["vet in hope", VET, "Hope"],
    ["dog bath in Bath", GROOMING, "Bath"],
    ["lincoln dealer in lincoln", AUTO, "Lincoln"],
    ["dog groomer medicine hat", GROOMING, "Medicine Hat"],
    ["dog in Medicine Hat", undefined, "Medicine Hat"],
    ["pain clinic salmon arm", undefined, "Salmon Arm"],
    ["plumber in Halifax", HOME, "Halifax"],
    ["plumber in Sault Ste. Marie tomorrow", HOME, "Sault Ste. Marie"],
    ["roofer in okotoks", HOME, "okotoks"],
    ["tacos winnipeg", RESTAURANT, "winnipeg"],
  ])("is found in %j", (intent, id, location) => {
    const resolution = resolver.resolve(intent, PLACES);
    expect([resolution.sector?.id, resolution.location]).toEqual([id, location]);
  });

  it.each([
    ["plumber in the morning", HOME],
    ["leak in my kitchen", HOME],
    ["vet near me", VET],
    ["a bistro with a menu in Italian", RESTAURANT],
    ["a ford in good condition", AUTO],
    ["I hope to find a vet", VET],
    ["dog bath", GROOMING],
    ["Lincoln dealer", AUTO],
  ])("is absent from %j", (intent, id) => {
    const resolution = resolver.resolve(intent, PLACES);
    expect([resolution.sector?.id, resolution.location]).toEqual([id, undefined]);
  });
});
