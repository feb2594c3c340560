import { expect, it } from "vitest";
import { flaggedClosed } from "../../../src/marketplace/closed.ts";
import { usableContact } from "../../../src/marketplace/contacts.ts";

it.each([
  ["phone", ["not available", "s/o", "0", "000-000-0000", "(999) 999-9999", "1234567890", "403-000-0000", "ext. 12"]],
  ["email", ["n/d", "no tiene", "none@none.com", "noemail@tansy.example", "@tansy"]],
  ["website", ["n/d", "n.d.", "http://", "www.", "http://none", "www.none.com", "coming soon"]],
])("a %s is not %j", (kind, texts) => {
  expect(texts.filter((text) => usableContact(kind, text))).toEqual([]);
});

it.each([
  ["phone", ["555-0170", "+33 1 99 00 12 34", "1-800-FIGMENT", "403-500-0000", "۰۲۱۵۵۵۰۱۷۰"]],
  ["email", ["ann@tansy.example", "Ann <ann@tansy.example>", "a@tansy.example; b@tansy.example"]],
  ["website", ["tansy.example", "https://www.tansy.example/a?b=c@d", "www.café.example"]],
])("a %s may be %j", (kind, texts) => {
  expect(texts.map((text) => usableContact(kind, text))).toEqual(texts);
});

it.each([
  [{ permanently_closed: "true" }, true],
  [{ "Is Closed": "1.0" }, true],
  [{ active: "N" }, true],
  [{ Actif: "Non" }, true],
  [{ business_status: "CLOSED_PERMANENTLY" }, true],
  [{ permanently_closed: "false", active: "Y" }, false],
  [{ Closed: "Mondays" }, false],
  [{ open_now: "false", Open: "no" }, false],
])("%j flags a closure: %s", (columns, closed) => {
  expect(flaggedClosed(columns)).toBe(closed);
});
