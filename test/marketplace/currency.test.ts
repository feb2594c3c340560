import { expect, test } from "vitest";
import { testGateway } from "../support/gateway.ts";
import { addBusiness, importDeals } from "../support/listings.ts";
import { operator } from "../surfaces/pages/console-client.ts";

test("in yen, fees are whole yen, a deal's price is in hundredths, and nothing is in dollars", async () => {
  const gateway = testGateway({ env: { CURRENCY: "jpy", LEAD_FEE_CENTS: "500", NO_CONTACT_FEE_CENTS: "50" } });
  const { key } = await gateway.issueKey();
  const profile_id = await addBusiness(gateway, { name: "Quillfeather Motors" });
  await importDeals(gateway, [{ business: profile_id, title: "Sedan", price_cents: 120_000 }]);
  await gateway.call(key, "match_buyer", { profile_id });
  const browser = await operator(gateway);
  const hello = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "test", version: "1" } };
  const { tools } = (await gateway.rpc(key, "tools/list")).body.result;
  const fees = [
    tools.map(({ description }) => description).join(),
    (await gateway.rpc(key, "initialize", hello)).body.result.instructions,
    (await gateway.rpc(key, "prompts/get", { name: "find_a_business", arguments: { need: "a van" } })).text,
    (await browser.get(`/admin/packs/marketplace/businesses/${profile_id}`)).text,
  ];
  const deals = (await browser.get("/admin/packs/marketplace/deals")).text;
  for (const text of fees) expect(text).toContain("¥500");
  expect(deals).toContain("¥1,200<");
  expect([...fees, deals].join()).not.toContain("$");
});
