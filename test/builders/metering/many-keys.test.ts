// A builder's keys share their settlements, and the Meter's answers spare them reads of KV.
import { env } from "cloudflare:workers";
import { expect, test, vi } from "vitest";
import { sha256Hex } from "../../../src/platform/digest.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage, testGateway } from "../../support/gateway.ts";
import { packOf, tool } from "../../support/tools.ts";

const packs = [packOf([tool("echo")])];
const admin = testGateway({ packs, env: { METER: env.METER } });

/** An isolate that has settled each of a builder's keys once. While `kv.isFrozen`, it sees KV as it was. */
async function isolateWithKeys(count) {
  const first = await admin.issueKey();
  const keys = [first];
  while (keys.length < count) keys.push(await admin.issueKey({ email: first.email }));
  const kv = { reads: 0, isFrozen: false, seen: new Map() };
  const meter = { settlements: 0, isDown: false };
  const API_KEYS = intercept(env.API_KEYS, {
    async get(real, name, ...rest) {
      kv.reads += 1;
      if (!kv.isFrozen) kv.seen.set(name, await real(name, ...rest));
      return kv.seen.get(name) ?? null;
    },
  });
  const settle = (real, ...args) => {
    meter.settlements += 1;
    return meter.isDown ? outage() : real(...args);
  };
  const METER = { getByName: (name) => intercept(env.METER.getByName(name), { settle }) };
  const gateway = testGateway({ packs, env: { API_KEYS, METER } });
  const status = async ({ key }) => (await gateway.rpc(key, "tools/call", { name: "echo" })).status;
  /** The first key calls every nine seconds. */
  const keepBusy = async (seconds) => {
    for (let passed = 0; passed < seconds; passed += 9) {
      advanceClock(9000);
      await status(first);
    }
  };
  advanceClock(0);
  await Promise.all(keys.map(status));
  return { keys, kv, meter, status, keepBusy };
}

test("calls by many keys take one settlement and one read of KV, and are all counted", async () => {
  const { keys, kv, meter, status, keepBusy } = await isolateWithKeys(8);
  await keepBusy(27);
  advanceClock(5000);
  [kv.reads, meter.settlements] = [0, 0];
  expect(await Promise.all(keys.map(status))).toEqual(Array(8).fill(200));
  expect([kv.reads, meter.settlements]).toEqual([1, 1]);
  const { email } = keys[0];
  expect((await admin.admin("GET", `usage?email=${email}`)).body.usage).toMatchObject([{ calls: 8 + 3 + 8 }]);
  const listed = (await admin.admin("GET", `keys?email=${email}`)).body.keys;
  expect(listed.map(({ last_used_at }) => last_used_at)).toEqual(Array(8).fill(new Date().toISOString()));
});

test("an idle key's revocation comes with another key's settlement, so that not even its first call is served", async () => {
  const { keys, kv, status, keepBusy } = await isolateWithKeys(3);
  kv.isFrozen = true;
  await admin.admin("POST", `keys/${keys[1].id}/revoke`);
  await keepBusy(18);
  expect([await status(keys[1]), await status(keys[2])]).toEqual([401, 200]);
});

test("a key that is new to the isolate is checked at once, however lately the builder was", async () => {
  const { keys, kv, status } = await isolateWithKeys(1);
  const late = await admin.issueKey({ email: keys[0].email });
  const name = `key:${await sha256Hex(late.key)}`;
  kv.seen.set(name, await env.API_KEYS.get(name));
  kv.isFrozen = true;
  await admin.admin("POST", `keys/${late.id}/revoke`);
  // The clock stands still, so a settlement that waited for its second would be due a second from now.
  const scheduled = vi.spyOn(scheduler, "wait");
  expect([await status(late), await status(late)]).toEqual([200, 401]);
  expect(scheduled.mock.calls).toEqual([[50]]);
  scheduled.mockRestore();
});

const dropFromKv = async ({ key }) => env.API_KEYS.delete(`key:${await sha256Hex(key)}`);

test("a change that only KV has reaches a key in steady use within its ten seconds", async () => {
  const { keys, status, keepBusy } = await isolateWithKeys(1);
  await dropFromKv(keys[0]);
  await keepBusy(9);
  advanceClock(2000);
  expect(await status(keys[0])).toBe(401);
});

test("and an idle key of a busy builder within five minutes", async () => {
  const { keys, status, keepBusy } = await isolateWithKeys(2);
  await dropFromKv(keys[1]);
  await keepBusy(300);
  expect(await status(keys[1])).toBe(401);
});

test("a Meter that has been down is not relied on, since it may have missed a change", async () => {
  const { keys, meter, status, keepBusy } = await isolateWithKeys(2);
  meter.isDown = true;
  await dropFromKv(keys[1]);
  await keepBusy(9);
  meter.isDown = false;
  await keepBusy(9);
  expect(await status(keys[1])).toBe(401);
});

test("nor is one that has had more changes than it remembers", async () => {
  const { keys, status, keepBusy } = await isolateWithKeys(3);
  await admin.admin("POST", `keys/${keys[1].id}/revoke`);
  const other = JSON.parse(await env.API_KEYS.get(`key:${await sha256Hex(keys[2].key)}`));
  const stub = env.METER.getByName(other.builder_id);
  for (let revision = 2; revision < 102; revision += 1) await stub.announce({ ...other, revision });
  await keepBusy(18);
  expect(await status(keys[1])).toBe(401);
});
