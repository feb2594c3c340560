import { expect, test } from "vitest";
import { rankTools } from "../../../src/tools/search/rank.ts";
import { indexOf } from "../../../src/tools/search/tool-index.ts";

const TOOLS = Object.entries({
  create_issue_comment: "Create an issue comment.",
  create_issue: "Create an issue.",
  delete_repository: "Delete a repository.",
  listHTTPHeaders: "Shows them. See https://docs.example/zebra.",
  moonphasefinder: "For astronomers.",
  menu: "Le menu du café.",
  tianqi: "查询天气预报",
}).map(([name, description]) => ({ name, description }));

test.for([
  ["open a new issue", "create_issue"],
  ["commenting on issues", "create_issue_comment"],
  ["get rid of a repo", "delete_repository"],
  ["repositary", "delete_repository"],
  ["http", "listHTTPHeaders"],
  ["phase", "moonphasefinder"],
  ["CAFE", "menu"],
  ["明天的天气", "tianqi"],
  ["zebra", undefined],
  ["the ?! constructor __proto__", undefined],
])("%j finds %s first", ([query, name]) => {
  expect(rankTools([TOOLS], query)[0]?.name).toBe(name);
});

test("hidden tools do not affect the order of the others", () => {
  const shown = ["red", "blue"].map((name) => ({ name, description: name }));
  const hidden = [1, 2, 3].map((number) => ({ name: `hidden${number}`, description: "red" }));
  const order = (...rest) => rankTools([shown, hidden], "red blue", ...rest).slice(0, 2);
  expect(order()[0].name).toBe("blue");
  expect(order((tool) => shown.includes(tool))).toEqual(shown);
});

test("a pack is indexed once, and again when it changes", () => {
  expect(indexOf(TOOLS)).toBe(indexOf(TOOLS));
  expect(rankTools([[...TOOLS, { name: "zebra", description: "New." }]], "zebra")).toHaveLength(1);
});
