import { expect, test } from "vitest";
import { ORIGIN, testGateway } from "../../support/gateway.ts";
import { packOf, READ_ONLY, tool } from "../../support/tools.ts";
import { withKey } from "./account-client.ts";

const reads = Array.from({ length: 100 }, (_, number) => tool(`read_${number}`, READ_ONLY));

test.for([
  ["shop:read", false],
  ["shop:*", true],
])("of 101 tools, a key for %s is offered tool search: %s", async ([scope, offered]) => {
  const gateway = testGateway({ packs: [packOf([...reads, tool("write")])] });
  const { key } = await gateway.issueKey({ scopes: [scope] });
  const { status, text } = await (await withKey(gateway, key)).get("/account");
  expect([status, text.includes(`${ORIGIN}/mcp?tools=search`)]).toEqual([200, offered]);
});
