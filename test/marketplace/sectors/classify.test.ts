import { describe, expect, it } from "vitest";
import { createResolver } from "../../../src/marketplace/sectors/resolver.ts";
import { AUTO, GROOMING, HOME, newGatewaySectors, PHYSIO, RESTAURANT, VET } from "./stored-sectors.ts";

// As the importer has them: through the admin API.
const resolver = createResolver((await newGatewaySectors()).sectors);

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
    ["Tire Dealers", "/retail/tires"],
    ["Motorcycle, Boat and Other Motor Vehicle Dealers", "/retail/powersports"],
    ["Offices of  Accountants", "/services/accounting"],
    ["RESTAURANT 1-49 SEATS", RESTAURANT],
    ["RESTAURANTS A-M", RESTAURANT],
    ["Restaurante / Bar", RESTAURANT],
    ["New American restaurant", RESTAURANT],
    ["restaurant; food; point_of_interest; establishment", RESTAURANT],
    ["AUTOMOTIVE REPAIR & SVC", "/services/auto-repair"],
    ["car_repair", "/services/auto-repair"],
    ["hair_care", "/services/hair"],
    ["CONTRACTORS - GENERAL BUILDING", HOME],
    ["ELECTRIC CONTRACTOR", HOME],
    ["JANITORIAL SERVICES", HOME],
    ["GENERAL CONTRACTOR", HOME],
    ["Gourmet grocery store", "/retail/grocery"],
    ["Ice Cream & Frozen Yogurt", RESTAURANT],
    ["HOTEL/MOTEL", "/travel/hotel"],
  ])("files %j", (category, expected) => {
    expect(resolver.classify({ category })).toBe(expected);
  });

  it.each([
    "Art Dealers",
    "Passenger Car Leasing",
    "Food",
    "Seafood",
    "Restaurant Supply",
    "Restaurant, Hotel and Bar Equipment",
    "Plumbing, Heating and Air-Conditioning Equipment and Supplies Wholesalers".slice(0, 50),
    "Landscaping Store",
    "Veterinary Pharmacy",
    "",
  ])("leaves %j unfiled", (category) => {
    expect(resolver.classify({ category })).toBeNull();
  });
});

describe("filing by code", () => {
  it.each([
    [["722511"], RESTAURANT],
    [["6212"], "/health/dental"],
    [["811111"], "/services/auto-repair"],
    [["811192"], "/services/car-wash"],
    [["shop=car"], AUTO],
    [["craft=plumber"], HOME],
    [["healthcare=alternative", "healthcare:speciality=chiropractic"], "/health/chiropractic"],
    [["building=retail"], null],
  ])("files %j", (codes, expected) => {
    expect(resolver.classify({ codes })).toBe(expected);
  });

  it.each(["416120", "423720", "332913", "551114", "shop=wholesale"])("leaves out %s whatever the name", (code) => {
    expect(resolver.classify({ codes: [code], category: "Plumbing", name: "Larkfield Plumbing" })).toBeNull();
  });

  it.each(["Larkfield Wholesale Tires", "Larkfield Tires (Head Office)", "Larkfield Tire Manufacturing"])(
    "leaves out %j whatever the code",
    (name) => {
      expect(resolver.classify({ codes: ["441320"], name })).toBeNull();
    },
  );

  it("lets the name choose within a category that holds several trades", () => {
    const names = ["Larkfield Hair Design", "Larkfield Nails", "Larkfield Hair & Nails", "Larkfield Dental"];
    expect(names.map((name) => resolver.classify({ codes: ["812115"], category: "Beauty Salons", name }))).toEqual([
      "/services/hair",
      "/services/beauty",
      "/services/beauty",
      "/services/beauty",
    ]);
  });
});

describe("filing by several categories", () => {
  it.each([
    [["PIANO TUITION", "HOME SERVICES"], "/education/arts"],
    [["FORTUNE TELLING", "HOME SERVICES"], null],
    [["Art Dealers", "Motor Vehicle Dealers"], null],
    [["Italian", "Restaurant"], RESTAURANT],
    [["Class 1 with liquor service", "Restaurant"], RESTAURANT],
    [["Class 1 no liquor service", "Restaurant"], RESTAURANT],
    [["NOT USED", "Restaurant"], RESTAURANT],
    [["3ª - 2 Tenedores", "Restaurante"], RESTAURANT],
  ])("follows the finest of %j that says anything", (categories, expected) => {
    expect(resolver.classify({ categories })).toBe(expected);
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
    const names = ["Larkfield Physiotherapy", "Larkfield House", "Larkfield Veterinary"];
    expect(names.map((name) => resolver.classify({ category: "Health", name }))).toEqual([PHYSIO, null, VET]);
  });
});
