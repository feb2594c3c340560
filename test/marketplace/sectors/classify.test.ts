import { describe, expect, it } from "vitest";
import { createResolver } from "../../../src/marketplace/sectors/resolver.ts";
import { AUTO, GROOMING, HOME, PHYSIO, RESTAURANT, storedSectors, VET } from "./stored-sectors.ts";

const resolver = createResolver(await storedSectors());

describe("filing by category", () => {
  it.each([
    ["New Car Dealers", AUTO],
    ["car_dealer", AUTO],
    ["Toyota dealer", AUTO],
    ["amenity=veterinary", VET],
    ["Pet Care (except Veterinary) Services", GROOMING],
    ["Electrical Contractors and Other Wiring Installation Contractors".slice(0, 50), HOME],
    ["Heating & Air Conditioning/HVAC", HOME],
    ["Restaurant Class 2", RESTAURANT],
    ["Bars, Restaurants", RESTAURANT],
    ["Veterinarians; Pet Groomers", VET],
    ["Health and Medical > Physical Therapy", PHYSIO],
    [" /HEALTH/physiotherapy ", PHYSIO],
    ["auto dealership", AUTO],
  ])("files %j", (category, expected) => {
    expect(resolver.classify({ category })).toBe(expected);
  });

  it.each([
    "Tire Dealers",
    "Art Dealers",
    "Motorcycle, Boat and Other Motor Vehicle Dealers",
    "Passenger Car Leasing",
    "Caterers",
    "Food",
    "Seafood",
    "Restaurant Supply",
    "Restaurant, Hotel and Bar Equipment",
    "Plumbing, Heating and Air-Conditioning Equipment and Supplies Wholesalers".slice(0, 50),
    "Landscaping Store",
    "Massage Therapy",
    "Veterinary Pharmacy",
    "",
  ])("leaves %j unfiled", (category) => {
    expect(resolver.classify({ category })).toBeNull();
  });
});

describe("filing by name", () => {
  it.each([
    [undefined, "College Street Animal Hospital", VET],
    [" ", "Larkfield Plumbing Ltd.", HOME],
    ["Retail", "Larkfield Auto Sales", AUTO],
    ["Health Care", "Larkfield Physiotherapy", PHYSIO],
    ["Offices of All Other Health Practitioners", "Larkfield Physio", PHYSIO],
  ])("decides when the category is %j", (category, name, expected) => {
    expect(resolver.classify({ category, name })).toBe(expected);
  });

  it.each([
    ["Plumbing Fixture Manufacturing", "Larkfield Plumbing"],
    ["Offices of Chiropractors", "Larkfield Physiotherapy"],
    ["Health Care", "Larkfield Roofing"],
    ["", "Larkfield Restaurant Supply"],
    ["", "College of Physiotherapists"],
    ["", "Larkfield Pet Grooming & Animal Hospital"],
    ["", "Ford & Daughters"],
  ])("does not decide for %j named %j", (category, name) => {
    expect(resolver.classify({ category, name })).toBeNull();
  });

  it("never overrides a category that has a sector", () => {
    expect(resolver.classify({ category: "Veterinarian", name: "Larkfield Dog Grooming" })).toBe(VET);
  });

  it("judges each name afresh under a remembered category", () => {
    const names = ["Larkfield Physiotherapy", "Larkfield Massage", "Larkfield Veterinary"];
    expect(names.map((name) => resolver.classify({ category: "Health", name }))).toEqual([PHYSIO, null, VET]);
  });
});
