import { expect, test } from "vitest";
import { withServices } from "../messaging/services.ts";
import { addBusiness, importBusinesses } from "../support/listings.ts";

let count = 0;

async function listed(options = {}) {
  const services = await withServices(options);
  const { gateway, postmark } = services;
  const address = `leads${++count}@quill.example`;
  const row = { name: `Quill ${count} Motors`, email: "public@quill.example", lead_email: address };
  const profile_id = await addBusiness(gateway, row);
  const { key, email } = await gateway.issueKey();
  const match = (args = {}, on = gateway) => on.call(key, "match_buyer", { profile_id, ...args });
  const stopLink = () =>
    postmark
      .emailsTo(address)[0]
      .Headers.find(({ Name }) => Name === "List-Unsubscribe")
      .Value.slice(1, -1);
  return { ...services, row, address, builder: email, match, stopLink, sent: () => postmark.emailsTo(address) };
}

const oneClick = (gateway, url) =>
  gateway.send("POST", url, "List-Unsubscribe=One-Click", { "Content-Type": "application/x-www-form-urlencoded" });

test("each new match is emailed once, with the buyer's words as text", async () => {
  const { match, sent, gateway, builder } = await listed();
  const buyer_context = 'A van <a href="https://evil.example">now</a>\r\nBcc: x@example.com';
  await Promise.all([1, 2, 3].map(() => match({ buyer_context })));
  await gateway.cron();
  const [{ HtmlBody, TextBody, Headers }, ...others] = sent();
  expect(others).toEqual([]);
  expect(HtmlBody).toContain("A van &lt;a href=");
  expect(TextBody).toContain('<a href="https://evil.example">now</a>\nBcc:');
  expect(HtmlBody + TextBody).not.toContain(builder);
  expect(Headers).toContainEqual({ Name: "List-Unsubscribe-Post", Value: "List-Unsubscribe=One-Click" });
  await match({ buyer_ref: "another" });
  expect(sent()).toHaveLength(2);
});

test("nobody is written to for a refused match, or at a public address", async () => {
  const { match, gateway, builder, outbox } = await listed();
  await match({ profile_id: await addBusiness(gateway, { name: "Register Motors", email: "found@register.example" }) });
  await gateway.admin("PATCH", `builders/${builder}`, { monthly_budget_cents: 10_000 });
  expect((await match()).isError).toBe(true);
  expect((await outbox()).filter(({ kind }) => kind === "lead")).toEqual([]);
});

test("opening the link changes nothing, and one post stops the emails until the operator resumes them", async () => {
  const { match, sent, gateway, stopLink, row, address, instance } = await listed();
  await match();
  expect((await gateway.send("GET", stopLink())).text).toContain("Stop these emails");
  await match({ buyer_ref: "b" });
  expect(sent()).toHaveLength(2);

  expect((await oneClick(gateway, stopLink().slice(0, -1))).status).toBe(403);
  const rotated = instance({ ADMIN_SECRET: "another-admin-secret-0123456789abcdef" });
  for (const isolate of [rotated, gateway]) expect((await oneClick(isolate, stopLink())).status).toBe(200);
  await importBusinesses(gateway, [{ ...row, lead_email: address.toUpperCase(), description: "Changed" }]);
  expect((await match({ buyer_ref: "c" })).structuredContent.fee_cents).toBe(10_000);
  await importBusinesses(gateway, [row]);
  expect((await gateway.admin("DELETE", `lead-stops/${address}`)).status).toBe(200);
  await match({ buyer_ref: "d" });
  expect((await gateway.admin("GET", "outbox")).body.outbox.filter(({ kind }) => kind === "lead")).toHaveLength(3);
});

test("a lead that could not be sent waits in the outbox, and a stop drops it", async () => {
  const { match, sent, gateway, stopLink, instance, outbox } = await listed();
  await match();
  await match({ buyer_ref: "b" }, instance({ POSTMARK_SERVER_TOKEN: undefined }));
  await oneClick(gateway, stopLink());
  await gateway.admin("POST", "outbox/retry");
  const statuses = (await outbox()).filter(({ kind }) => kind === "lead").map(({ status }) => status);
  expect([sent().length, statuses.sort()]).toEqual([1, ["dropped", "sent"]]);
});
