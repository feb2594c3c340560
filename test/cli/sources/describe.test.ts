import { expect, test } from "vitest";
import { statusOf } from "../../../src/cli/sources/describe.ts";

test.each([
  ["ok", {}],
  ["unchecked", { check_error: "No answer." }],
  ["changed", { change: "snap_1", check_error: "No answer." }],
  ["no credential", { needs_credential: true, check_error: "It answered 401." }],
  ["signed out", { needs_credential: true, oauth: "shared", change: "snap_1" }],
])("a source is listed as %s", (status, source) => {
  expect(statusOf(source)).toBe(status);
});
