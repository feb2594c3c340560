import { expect, onTestFinished, test, vi } from "vitest";
import { simulate } from "./simulate.ts";

const { MODE, VITE_SEED = "1", VITE_OPERATIONS = MODE === "long" ? "12000" : "1200" } = import.meta.env;
const SEEDS = VITE_SEED.split(",");
const timeout = 180 * 60_000;

const SERVICES = ["D1", "KV", "METER", "telegram", "postmark", "venue", "stripe", "api", "mcp"];
const SOURCE_EVENTS = [
  ...["added", "repriced", "refreshed", "accepted", "removed"].map((event) => `sources were ${event}`),
  ...["hall", "inn"].map((name) => `the venue served an order through ${name}`),
  "sources' tools were listed",
];
const EVENTS = [
  ...SERVICES.flatMap((service) => ["before", "after"].map((when) => `${service} failed ${when} taking effect`)),
  "KV reads were stale",
  "KV rewrites were refused",
  "instances died",
  "requests were approved",
  "keys were rotated",
  "keys were revoked",
  "businesses were revealed",
  "calls were cancelled",
  "Stripe's events were delivered",
  "payments were reversed or restored",
  "builders spent credit",
  "stored results were given",
  ...SOURCE_EVENTS,
];

const RESTORE_EVENTS = ["backups were restored", "stored results were given"];
const RUNS = SEEDS.flatMap((seed) => [
  [Number(VITE_OPERATIONS), seed, "without", EVENTS],
  [Number(VITE_OPERATIONS) / 2, seed, "with", RESTORE_EVENTS],
]);

test.for(RUNS)(
  "every promise holds over %i operations with seed %s, %s restores",
  { timeout },
  async ([operations, seed, restores, events], { annotate }) => {
    const { broken, counts } = await simulate(seed, operations, { restores: restores === "with" });
    await annotate(
      Object.entries(counts)
        .sort()
        .map(([event, count]) => `${count} ${event}`)
        .join("\n"),
    );
    expect(broken).toEqual({});
    expect(events.filter((event) => !counts[event])).toEqual([]);
  },
);

const PRICES = "each charge is at a price that its tool had";
const ACCEPTED = "no tool is served that the operator did not accept";
const BALANCES = "each balance is payments and grants less refunds, disputes and charges";

// Each guard is a condition in SQL, and is broken on its way to D1. They are many runs, so only the long mode has them.
const GUARDS = [
  ["no charge is doubled", "(hold IS NULL OR ?) LIMIT 1", "(hold IS NULL OR ?) LIMIT 0"],
  ["no charge is over budget", "IS NULL AND (? = 0 OR", "IS NULL AND (? >= 0 OR"],
  ["no charge is over budget", "coalesce(sum(o.amount_cents), 0)", "0 * count(*)"],
  [
    "no idempotency key has two effects or two results",
    "WHERE (state != 'running' AND",
    "WHERE 1 OR (state != 'running' AND",
  ],
  [
    "no idempotency key has two effects or two results",
    "(state = 'in_doubt' AND (? OR",
    "(state = 'in_doubt' AND (1 OR ? OR",
  ],
  ["no side effect lacks a charge or an entry in doubt", "AND writes) AND hold = 'held'", "AND 0) AND hold = 'held'"],
  [
    "no side effect lacks a charge or an entry in doubt",
    "DELETE FROM charges WHERE id IN (SELECT id FROM charges INDEXED BY charges_open WHERE",
    "DELETE FROM charges WHERE hold = 'in_doubt' OR id IN (SELECT id FROM charges WHERE",
  ],
  [
    "no charge lacks a side effect or a result",
    "DELETE FROM charges WHERE id IN (SELECT charge_id",
    "UPDATE charges SET hold = NULL WHERE id IN (SELECT charge_id",
  ],
  ["no call overdraws a balance", "NULL) >= ?, 1)", "NULL) >= ? OR 1, 1)"],
  [BALANCES, "min(taken_cents, excluded.taken_cents)", "excluded.taken_cents"],
  [BALANCES, "SELECT t.session_id, t.builder_id", "SELECT t.session_id || random(), t.builder_id"],
  [BALANCES, "SET events = events + excluded.events", "SET events = events"],
  ["nothing that ended works again", "(status != 'active' AND NOT removed)", "0", true],
  ["nothing that ended works again", "max(suspended, excluded.suspended)", "excluded.suspended", true],
  ["no hold is left", "DELETE FROM holds WHERE expires_at", "DELETE FROM holds WHERE 0 AND expires_at"],
  ["no revoked key is billed", "k.status = 'active' AND NOT b.suspended", "NOT b.suspended"],
  ["no reveal lacks its charge", "AND repeats = 0", ""],
  [
    "each approval has one key",
    "WHERE id = ? AND status = 'pending' AND expires_at > ?",
    "WHERE id = ? AND expires_at > ?",
  ],
  [
    "each approval has a sent or visibly failed email",
    "AND coalesce(leased_until <= ?, 1)",
    // No lease is before the empty text, while a message with none still gives NULL and is sent.
    "AND coalesce(leased_until <= substr(?, 1, 0), 1)",
  ],
  ["KV agrees with D1", "k.unsettled_since IS NOT NULL", "0"],
  [PRICES, "json_group_object(name, revision)", "json_group_object(name, id)"],
  [PRICES, "AND revision = ? AND pending_id", "AND ? IS NOT NULL AND pending_id"],
  [ACCEPTED, "'snapshot_id', snapshot_id", "'snapshot_id', coalesce(pending_id, snapshot_id)"],
  ["a removed source stops", "DELETE FROM sources WHERE name", "DELETE FROM sources WHERE 0 AND name"],
  [
    "each source has all its tools, and no others are left",
    "WHERE source = ? AND (expires_at IS NULL) !=",
    "WHERE source = ? AND expires_at IS NOT NULL AND (expires_at IS NULL) !=",
  ],
];

test.for(MODE === "long" ? GUARDS : GUARDS.slice(0, 1))(
  'breaking a guard behind "%s" (%s) is caught',
  { timeout },
  async ([promise, guard, broken, restores]) => {
    let wasReached = false;
    const sabotage = (text) => {
      wasReached ||= text.includes(guard);
      return text.replaceAll(guard, broken);
    };
    // Some guards matter only in a rare race, so further seeds are tried until it happens.
    let found = {};
    for (let attempt = 0; attempt < 20 && !(promise in found); attempt += 1) {
      found = (await simulate(`${SEEDS[0]}-${promise.length}-${attempt}`, 300, { sabotage, restores })).broken;
    }
    expect(wasReached, "The guard is not in any SQL").toBe(true);
    expect(found).toHaveProperty([promise]);
  },
);

test.runIf(MODE === "long")("sealing that does not encrypt is caught", { timeout }, async () => {
  for (const step of ["encrypt", "decrypt"]) {
    const spy = vi.spyOn(crypto.subtle, step).mockImplementation(async (_algorithm, _key, data) => data);
    onTestFinished(() => spy.mockRestore());
  }
  const { broken } = await simulate(SEEDS[0], 300);
  expect(broken).toHaveProperty(["no secret is stored, logged or answered in the clear"]);
});
