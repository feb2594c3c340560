// Drives several instances over the same stores through a storm of faults, in virtual time, then lets them recover.

import { env } from "cloudflare:workers";
import { onTestFinished, vi } from "vitest";
import { startOfNextMonth } from "../../src/platform/time.ts";
import { postmarkStandIn } from "../e2e/support/postmark.ts";
import { stripeStandIn } from "../e2e/support/stripe.ts";
import { telegramStandIn } from "../e2e/support/telegram.ts";
import { KEY_SHAPE, MINUTE } from "../messaging/services.ts";
import { advanceClock } from "../support/clock.ts";
import { emptyStores } from "../support/empty-stores.ts";
import { ADMIN_SECRET, testGateway } from "../support/gateway.ts";
import { addBusiness } from "../support/listings.ts";
import { chanceFrom } from "./chance.ts";
import { running, startInstance } from "./instance.ts";
import { OPERATIONS } from "./operations.ts";
import { repeatGrants } from "./payments.ts";
import { brokenPromises, WITNESS } from "./promises.ts";
import { restoringOperator } from "./restores.ts";
import { showsToken, watchForSecrets } from "./secrets.ts";
import { add, mayRelease, newSources } from "./sources.ts";
import { upstreams } from "./upstreams.ts";

const INSTANCES = 4;
const AT_ONCE = 6;
const BUDGET_CENTS = 30_000;
const BUSINESS_NAME = "Quillfeather";
/** Past the outbox's longest backoff. */
const RECOVERY_MINUTES = 120;

const pass = (ms: number) => vi.setSystemTime(Date.now() + ms);
// Local workerd fires no timer while it has other work, and allows a request, here the whole run, 10,000 unfired ones.
const realWait = scheduler.wait.bind(scheduler);
const letTimersFire = () => realWait(1);

async function createWorld(seed: string, sabotage) {
  await emptyStores();
  await env.DB.batch(WITNESS.map((text) => env.DB.prepare(text)));
  const businesses = [];
  for (const number of [1, 2, 3])
    businesses.push(
      await addBusiness(testGateway(), { name: `${BUSINESS_NAME} ${number}`, phone: `403-555-010${number}` }),
    );
  let started = 0;
  const world = {
    seed,
    sabotage,
    businesses,
    businessName: BUSINESS_NAME,
    budgetCents: BUDGET_CENTS,
    chance: chanceFrom(seed),
    isStormy: false,
    telegram: telegramStandIn(),
    postmark: postmarkStandIn(),
    stripe: stripeStandIn(),
    payers: new Map(),
    grants: [],
    kvWrites: new Map(),
    instances: [],
    notices: [],
    keys: [],
    seen: {
      ...{ requests: new Set(), revoked: new Set(), suspended: new Set() },
      ...{ revived: [], reveals: [], crashes: [], secrets: [], unaccepted: [], afterRemoval: [] },
    },
    sources: newSources(),
    round: 0,
    roundBeganAt: Date.now(),
    restoredInRound: -1,
    orders: new Map(),
    counts: {},
    count(event: string, times = 1) {
      world.counts[event] = (world.counts[event] ?? 0) + times;
    },
    replaceTheDead() {
      world.instances = world.instances.filter(({ isDead }) => !isDead);
      while (world.instances.length < INSTANCES) {
        world.instances.push(startInstance(world, `instance${started++}`));
      }
    },
    async send(path: string, init, instance = world.chance.pick(world.instances)) {
      world.count("requests were sent");
      const reply = await instance.send(path, init);
      if (reply?.status === 500 || reply?.text.includes("Internal error"))
        world.seen.crashes.push(`${path}: ${world.lastFault}`);
      if (reply && showsToken(reply.text)) world.seen.secrets.push(path);
      return reply;
    },
  };
  world.upstreams = upstreams(world);
  world.settings = {
    MONTHLY_BUDGET_CENTS: BUDGET_CENTS,
    ...world.telegram.settings("https://telegram.invalid"),
    ...world.stripe.settings("https://stripe.invalid"),
    ...world.postmark.settings("https://postmark.invalid"),
  };

  function log(...values) {
    watchForSecrets(world, "log", values);
    if (!/_ERROR: Network|KV PUT/.test(values[0]) && String(values[0]).includes('"error":'))
      world.lastFault = values[0];
  }

  const spies = [
    vi.spyOn(globalThis, "fetch").mockImplementation((input, init) => {
      const request = new Request(input, init);
      const [service] = new URL(request.url).hostname.split(".");
      return running.getStore().reach(service, () => deliver(world, service, request));
    }),
    vi.spyOn(scheduler, "wait").mockImplementation(async (ms) => void pass(ms)),
    // A dead instance's time-outs must not go off, and a live one's lost replies are among the faults already.
    vi.spyOn(globalThis, "setTimeout").mockImplementation(() => 0),
    // Thousands of faults are expected, and each is logged.
    ...["log", "error"].map((level) => vi.spyOn(console, level).mockImplementation(log)),
  ];
  const restore = () => spies.map((spy) => spy.mockRestore());
  onTestFinished(restore);
  world.replaceTheDead();
  await world.send("/admin/api/telegram/webhook", { headers: { Authorization: `Bearer ${ADMIN_SECRET}` } });
  for (const source of Object.values(world.sources)) await add(world, source);
  return { world, restore };
}

