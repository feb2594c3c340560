import { expect, test } from "vitest";
import { squash } from "../../src/marketplace/text.ts";
import { sameBusiness, twinNameKeys } from "../../src/marketplace/twins.ts";

const row = { name: "Quillon Bakes", address: "12 Mill Street", city: "Calgary", phone: "555-0170" };

test.for([
  [{}, { address: "12 Mill St.", phone: "555 0170" }],
  [{}, { name: "The QUILLON BAKES Ltd.", city: "Calgary, AB", phone: "555-0199" }],
  [{ name: "Salt & Quill" }, { name: "Salt and Quill Inc" }],
  [{}, { address: "12 Mill St, Calgary, AB T0X 0X0" }],
  [{ address: "4-12 Mill St", phone: undefined }, { address: "12 Mill Street, Suite #4" }],
  [{ address: "146 E 3RD AV" }, { address: "146 East Third Avenue" }],
  [{}, { address: undefined, phone: "+1 (403) 555-0170 ext. 2" }],
])("%j and %j are one business, and each finds the other's name", ([one, other]) => {
  const [left, right] = [one, other].map((changes) => ({ ...row, ...changes }));
  expect([sameBusiness(left, right), sameBusiness(right, left)]).toEqual([true, true]);
  expect(twinNameKeys(left.name)).toContain(squash(right.name));
  expect(twinNameKeys(right.name)).toContain(squash(left.name));
});

test.for([
  [{}, { address: "14 Mill Street" }],
  [{}, { address: "12 Mill Road" }],
  [{}, { city: "Edmonton" }],
  [{}, { name: "Quillon Cakes" }],
  [{ address: "12 Mill St E" }, { address: "12 Mill St W" }],
  [{ address: "1 23 St" }, { address: "12 3 St" }],
  [{ address: "12 Mill St, Unit 4" }, { address: "12 Mill St, Unit 9", phone: "555-0199" }],
  [{}, { address: undefined, phone: "not available" }],
])("%j and %j are two", ([one, other]) => {
  expect(sameBusiness({ ...row, ...one }, { ...row, ...other })).toBe(false);
});
