// Runs the official MCP server conformance suite against the fixture pack, directly and through a second gateway.
import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import "../../scripts/test-environment.ts";
import { writeReport } from "../../scripts/test-report.ts";
import { ROOT, type RunningServer, run, startServer } from "../e2e/support/server.ts";
import { startKeyedProxy } from "./keyed-proxy.ts";

const SUITE = join(ROOT, "node_modules/@modelcontextprotocol/conformance");
const REVISIONS = ["2025-11-25", "2026-07-28"];

/** Scenarios that the suite runs without scoring, and that cannot pass. The run fails if the list is wrong either way. */
const EXPECTED_FAILURES: [RegExp, string][] = [
  [/^tasks-/, "tasks are an optional extension, which the gateway does not offer"],
  [/^server-sse-polling$/, "resuming a stream is optional, and the gateway keeps no events to replay"],
  [/^http-custom-header-server-validation$/, "the gateway's tools ask for no argument to be repeated as a header"],
];

/** The scored server scenarios, which the suite's own file lists one to a line. */
function requiredBy(revision: string): string[] {
  const file = readFileSync(join(SUITE, "requirements", `${revision}.yaml`), "utf8");
  const names = /^server:\n((?: {2}- .+\n)+)/m.exec(file)?.[1].match(/(?<=- ).+/g);
  assert.ok(names, `The suite lists no server scenarios for ${revision}.`);
  return names;
}

/** A warning is a "should" that is not met, and counts as a failure here. So does having nothing to check. */
function faultIn(checks): string | undefined {
  const bad = checks.find(({ status }) => status === "FAILURE" || status === "WARNING");
  if (bad) return bad.errorMessage ?? bad.description;
  // The suite adds a check of the wire format to every scenario.
  const own = checks.filter(({ id }) => !id.startsWith("wire-schema"));
  return own.some(({ status }) => status === "SUCCESS") ? undefined : "the suite found nothing to check";
}

/** Each scenario's fault, by name. One that passed has none. */
async function runSuite(url: string, revision: string): Promise<Map<string, string | undefined>> {
  const results = mkdtempSync(join(tmpdir(), "conformance-"));
  try {
    const args = ["server", "--url", url, "--requirements", revision, "-o", results];
    const { stdout, stderr } = await run(process.execPath, [join(SUITE, "dist/index.js"), ...args]);
    const faults = new Map(
      readdirSync(results).map((folder) => [
        folder.replace(/^server-|-\d{4}-\d\d-\d\dT.*$/g, ""),
        faultIn(JSON.parse(readFileSync(join(results, folder, "checks.json"), "utf8"))),
      ]),
    );
    const announced = Number(/\((\d+) scenarios/.exec(stdout)?.[1]);
    assert.equal(faults.size, announced, `The suite did not finish:\n${stdout}${stderr}`);
    return faults;
  } finally {
    rmSync(results, { recursive: true });
  }
}

const counts = { passed: 0, failed: 0 };

function report(title: string, revision: string, faults: Map<string, string | undefined>): void {
  const required = requiredBy(revision);
  const passed = [...faults].filter(([, fault]) => fault === undefined).map(([name]) => name);
  console.log(
    `${title}, ${revision}: ${required.filter((name) => passed.includes(name)).length} of ${required.length}`,
  );
  console.log(`  Not scored, and passing: ${passed.filter((name) => !required.includes(name)).join(", ") || "none"}`);

  const surprises = required.filter((name) => !faults.has(name)).map((name) => `${name}: it was not run`);
  const excused = new Map<string, string[]>();
  for (const [name, fault] of faults) {
    const reason = required.includes(name) ? undefined : EXPECTED_FAILURES.find(([names]) => names.test(name))?.[1];
    if (fault && reason) excused.set(reason, [...(excused.get(reason) ?? []), name]);
    else if (fault || reason) surprises.push(`${name}: ${fault ?? "it passes, but is listed as failing"}`);
  }
  for (const [reason, names] of excused) {
    console.log(
      `  Not scored, and not passing: ${names.length > 2 ? `${names.length} scenarios` : names}, as ${reason}`,
    );
  }
  for (const surprise of surprises) console.error(`  FAILED ${surprise}`);
  if (surprises.length > 0) process.exitCode = 1;
  // An expected failure counts neither way.
  counts.passed += passed.length;
  counts.failed += surprises.length;
  writeReport(counts);
}

async function check(title: string, gateway: RunningServer): Promise<void> {
  const unkeyed = await fetch(`${gateway.url}/mcp`, { method: "POST" });
  assert.equal(unkeyed.status, 401, "The gateway must check keys.");
  const { json } = await gateway.cli("keys", "create", "--email", "suite@example.com", "--name", "Suite", "--json");
  const proxy = await startKeyedProxy(gateway.url, json.key);
  try {
    for (const revision of REVISIONS) report(title, revision, await runSuite(proxy.url, revision));
  } finally {
    proxy.stop();
  }
}

const fixture = await startServer({ cwd: join(import.meta.dirname, "fixture") });
try {
  await check("Direct", fixture);
  const vars = { UPSTREAM_URL: fixture.url, UPSTREAM_KEY: fixture.localKey };
  const front = await startServer({ cwd: join(import.meta.dirname, "federating"), vars });
  try {
    // A list does not wait long for an upstream that it has yet to hear from.
    await fetch(`${front.url}/admin/api/upstreams`, { headers: { Authorization: `Bearer ${front.adminSecret}` } });
    await check("Federated", front);
  } finally {
    await front.stop();
  }
} finally {
  await fixture.stop();
}
