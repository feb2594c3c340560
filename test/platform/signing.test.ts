import * as fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { issueToken, readToken, seal, unseal } from "../../src/platform/signing.ts";

const secret = { ADMIN_SECRET: "a".repeat(32) };
const otherSecret = { ADMIN_SECRET: "b".repeat(32) };
const inAnHour = () => Date.now() + 3_600_000;
const text = fc.string({ unit: "grapheme" });
const damage = fc.tuple(fc.nat(), fc.nat(3), fc.string({ unit: "binary", maxLength: 3 }));

function damaged(value, [at, removed, noise]) {
  const position = at % value.length;
  return value.slice(0, position) + noise + value.slice(position + removed);
}

test("a token gives back its payload, and nothing once it is changed in any way", async () => {
  await fc.assert(
    fc.asyncProperty(text, damage, async (payload, change) => {
      const token = await issueToken(secret, "test", payload, inAnHour());
      expect(token).toBe(encodeURIComponent(token));
      const given = damaged(token, change);
      expect(await readToken(secret, "test", given, z.string())).toBe(given === token ? payload : undefined);
    }),
    { seed: 4, numRuns: 300 },
  );
});

test("a token is good for one purpose, one secret and its lifetime", async () => {
  const token = await issueToken(secret, "test", "payload", inAnHour());
  expect(await readToken(secret, "other", token, z.string())).toBeUndefined();
  expect(await readToken(otherSecret, "test", token, z.string())).toBeUndefined();
  expect(
    await readToken(secret, "test", await issueToken(secret, "test", "payload", Date.now() - 1000), z.string()),
  ).toBeUndefined();
});

test("sealed text opens only as it was, and only with its secret", async () => {
  await fc.assert(
    fc.asyncProperty(text, damage, async (plain, change) => {
      const sealed = await seal(secret, "test", `key ${plain}`);
      expect(await unseal(secret, "test", sealed)).toBe(`key ${plain}`);
      expect(await unseal(otherSecret, "test", sealed)).toBeUndefined();
      expect([`key ${plain}`, undefined]).toContain(await unseal(secret, "test", damaged(sealed, change)));
    }),
    { seed: 5, numRuns: 100 },
  );
});
