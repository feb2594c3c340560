// .ci/run adds up its suites' counts, and names in TEST_REPORT the file where it expects each suite to leave them.
import { writeFileSync } from "node:fs";

const file = process.env.TEST_REPORT;

/** The settings with which vitest writes the report. */
export const vitestReport = file ? { reporters: ["default", "json"], outputFile: { json: file } } : {};

/** For any other runner. The fields are named as in vitest's report. */
export function writeReport({ passed, failed }: { passed: number; failed: number }): void {
  if (file) writeFileSync(file, JSON.stringify({ numPassedTests: passed, numFailedTests: failed }));
}