/** Hands what arrives to the people it is for. */
async function deliver(world, service: string, request: Request) {
  if (service in world.upstreams) return world.upstreams[service](request);
  if (service === "stripe") return world.stripe.handle(request);
  const inbox = service === "telegram" ? world.telegram.messages : world.postmark.emails;
  const response = await world[service].handle(request);
  for (const message of inbox.slice(inbox.findLastIndex(({ isRead }) => isRead) + 1)) {
    message.isRead = true;
    if (message.buttons?.length > 0) world.notices.push(structuredClone(message));
    world.keys.push(...(KEY_SHAPE.exec(message.TextBody ?? "") ?? []));
  }
  return response;
}

async function together(world, work) {
  await Promise.all(work);
  await Promise.all(world.instances.map((instance) => instance.finishDeferred()));
  await letTimersFire();
  // The spies would otherwise keep every call's arguments.
  vi.clearAllMocks();
  world.replaceTheDead();
}

/** `sabotage` may change the text of each SQL statement. With `restores`, older backups keep replacing the data. */
export async function simulate(seed: string, operations: number, { sabotage = (text) => text, restores = false } = {}) {
  // The month ends during the run.
  advanceClock(startOfNextMonth(startOfNextMonth()) - 10 * MINUTE - Date.now());
  const { world, restore } = await createWorld(seed, sabotage);
  const { chance } = world;

  world.isStormy = true;
  let cronDueAt = 0;
  const operator = restores ? restoringOperator(world) : undefined;
  for (let done = 0; done < operations; done += AT_ONCE) {
    pass(chance.below(20_000));
    Object.assign(world, { round: world.round + 1, roundBeganAt: Date.now() });
    mayRelease(world);
    const work = Array.from({ length: AT_ONCE }, () => chance.pick(OPERATIONS)(world));
    if (Date.now() >= cronDueAt) {
      cronDueAt = Date.now() + MINUTE;
      work.push(chance.pick(world.instances).cron());
    }
    await together(world, [...work, operator?.round()]);
  }

  world.isStormy = false;
  await operator?.finish();
  await together(world, [repeatGrants(world)]);
  for (let minutes = 0; minutes < RECOVERY_MINUTES; minutes += 5) {
    pass(5 * MINUTE);
    await together(world, [chance.pick(world.instances).cron()]);
  }
  restore();
  return { broken: await brokenPromises(world, restores), counts: world.counts };
}
