// An operator who keeps backing up and restoring over a live gateway, and repeats each request until it is answered.
import { env } from "cloudflare:workers";
import { backUp, restore } from "../operations/support.ts";
import { asOperator } from "./clients.ts";
import { startInstance } from "./instance.ts";

const KEPT_BACKUPS = 3;
/** A step that reads a hundred keys never passes while one read in twelve fails, so the next try meets no faults. */
const TRIES_IN_THE_STORM = 3;
/** The simulation's own table, and those that it never changes. */
const LEFT_OUT = /^(witnessed|sector|listing|term_|business|deal)/;

export function restoringOperator(world) {
  const backups = [];
  const spared = startInstance(world, "spared", { isSpared: true });
  const calm = { send: (path, init) => world.send(path, init, spared).finally(spared.finishDeferred) };
  let turn = Promise.withResolvers();
  let idle = Promise.withResolvers();
  let allowance = 0;
  let isStopping = false;

  /** A few requests each round, so that builders' calls fall between any two of them. */
  async function admin(method, path, body) {
    for (let tries = 0; ; tries += 1) {
      if (allowance-- <= 0) await pause();
      if (path.endsWith("/advance")) world.restoredInRound = world.round;
      const reply = await asOperator(tries < TRIES_IN_THE_STORM ? world : calm, method, path, body);
      await noteRevivals();
      // The last step took effect, and its reply was lost.
      if (tries > 0 && reply?.text.includes("no longer under way")) return { status: 200, body: { outcome: {} } };
      if (reply && reply.status < 500) return { ...reply, body: JSON.parse(reply.text) };
      if (!reply) allowance = 0;
    }
  }

  /** After each step, since the Meter would end such a key again, and so hide that D1 had let it work. */
  async function noteRevivals() {
    const revived = env.DB.prepare("SELECT prefix FROM api_keys WHERE status = 'active' AND revoked_at IS NOT NULL");
    world.seen.revived.push(...(await revived.all()).results.map(({ prefix }) => prefix));
  }

  async function pause() {
    idle.resolve();
    await turn.promise;
  }

  async function work() {
    const { results } = await env.DB.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").all();
    const tables = results.map(({ name }) => name).filter((name) => !LEFT_OUT.test(name));
    while (!isStopping) {
      backups.push(await backUp({ admin }, tables));
      for (let rounds = world.chance.below(8); rounds > 0; rounds -= 1) await pause();
      const { plan, ...backup } = world.chance.pick(backups.slice(-KEPT_BACKUPS));
      await restore({ admin }, { ...backup, plan: { ...plan, id: `restore-${backups.length}` } });
      world.count("backups were restored");
    }
  }

  const working = pause().then(work);
  return {
    /** Resolves when the operator has done this round's share. */
    round(requests = 1 + world.chance.below(16)) {
      const begun = turn;
      [allowance, turn, idle] = [requests, Promise.withResolvers(), Promise.withResolvers()];
      begun.resolve();
      return Promise.race([idle.promise, working]);
    },
    async finish() {
      isStopping = true;
      while (await Promise.race([working.then(() => false), this.round(1000).then(() => true)]));
    },
  };
}
