// What must hold once the faults have stopped. It is read from the stores and the stand-ins, not through the gateway.

import { env } from "cloudflare:workers";
import { sha256Hex } from "../../src/platform/digest.ts";
import { canonicalJson } from "../../src/platform/json.ts";
import { KEY_SHAPE } from "../messaging/services.ts";
import { testGateway } from "../support/gateway.ts";
import { creditGiven } from "./payments.ts";

const rows = async (query) => (await env.DB.prepare(query).all()).results;

const OWED = "voided_at IS NULL AND hold IS NULL";
const MONTH_TOTAL = `(SELECT sum(amount_cents) FROM charges WHERE builder_id = NEW.builder_id AND month = NEW.month AND ${OWED})`;

/** Notes the state of things at the moment of each charge, which later changes would hide. */
export const WITNESS = [
  "CREATE TABLE witnessed (charge_id, key_was_usable, month_total, credit_left)",
  `CREATE TRIGGER witness_made AFTER INSERT ON charges BEGIN
    INSERT INTO witnessed SELECT NEW.id,
      k.status = 'active' AND NOT b.suspended AND coalesce(k.expires_at > NEW.created_at, 1), ${MONTH_TOTAL},
      iif(NEW.prepaid, (SELECT total(amount_cents) FROM credit_entries WHERE builder_id = b.id AND id != NEW.id)
        - NEW.amount_cents
        - (SELECT total(amount_cents) FROM charges WHERE builder_id = b.id AND prepaid AND id IN (SELECT charge_id FROM holds)
            AND hold IS NOT NULL AND voided_at IS NULL), 0)
    FROM api_keys k JOIN builders b ON b.id = k.builder_id WHERE k.id = NEW.key_id;
  END`,
  `CREATE TRIGGER witness_kept AFTER UPDATE OF hold ON charges BEGIN
    INSERT INTO witnessed SELECT NEW.id, 1, ${MONTH_TOTAL}, 0;
  END`,
];

/** The orders that `isWrong`, given how many of their charges are owed and in doubt, and whether a result is stored. */
const ordersWhere = (isWrong) => async (world) => {
  const charges = await rows(`SELECT once_key, coalesce(hold, 'owed') AS status FROM charges WHERE voided_at IS NULL`);
  const counts = Map.groupBy(charges, ({ once_key, status }) => once_key + status);
  const stored = new Set((await rows("SELECT id FROM idempotent_calls WHERE result IS NOT NULL")).map(({ id }) => id));
  const builders = new Map((await rows("SELECT email, id FROM builders")).map(({ email, id }) => [email, id]));
  const wrong = [];
  for (const { id, tool, writes, email, onceKey, effects, results } of world.orders.values()) {
    const [owed, inDoubt] = ["owed", "in_doubt"].map((status) => counts.get(onceKey + status)?.length ?? 0);
    const request = canonicalJson([builders.get(email), tool, { idempotencyKey: id, args: { order: id } }]);
    const order = { id, tool, writes, effects, results, owed, inDoubt, isStored: stored.has(await sha256Hex(request)) };
    if (isWrong(order)) wrong.push(order);
  }
  return wrong;
};

