import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { DAY_MS, SECOND_MS } from "../../../src/platform/time.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage } from "../../support/gateway.ts";
import { oauthGateway } from "./support.ts";

async function connected() {
  const gateway = oauthGateway();
  const first = await gateway.connect((await gateway.issueKey()).key);
  /** On an isolate of its own. Resolves to the next tokens, or to an `error`. */
  const refresh = async (tokens, options) => ({
    client_id: tokens.client_id,
    ...(await oauthGateway(options).refresh(tokens)).body,
  });
  const [builder, grant] = first.refresh_token.split(":");
  return { gateway, first, refresh, grant, record: `grant:${builder}:${grant}` };
}

test("two processes that refresh with one token at once both stay signed in, however seldom either refreshes", async () => {
  const { gateway, first, refresh } = await connected();
  let [busy, idle] = await Promise.all([refresh(first), refresh(first)]);
  for (let day = 0; day < 3; day += 1) {
    advanceClock(DAY_MS);
    busy = await refresh(busy);
  }
  for (const { access_token } of [await refresh(idle), await refresh(busy)])
    expect(await gateway.statusFor(access_token)).toBe(200);
});

test("a token works for a minute from its first use, even after its successor's, and never again", async () => {
  advanceClock(0);
  const { first, refresh } = await connected();
  const third = await refresh(await refresh(first));
  advanceClock(59 * SECOND_MS);
  expect((await refresh(first)).error).toBeUndefined();
  advanceClock(2 * SECOND_MS);
  expect((await refresh(first)).error).toBe("invalid_grant");
  advanceClock(DAY_MS);
  expect((await refresh(third)).error).toBeUndefined();
  expect((await refresh(first)).error).toBe("invalid_grant");
});

test("a location whose KV lags takes the new token and refuses the spent one", async () => {
  const { first, refresh, record } = await connected();
  const before = await env.SESSION_STORE.get(record);
  const get = (real, name) => (name === record ? before : real(name));
  const lagging = { env: { SESSION_STORE: intercept(env.SESSION_STORE, { get }) } };
  const second = await refresh(first);
  advanceClock(61 * SECOND_MS);
  expect((await refresh(first, lagging)).error).toBe("invalid_grant");
  expect((await refresh(second, lagging)).error).toBeUndefined();
});

test("a refresh that fails does not spend the token", async () => {
  const { first, refresh } = await connected();
  const down = { env: { SESSION_STORE: intercept(env.SESSION_STORE, { put: outage }) } };
  expect((await refresh(first, down)).error).toBe("temporarily_unavailable");
  advanceClock(DAY_MS);
  expect((await refresh(first)).error).toBeUndefined();
});

test("revoking either process's token ends both", async () => {
  const { gateway, first, refresh } = await connected();
  const [older, newer] = [await refresh(first), await refresh(first)];
  await gateway.token({ client_id: first.client_id, token: older.refresh_token });
  expect([(await refresh(older)).error, (await refresh(newer)).error]).toEqual(["invalid_grant", "invalid_grant"]);
});

test("repeats keep at most 20 unused tokens, none of them in the clear", async () => {
  advanceClock(0);
  const { gateway, first, grant } = await connected();
  let last = first;
  for (let repeat = 0; repeat < 22; repeat += 1) last = (await gateway.refresh(first)).body;
  const { results } = await env.DB.prepare("SELECT * FROM oauth_refresh_tokens WHERE grant_id = ?").bind(grant).all();
  expect(results.filter(({ spent }) => !spent)).toHaveLength(20);
  expect(JSON.stringify(results)).not.toContain(last.refresh_token.slice(-24));
});
