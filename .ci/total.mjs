// Adds up what the steps of .ci/run left in a folder: NAME.status holds a step's exit status, and NAME.json a suite's
// report, in the shape of vitest's. It must work when the install has failed, so it uses nothing but Node 20 itself.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";

function readCounts(path) {
  try {
    const { numPassedTests: passed, numFailedTests: failed } = JSON.parse(readFileSync(path, "utf8"));
    return [passed, failed].every(Number.isInteger) ? { passed, failed } : undefined;
  } catch {
    return undefined;
  }
}

/** A step that went wrong with no failed test to show for it counts as one failure. */
function outcomeOf(folder, name) {
  const status = readFileSync(join(folder, `${name}.status`), "utf8").trim();
  const report = join(folder, `${name}.json`);
  const isSuite = existsSync(report);
  const { passed = 0, failed = 0 } = readCounts(report) ?? {};
  if (failed > 0) return { passed, failed, problem: "has failures" };
  if (status !== "0") return { passed, failed: 1, problem: status ? `exited with ${status}` : "did not finish" };
  if (isSuite && passed === 0) return { passed, failed: 1, problem: "reported no test" };
  return { passed, failed };
}

const [folder] = process.argv.slice(2);
const total = { passed: 0, failed: 0 };
for (const file of readdirSync(folder).filter((name) => name.endsWith(".status"))) {
  const name = basename(file, ".status");
  const { passed, failed, problem } = outcomeOf(folder, name);
  if (problem) console.log(`The step "${name}" ${problem}.`);
  total.passed += passed;
  total.failed += failed;
}
console.log(`${total.passed} passed, ${total.failed} failed`);
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0;