/** Each gives its counterexamples. */
const PROMISES = {
  "no request gets a 500": (world) => world.seen.crashes,

  async "each acknowledged request is stored"(world) {
    const stored = new Set((await rows("SELECT email FROM access_requests")).map(({ email }) => email));
    return [...world.seen.requests].filter((email) => !stored.has(email));
  },

  "each approval has one key": () =>
    rows(`SELECT email FROM access_requests r GROUP BY email HAVING sum(status = 'approved') != (
      SELECT count(*) - count(replaced_by) FROM api_keys k JOIN builders b ON b.id = k.builder_id WHERE b.email = r.email)`),

  async "each approval has a sent or visibly failed email"(world) {
    const mailed = new Set();
    for (const { To, TextBody } of world.postmark.emails)
      mailed.add(To + (await sha256Hex(KEY_SHAPE.exec(TextBody)?.[0] ?? TextBody)));
    const approvals = await rows(
      "SELECT r.id, r.email, k.hash FROM access_requests r LEFT JOIN api_keys k ON k.id = r.key_id WHERE r.status = 'approved'",
    );
    const failed = (await testGateway().admin("GET", "outbox?status=failed&channel=email&limit=1000")).body.outbox;
    world.count("requests were approved", approvals.length);
    world.count("emails failed visibly", failed.length);
    world.count("emails were sent twice", world.postmark.emails.length - mailed.size);
    return approvals.filter(
      ({ id, email, hash }) => !mailed.has(email + hash) && !failed.some(({ about }) => about === id),
    );
  },

  async "no reveal lacks its charge"(world) {
    const unvoided = await rows(`SELECT c.id || b.email || subject_id || (details ->> 'buyer_ref') AS paid
      FROM charges c JOIN builders b ON b.id = c.builder_id WHERE voided_at IS NULL`);
    world.count("charges stand", unvoided.length);
    const paid = new Set(unvoided.map((charge) => charge.paid));
    return world.seen.reveals.filter(
      ({ match_id, email, profile_id, buyer_ref }) => !paid.has(match_id + email + profile_id + buyer_ref),
    );
  },

  "no charge is doubled": () =>
    rows(`SELECT builder_id FROM charges WHERE ${OWED}
      GROUP BY builder_id, subject_id, details ->> 'buyer_ref', iif(subject_id IS NULL, once_key, NULL) HAVING count(*) > 1`),

  "no side effect lacks a charge or an entry in doubt": ordersWhere(
    ({ effects, owed, inDoubt }) => effects > 0 && owed + inDoubt === 0,
  ),

  // An isolate can die between keeping a read's charge and replying, and the result then waits for a retry.
  "no charge lacks a side effect or a result": ordersWhere(
    ({ writes, owed, effects, results, isStored }) =>
      owed > 0 && (writes ? effects === 0 : results.length === 0 && !isStored),
  ),

  "no read is delivered unpaid": ordersWhere(({ writes, owed, results }) => !writes && results.length > 0 && !owed),

  "no idempotency key has two effects or two results": ordersWhere(
    ({ effects, results }) => effects > 1 || new Set(results).size > 1,
  ),

  async "each balance is payments and grants less refunds, disputes and charges"(world) {
    const given = creditGiven(world);
    const builders = await rows(`SELECT email,
      (SELECT total(amount_cents) FROM charges WHERE builder_id = b.id AND prepaid AND ${OWED}) AS spent,
      (SELECT total(amount_cents) FROM credit_entries WHERE builder_id = b.id) AS entries,
      (SELECT total(cents) FROM credit_totals WHERE builder_id = b.id) AS balance FROM builders b`);
    world.count("builders spent credit", builders.filter(({ spent }) => spent > 0).length);
    return builders.filter(
      ({ email, spent, entries, balance }) => balance !== entries || balance !== (given.get(email) ?? 0) - spent,
    );
  },

  async "each charge is at a price that its tool had"(world) {
    const orders = new Map([...world.orders.values()].map((order) => [order.onceKey, order]));
    const charges = await rows("SELECT once_key, tool, amount_cents FROM charges WHERE subject_id IS NULL");
    return charges.filter(({ once_key, amount_cents }) => !orders.get(once_key).prices.has(amount_cents));
  },

  "no tool is served that the operator did not accept": (world) => world.seen.unaccepted,

  "a removed source stops": (world) => world.seen.afterRemoval,

  "each source has all its tools, and no others are left": () =>
    rows(`WITH used AS (SELECT snapshot_id AS id FROM sources UNION SELECT pending_id FROM sources WHERE pending_id IS NOT NULL)
      SELECT id FROM used WHERE (SELECT size FROM source_snapshots s WHERE s.id = used.id AND expires_at IS NULL)
        IS NOT (SELECT count(*) FROM source_tools WHERE snapshot_id = used.id)
      UNION SELECT id FROM source_snapshots WHERE id NOT IN used
      UNION SELECT snapshot_id FROM source_tools WHERE snapshot_id NOT IN used`),

  "no secret is stored, logged or answered in the clear": (world) => world.seen.secrets,

  "no call overdraws a balance": () => rows("SELECT charge_id FROM witnessed WHERE credit_left < 0"),

  "no hold is left": () => rows("SELECT id FROM charges WHERE hold = 'held'"),

  async "nothing that ended works again"(world) {
    const gateway = testGateway();
    const revived = [...world.seen.revived];
    for (const key of world.seen.revoked)
      if ((await gateway.rpc(key, "ping")).status !== 401) revived.push(key.slice(0, 12));
    const resumed = await rows("SELECT email FROM builders WHERE NOT suspended");
    return [...revived, ...resumed.filter(({ email }) => world.seen.suspended.has(email))];
  },

  "no charge is over budget": (world) =>
    rows(`SELECT charge_id FROM witnessed WHERE month_total > ${world.budgetCents}`),

  "monthly totals agree with the ledger": () =>
    rows(`SELECT builder_id FROM monthly_spend s WHERE cents != (
      SELECT total(amount_cents) FROM charges WHERE builder_id = s.builder_id AND month = s.month AND ${OWED})`),

  "no revoked key is billed": async (world) => [
    ...(await rows("SELECT charge_id FROM witnessed WHERE NOT key_was_usable")),
    ...world.seen.reveals.filter(({ wasRevoked }) => wasRevoked),
  ],

  async "KV agrees with D1"() {
    const describe = ({ status, suspended, expires_at }) => `${status} ${Boolean(suspended)} ${expires_at}`;
    const keys = await rows("SELECT k.*, b.suspended FROM api_keys k JOIN builders b ON b.id = k.builder_id");
    const disagreeing = [];
    for (const key of keys) {
      const copy = await env.API_KEYS.get(`key:${key.hash}`, "json");
      // A revoked key's record is not rewritten when its builder is suspended.
      const expected = key.status === "revoked" ? { ...key, suspended: copy?.suspended } : key;
      if ((copy && describe(copy)) !== (key.status === "deleted" ? null : describe(expected))) disagreeing.push(key.id);
    }
    return disagreeing;
  },
};

/** A restore forgets the requests, keys and messages that came after its backup. */
const UNDONE_BY_RESTORES = [
  "each acknowledged request is stored",
  "each approval has one key",
  "each approval has a sent or visibly failed email",
];

/** By promise, the first few counterexamples of each that has any. */
export async function brokenPromises(world, restores) {
  const broken = {};
  for (const [promise, check] of Object.entries(PROMISES)) {
    if (restores && UNDONE_BY_RESTORES.includes(promise)) continue;
    const counterexamples = await check(world);
    if (counterexamples.length > 0) broken[promise] = counterexamples.slice(0, 3);
  }
  return broken;
}
