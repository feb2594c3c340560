import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { MINUTE, newAddress, withServices } from "../../messaging/services.ts";
import { operator } from "../../surfaces/pages/console-client.ts";
import { tallyPayload, usualFields } from "./tally-payload.ts";

const askFrom = (gateway, address, fields = {}) =>
  gateway.send(
    "POST",
    "/admin/request",
    { email: newAddress(), building: "junk ".repeat(1640), ...fields },
    { "CF-Connecting-IP": address },
  );

/** Copies a pending request until there are `total`. */
const padTo = (total, sender) =>
  env.DB.exec(
    `WITH RECURSIVE s(n) AS (SELECT count(*) + 1 FROM access_requests UNION ALL SELECT n + 1 FROM s WHERE n < ${total}) INSERT INTO access_requests (id, email, name, building, source, status, created_at, expires_at, sender, digested) SELECT 'req_' || n, n || '@example.com', '', '', source, status, created_at, expires_at, ${sender}, 1 FROM s, (SELECT * FROM access_requests LIMIT 1)`,
  );

test("a flood from one address becomes a digest, and is denied together without the real request", async () => {
  const { gateway, telegram, requests, cronAfter, audit } = await withServices();
  for (let count = 0; count < 28; count++) expect((await askFrom(gateway, "203.0.113.7")).status).toBe(200);
  await askFrom(gateway, "198.51.100.200", { email: "real@example.com", building: "A trip planner" });
  await cronAfter(MINUTE);
  expect(telegram.messages).toHaveLength(10);
  expect(telegram.messages.slice(8)).toMatchObject([
    { text: expect.stringContaining("real@example.com"), buttons: [{ text: "Approve" }, { text: "Deny" }] },
    { text: expect.stringContaining("20 of them with no message"), links: ["https://gateway.example/admin/requests"] },
  ]);
  const stored = await requests();
  expect([stored.length, stored[1].building.length]).toEqual([29, 2000]);
  expect(JSON.stringify(stored)).not.toContain("203.0.113.7");

  const admin = await operator(gateway);
  const [, sameSender] = /href="([^"]+)">One of 28 from/.exec((await admin.get("/admin/requests")).text);
  const [, ids] = /name="ids" value="([^"]+)"/.exec((await admin.get(sameSender)).text);
  await askFrom(gateway, "203.0.113.7", { email: "unseen@example.com" });
  expect((await admin.submit("/admin/requests/deny", { ids })).text).toContain("Denied 28 requests.");
  expect((await requests("status=pending")).map(({ email }) => email)).toEqual([
    "unseen@example.com",
    "real@example.com",
  ]);
  expect(await audit("request.deny")).toHaveLength(28);
  for (const _ of [1, 2, 3]) await cronAfter(MINUTE);
  expect(telegram.messages).toHaveLength(10);
  expect(telegram.messages.filter(({ buttons }) => buttons.length > 0)).toHaveLength(1);
});

test("a flood from many addresses sends a digest every half hour, behind any request's own message", async () => {
  const { gateway, telegram, cronAfter, requests } = await withServices();
  const digests = () => telegram.messages.filter(({ text }) => text.startsWith("Many"));
  for (let count = 0; count < 14; count++) {
    await askFrom(gateway, `203.0.113.${count}`);
    if (count >= 10) await cronAfter(MINUTE);
  }
  expect([telegram.messages.length, digests().length]).toEqual([11, 1]);

  const [decided] = (await requests()).slice(-1);
  expect((await gateway.admin("POST", "requests/deny", { ids: [decided.id, "req_unknown"] })).body).toEqual({
    denied: 1,
  });
  telegram.fail({ with: { status: 502 }, times: 1 });
  await askFrom(gateway, "198.51.100.200", { email: "real@example.com" });
  await cronAfter(30 * MINUTE);
  expect(telegram.messages.slice(11).map(({ text }) => text)).toEqual([
    expect.stringContaining("real@example.com"),
    expect.stringContaining("4 of them"),
  ]);
});

test("past a cap a request is refused aloud, whether or not its address is known, and can be sent again", async () => {
  const { gateway, requests, ask } = await withServices();
  await askFrom(gateway, "2001:db8::1", { email: "known@example.com" });
  await padTo(50, "sender");
  const refused = await askFrom(gateway, "2001:db8::2");
  expect([refused.status, refused.body.error]).toEqual([
    429,
    expect.stringContaining("not saved: 50 requests from your"),
  ]);
  expect((await askFrom(gateway, "2001:db8::2", { email: "known@example.com" })).body).toEqual(refused.body);
  const { id } = await ask();

  await padTo(500, "NULL");
  const webhook = tallyPayload(usualFields({ email: "late@example.com" }));
  expect((await gateway.send("POST", "/admin/request", webhook)).body.error).toContain("not saved: 500 requests");
  await gateway.admin("POST", `requests/${id}/deny`);
  await gateway.send("POST", "/admin/request", webhook);
  expect(await requests("limit=1")).toMatchObject([{ email: "late@example.com" }]);
});
