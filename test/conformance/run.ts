// Runs the official MCP server conformance suite against the fixture pack, directly and through a second gateway.
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import "../../scripts/test-environment.ts";
import { writeReport } from "../../scripts/test-report.ts";
import { ROOT, type RunningServer, run, startServer } from "../e2e/support/server.ts";
import { startKeyedProxy } from "./keyed-proxy.ts";

const SUITE = join(ROOT, "node_modules/@modelcontextprotocol/conformance/dist/index.js");

/** Each is explained in docs/reference/protocol.md. The run fails if the list is wrong either way. */
const FAILING_WHEN_FEDERATED = ["json-schema-2020-12"];

async function runSuite(gateway: RunningServer) {
  const unkeyed = await fetch(`${gateway.url}/mcp`, { method: "POST" });
  assert.equal(unkeyed.status, 401, "The gateway must check keys.");
  const { json } = await gateway.cli("keys", "create", "--email", "suite@example.com", "--name", "Suite", "--json");
  const proxy = await startKeyedProxy(gateway.url, json.key);
  const results = mkdtempSync(join(tmpdir(), "conformance-"));
  try {
    const { stdout, stderr } = await run(process.execPath, [
      SUITE,
      "server",
      "--url",
      proxy.url,
      "--suite",
      "all",
      "-o",
      results,
    ]);
    const scenarios = readdirSync(results).map((folder) => ({
      name: folder.replace(/^server-|-\d{4}-\d\d-\d\dT.*$/g, ""),
      checks: JSON.parse(readFileSync(join(results, folder, "checks.json"), "utf8")),
    }));
    const announced = Number(/\((\d+) scenarios\)/.exec(stdout)?.[1]);
    assert.equal(scenarios.length, announced, `The suite did not finish:\n${stdout}${stderr}`);
    return scenarios;
  } finally {
    proxy.stop();
    rmSync(results, { recursive: true });
  }
}

const counts = { passed: 0, failed: 0 };

function report(title: string, scenarios, expectedToFail: string[]): void {
  const having = (status: string) => scenarios.filter(({ checks }) => checks.some((check) => check.status === status));
  const failed = having("FAILURE");
  const unchecked = scenarios.filter((scenario) => !failed.includes(scenario) && !having("SUCCESS").includes(scenario));
  const passed = scenarios.length - failed.length - unchecked.length;
  console.log(`${title}: ${passed} of ${scenarios.length} scenarios pass`);
  for (const { name } of unchecked) console.log(`  ${name}: the suite found nothing to check`);
  for (const { name, checks } of failed)
    console.log(`  ${name}: ${checks.find(({ status }) => status === "FAILURE").errorMessage}`);
  const failedNames = failed.map(({ name }) => name);
  const surprises = new Set(failedNames).symmetricDifference(new Set(expectedToFail));
  if (surprises.size > 0) {
    console.error(`  Expected to fail: ${expectedToFail.join(", ") || "none"}`);
    process.exitCode = 1;
  }
  // A known failure counts neither way, and nor does a scenario with nothing to check.
  counts.passed += passed;
  counts.failed += surprises.size;
  writeReport(counts);
}

const fixture = await startServer({ cwd: join(import.meta.dirname, "fixture") });
try {
  report("Direct", await runSuite(fixture), []);
  const vars = { UPSTREAM_URL: fixture.url, UPSTREAM_KEY: fixture.localKey };
  const front = await startServer({ cwd: join(import.meta.dirname, "federating"), vars });
  try {
    // A list does not wait long for an upstream that it has yet to hear from.
    await fetch(`${front.url}/admin/api/upstreams`, { headers: { Authorization: `Bearer ${front.adminSecret}` } });
    report("Through a federating gateway", await runSuite(front), FAILING_WHEN_FEDERATED);
  } finally {
    await front.stop();
  }
} finally {
  await fixture.stop();
}
