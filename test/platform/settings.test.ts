import { expect, test } from "vitest";
import { testGateway } from "../support/gateway.ts";

test("a missing secret's remedy includes the restart, as wrangler reads no .dev.vars that appears later", async () => {
  const { status, body } = await testGateway({ env: { ADMIN_SECRET: "" } }).send("GET", "/health");
  expect([status, body.error]).toEqual([503, expect.stringMatching(/edgewicket dev-vars.*restart `wrangler dev`/)]);
});
