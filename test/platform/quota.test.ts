import { env } from "cloudflare:workers";
import { expect, test, vi } from "vitest";
import { toHttpError } from "../../src/platform/errors.ts";
import { intercept, testGateway } from "../support/gateway.ts";

const failWith = (message) => vi.fn(() => Promise.reject(new Error(message)));
const D1_WRITES =
  "D1_ERROR: Your account has exceeded D1's free tier daily row write limit. Upgrade to a paid plan or wait until tomorrow (midnight UTC) to continue.";

function expectQuota(reply, quota) {
  expect(reply.status).toBe(503);
  expect(reply.body).toMatchObject({ quota, resets_at: "2031-03-05T00:00:00.000Z" });
  expect(reply.body.error).toMatch(new RegExp(`daily quota of ${quota}.*00:00 UTC.*Workers Paid`));
  expect(reply.headers.get("Retry-After")).toBe("5400");
}

function atHalfPastTen({ onTestFinished }) {
  vi.useFakeTimers({ toFake: ["Date"], now: Date.parse("2031-03-04T22:30:00Z") });
  onTestFinished(() => void vi.useRealTimers());
}

test("past D1's daily writes, the refusal names the quota and lasts until the reset", async (context) => {
  atHalfPastTen(context);
  const gateway = testGateway({ env: { DB: intercept(env.DB, { batch: failWith(D1_WRITES) }) } });
  expectQuota(await gateway.admin("POST", "keys", { email: "a@example.com", name: "A" }), "D1 rows written");
});

test("past KV's daily reads, a key is neither admitted nor called unknown", async (context) => {
  atHalfPastTen(context);
  const { key } = await testGateway().issueKey();
  const API_KEYS = intercept(env.API_KEYS, { get: failWith("KV get() limit exceeded for the day.") });
  expectQuota(await testGateway({ env: { API_KEYS } }).rpc(key, "tools/list"), "KV reads");
});

test("past KV's daily writes, a write is not tried twice", async (context) => {
  atHalfPastTen(context);
  const put = failWith("KV PUT failed: 429 KV put() limit exceeded for the day.");
  const gateway = testGateway({ env: { API_KEYS: intercept(env.API_KEYS, { put }) } });
  expectQuota(await gateway.admin("POST", "doctor/key"), "KV writes");
  expect(put).toHaveBeenCalledOnce();
});

test.each([
  [D1_WRITES.replace("write", "read"), "D1 rows read"],
  [D1_WRITES.replace("D1_ERROR: ", ""), "D1 rows written"],
  ["KV delete() limit exceeded for the day.", "KV deletes"],
  ["KV list() limit exceeded for the day.", "KV lists"],
  ["Exceeded allowed volume of requests in Durable Objects free tier.", "Durable Object requests"],
  ["D1_ERROR: Network connection lost.", undefined],
  [`The API answered 500: ${D1_WRITES}`, undefined],
])("%s is the quota %s", (message, quota) => {
  expect(toHttpError(new Error(message)).fields.quota).toBe(quota);
});

test.each([
  ["D1_ERROR: Exceeded maximum DB size", /is full.*500 MB/],
  ["D1_ERROR: Too many API requests by single worker invocation.", /50 on the free plan/],
])("%s is not called an outage", (message, told) => {
  expect(toHttpError(new Error(message)).message).toMatch(told);
});
