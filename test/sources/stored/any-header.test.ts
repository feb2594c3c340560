import * as fc from "fast-check";
import { expect, test } from "vitest";
import { isolate, outside, storedRows, TOKEN } from "./support.ts";

test("any header is refused without being quoted, or is sent as given and never shown", async () => {
  const seen = outside((request) => Response.json(Object.fromEntries(request.headers)));
  const gateway = await isolate();
  await gateway.add();
  const name = fc.constantFrom("Authorization", "Cookie", "X-Api-Key", "x_token", "X Key", "Host");
  const around = fc.string({
    unit: fc.constantFrom("Bearer ", "a=", "; ", " ", "{", "}", "{env.ADMIN_SECRET}", "$&", '"', "\\", "\n", "é"),
    maxLength: 2,
  });
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(name, around, around, async (key, start, end) => {
      const value = start + TOKEN + end;
      const reply = await gateway.admin("PATCH", "sources/pets", { headers: { [key]: value } });
      expect([200, 400]).toContain(reply.status);
      outcomes.add(reply.status);
      const result = await gateway.use("pets__listPets");
      if (reply.status === 200)
        expect(seen.at(-1).headers[key.toLowerCase()], JSON.stringify(result)).toBe(value.trim());
      expect(JSON.stringify([reply.text, result, await storedRows()])).not.toContain(TOKEN);
    }),
    { seed: 1, numRuns: 40 },
  );
  expect(outcomes.size).toBe(2);
});
