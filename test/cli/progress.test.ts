import { expect, it } from "vitest";
import { createProgressBar } from "../../src/cli/progress.ts";

function draw(terminal) {
  const written = [];
  const bar = createProgressBar({ ...terminal, write: (text) => written.push(text) });
  for (const done of [1, 1, 2]) bar.update({ label: "Reading a very long name", done, total: 2 });
  bar.clear();
  return written;
}

it("redraws one line within the terminal's width, then clears it", () => {
  expect(draw({ isTTY: true, columns: 40 })).toEqual([
    "\r[############------------]  50% Reading\x1b[K",
    "\r[########################] 100% Reading\x1b[K",
    "\r\x1b[K",
  ]);
});

it("writes nothing to a pipe", () => {
  expect(draw({ isTTY: false })).toEqual([]);
});
