import { expect, test } from "vitest";
import { warmUp } from "../../src/marketplace/warm-up.ts";

// The pack ignores its failure, which would only show as slower first calls.
test("the rehearsal at start-up runs to its end", async () => {
  await expect(warmUp()).resolves.toBeUndefined();
});
