import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { splitsInsideTrigger } from "../../e2e/support/cloudflare-d1.ts";

const FOLDER = new URL("../../../migrations/", import.meta.url);

// `npm run deploy` would import such a file, but plain `wrangler d1 migrations apply --remote` fails on it.
test.each(readdirSync(FOLDER))(
  "the triggers of %s have upper-case BEGIN and END, and no CASE outside brackets",
  (name) => {
    expect(splitsInsideTrigger(readFileSync(new URL(name, FOLDER), "utf8").replaceAll("\r\n", "\n"))).toBe(false);
  },
);

test.each([
  ["begin SELECT 1; END", true],
  ["BEGIN SELECT 1; end", true],
  ["BEGIN\r\nSELECT 1; END", true],
  ["BEGIN SELECT CASE WHEN 1 THEN 2 END; END", true],
  ["BEGIN SELECT (CASE WHEN abs(1) THEN 'case' END); -- in case\nEND", false],
])("the rule, on %j", (body, splits) => {
  expect(splitsInsideTrigger(`CREATE TRIGGER t AFTER INSERT ON a ${body};`)).toBe(splits);
});
