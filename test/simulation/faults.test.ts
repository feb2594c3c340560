import { expect, test } from "vitest";
import { simulate } from "./simulate.ts";

const { MODE, VITE_SEED = "1", VITE_OPERATIONS = MODE === "long" ? "12000" : "1200" } = import.meta.env;
const timeout = 60 * 60_000;

const SERVICES = ["D1", "KV", "METER", "telegram", "postmark"];
const EVENTS = [
  ...SERVICES.flatMap((service) => ["before", "after"].map((when) => `${service} failed ${when} taking effect`)),
  "KV reads were stale",
  "KV rewrites were refused",
  "instances died",
  "requests were approved",
  "keys were rotated",
  "keys were revoked",
  "businesses were revealed",
];

test(`every promise holds over ${VITE_OPERATIONS} operations with seed ${VITE_SEED}`, { timeout }, async ({
  annotate,
}) => {
  const { broken, counts } = await simulate(VITE_SEED, Number(VITE_OPERATIONS));
  await annotate(
    Object.entries(counts)
      .sort()
      .map(([event, count]) => `${count} ${event}`)
      .join("\n"),
  );
  expect(broken).toEqual({});
  expect(EVENTS.filter((event) => !counts[event])).toEqual([]);
});

// Each guard is a condition in SQL, and is broken on its way to D1. They are many runs, so only the long mode has them.
const GUARDS = [
  ["no charge is doubled", "AND once_key = ?", "AND once_key = ? AND 0"],
  ["no charge is over budget", "IS NULL AND (? = 0 OR", "IS NULL AND (? >= 0 OR"],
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
];

test.for(MODE === "long" ? GUARDS : GUARDS.slice(0, 1))(
  'breaking the guard behind "%s" is caught',
  { timeout },
  async ([promise, guard, broken]) => {
    const sabotage = (text) => text.replaceAll(guard, broken);
    // Some guards matter only in a rare race, so further seeds are tried until it happens.
    let found = {};
    for (let attempt = 0; attempt < 10 && !(promise in found); attempt += 1)
      found = (await simulate(`${VITE_SEED}-${promise.length}-${attempt}`, 600, sabotage)).broken;
    expect(found).toHaveProperty([promise]);
  },
);
