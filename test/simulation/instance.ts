// One gateway instance, which reaches the shared stores and services through a layer that fails, lags and dies.

import { env } from "cloudflare:workers";
import { AsyncLocalStorage } from "node:async_hooks";
import { createGateway } from "../../src/library.ts";
import { marketplace } from "../../src/marketplace/pack.ts";
import { ADMIN_SECRET, intercept, ORIGIN } from "../support/gateway.ts";
import { chanceFrom } from "./chance.ts";
import { watchForSecrets } from "./secrets.ts";
import { serveOrder, venuePack } from "./venue.ts";

/** The outside services are called seldom, so they fail more often. */
const FAILS_ONE_IN = { D1: 12, KV: 12, METER: 12, telegram: 4, postmark: 3, venue: 4, stripe: 8, api: 6, mcp: 8 };
const DIES_ONE_IN = 100;
const KV_LAG_MS = 60_000;

/** The instance whose code is running, which is how a `fetch` is traced to it. */
export const running = new AsyncLocalStorage();

export function startInstance(world, name: string, { isSpared = false } = {}) {
  const isStormy = () => world.isStormy && !isSpared;
  const chance = chanceFrom(`${world.seed}/${name}`);
  const death = Promise.withResolvers();
  const forever = new Promise(() => {});
  const deferred = [];
  const instance = { name, isDead: false, reach, send, cron, finishDeferred };

  function mayDie(oneIn = 2 * DIES_ONE_IN) {
    if (!instance.isDead && isStormy() && chance.oneIn(oneIn)) {
      instance.isDead = true;
      world.count("instances died");
      death.resolve();
    }
    return instance.isDead;
  }

  /** Every effect goes through here. A dead instance causes no more of them, and hears nothing back. */
  async function reach(service: string, effect) {
    if (mayDie()) return forever;
    const fault = isStormy() && chance.oneIn(FAILS_ONE_IN[service]) ? chance.pick(["before", "after"]) : undefined;
    // A slow network lets another instance overtake this one.
    const mayDawdle = () => chance.oneIn(4) && env.DB.prepare("SELECT 1").run();
    await mayDawdle();
    const result = fault === "before" ? undefined : await effect();
    // Just after a booking is the worst time to die.
    if (mayDie(["venue", "api", "mcp"].includes(service) ? 30 : undefined)) return forever;
    if (!fault) return result;
    await mayDawdle();
    world.count(`${service} failed ${fault} taking effect`);
    throw new Error(`${service}_ERROR: Network connection lost.`);
  }

  const through = (service, ...methods) =>
    Object.fromEntries(methods.map((method) => [method, (real, ...args) => reach(service, () => real(...args))]));

  const realStatements = new WeakMap();
  function statement(real) {
    const wrapped = intercept(real, {
      bind(bind, ...values) {
        watchForSecrets(world, "D1", values);
        return statement(bind(...values));
      },
      ...through("D1", "all", "first", "run", "raw"),
    });
    realStatements.set(wrapped, real);
    return wrapped;
  }

  const cachedReads = new Map();
  async function laggingRead(real, key, { cacheTtl = 60 } = {}) {
    const cached = cachedReads.get(key);
    if (cached?.until > Date.now()) return cached.value;
    const asOf = Date.now() - chance.below(KV_LAG_MS);
    const unseen = world.kvWrites.get(key)?.find(({ at }) => at > asOf);
    if (unseen) world.count("KV reads were stale");
    const value = unseen ? unseen.replaced : await real(key);
    cachedReads.set(key, { value, until: Date.now() + cacheTtl * 1000 });
    return value;
  }

  async function rationedWrite(real, key, ...args) {
    watchForSecrets(world, "KV", [key, ...args]);
    const replaced = await env.API_KEYS.get(key);
    const writes = world.kvWrites.get(key) ?? [];
    if (writes.at(-1)?.at > Date.now() - 1000) {
      world.count("KV rewrites were refused");
      throw new Error("KV PUT failed: 429 Too Many Requests");
    }
    world.kvWrites.set(key, [...writes, { at: Date.now(), replaced }]);
    await real(key, ...args);
  }

  const bindings = {
    ADMIN_SECRET,
    ...world.settings,
    DB: intercept(env.DB, {
      prepare: (real, text) => statement(real(world.sabotage(text))),
      batch: (real, statements) => reach("D1", () => real(statements.map((wrapped) => realStatements.get(wrapped)))),
    }),
    API_KEYS: intercept(env.API_KEYS, {
      get: (...args) => reach("KV", () => laggingRead(...args)),
      put: (...args) => reach("KV", () => rationedWrite(...args)),
      delete: (...args) => reach("KV", () => rationedWrite(...args)),
      ...through("KV", "list"),
    }),
    METER: { getByName: (id) => intercept(env.METER.getByName(id), through("METER", "settle", "announce", "flush")) },
    VENUE: { fetch: ({ url }) => reach("venue", () => serveOrder(world, url.split("/").at(-1))) },
    REQUEST_LIMITER: { limit: async () => ({ success: true }) },
  };
  const worker = createGateway({ packs: [marketplace(), venuePack()] });
  const execution = { waitUntil: (work) => void deferred.push(work) };
  const unlessDead = (work) => Promise.race([work, death.promise]);

  /** Undefined if the instance died before it answered. */
  function send(path: string, init) {
    const request = new Request(new URL(path, ORIGIN), { method: "POST", ...init });
    return unlessDead(
      running.run(instance, async () => {
        const response = await worker.fetch(request, bindings, execution);
        return { status: response.status, text: await response.text() };
      }),
    );
  }

  function cron() {
    return unlessDead(running.run(instance, () => worker.scheduled({}, bindings, execution)));
  }

  async function finishDeferred() {
    while (deferred.length > 0) await unlessDead(Promise.all(deferred.splice(0)));
  }

  return instance;
}
