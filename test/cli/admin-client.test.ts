import { createServer } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { AdminClient } from "../../src/cli/admin-client.ts";

/** Gives each reply in turn, and then the last for good. */
async function answering(...replies) {
  const seen = { requests: 0 };
  const server = createServer((_request, response) => {
    const [status, body, headers] = replies[Math.min(seen.requests++, replies.length - 1)];
    response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  const admin = new AdminClient(new URL(`http://127.0.0.1:${server.address().port}`), "secret");
  return { seen, outcome: await admin.send("GET", "keys").catch((error) => error) };
}

test("a used-up quota is reported in the gateway's words, and not retried", async () => {
  const { seen, outcome } = await answering([503, { error: "It resets at 00:00 UTC.", quota: "D1 rows written" }]);
  expect(outcome).toMatchObject({ status: 503, quota: "D1 rows written", message: "It resets at 00:00 UTC." });
  expect(seen.requests).toBe(1);
});

test.each([
  ["text", "error code: 1102\n"],
  ["HTML", '<h1><span class="cf-error-type">Error</span>\n<span class="cf-error-code">1102</span></h1>'],
  ["newer HTML", '<h1><span data-translate="error">Error</span>\n  <span>1102</span></h1>'],
  ["JSON", { title: "Error 1102", status: 503, error_code: 1102, cloudflare_error: true }],
  ["Markdown", "---\nstatus: 503\nerror_code: 1102\n---\n# Error 1102"],
])("error 1102 as %s names the CPU limit and the paid plan, and is not retried", async (_form, body) => {
  const { seen, outcome } = await answering([503, body]);
  expect(outcome.cloudflareCode).toBe(1102);
  expect(outcome.message).toMatch(/error 1102.*10 ms of CPU.*Workers Paid/);
  expect(seen.requests).toBe(1);
});

test.each([
  [429, "error code: 1027", {}, /daily quota of Worker requests.*00:00 UTC/],
  [403, "error code: 1010", {}, /firewall blocked the request \(error 1010\)/],
  [403, "<title>Just a moment...</title>", { "cf-mitigated": "challenge" }, /firewall blocked the request\./],
  [404, "error code: 1042", {}, /no Worker to serve this address/],
  [409, "error code: 1999", {}, /Cloudflare answered in the gateway's place \(error 1999\)/],
  [400, { error: "error code: 1102" }, {}, /^error code: 1102$/],
  [404, "<p>Room 1102</p>", {}, /^The gateway answered 404 Not Found\.$/],
])("%i %j is worded by its cause", async (status, body, headers, message) => {
  expect((await answering([status, body, headers])).outcome.message).toMatch(message);
});

test("a passing fault at Cloudflare is retried", async () => {
  const { seen, outcome } = await answering([500, "error code: 1101"], [200, {}]);
  expect([outcome.status, seen.requests]).toEqual([200, 2]);
});
