// Credentials for sources that were added at run time. The upstream is another gateway with OAUTH on.

import { expect, test } from "vitest";
import { advanceClock } from "../../support/clock.ts";
import { ADMIN_SECRET, testGateway } from "../../support/gateway.ts";
import { failure, packOf, READ_ONLY, textOf, tool } from "../../support/tools.ts";
import { oauthGateway } from "../../surfaces/oauth/support.ts";
import { withKey } from "../../surfaces/pages/account-client.ts";
import { visitor } from "../../surfaces/pages/console-client.ts";
import { API, isolate, outside, TOKEN } from "../stored/support.ts";

test("with oauth: builder, the operator's sign-in lists the tools and each builder's calls them", async () => {
  const me = tool("me", { ...READ_ONLY, handler: (_args, { builder }) => builder.name });
  const up = oauthGateway({ packs: [packOf([me])], env: { PUBLIC_URL: API } });
  outside((request) => up.fetch(request));
  const gateway = await isolate({ PUBLIC_URL: "http://localhost:4000" });
  async function signIn(browser, name, path, fields) {
    const url = (await browser.post(path, fields)).headers.get("Refresh").replace("0; url=", "");
    const consented = await up.consent(url, { key: (await up.issueKey({ name })).key });
    const back = new URL(consented.headers.get("Location"));
    await browser.get(back.pathname + back.search);
  }

  expect((await gateway.add({ name: "notes", mcp: `${API}/mcp/shop`, oauth: "builder" })).body.tools).toBe(0);
  const waits = async () => (await gateway.admin("GET", "sources")).body.sources[0].needs_credential;
  expect(await waits()).toBe(true);
  const link = new URL((await gateway.admin("POST", "credentials/notes/sign-in")).body.url);
  await signIn(visitor(gateway), "The operator", link.pathname, Object.fromEntries(link.searchParams));
  expect(await waits()).toBe(false);
  await gateway.admin("POST", "sources/notes/refresh");
  await gateway.admin("POST", "sources/notes/accept");
  expect(await gateway.names()).toEqual(["notes__me"]);
  expect(failure(await gateway.use("notes__me"))).toContain("/account to connect");

  await signIn(await withKey(gateway, gateway.key), "Ada", "/account/credentials/notes/sign-in");
  expect(textOf(await gateway.use("notes__me"))).toBe("Ada");
  await gateway.admin("DELETE", "credentials/notes");
  expect(await waits()).toBe(false);

  await gateway.add({ name: "common", mcp: `${API}/mcp/shop`, oauth: "shared" });
  const shared = new URL((await gateway.admin("POST", "credentials/common/sign-in")).body.url);
  await signIn(visitor(gateway), "The operator", shared.pathname, Object.fromEntries(shared.searchParams));
  await gateway.admin("POST", "sources/common/refresh");
  await gateway.admin("POST", "sources/common/accept");
  expect(await waits()).toBe(false);
  await gateway.admin("DELETE", "credentials/common");
  expect((await gateway.admin("GET", "sources/common")).body).toMatchObject({ tools: 1, needs_credential: true });
});

test("a credential set at /account does not follow a change of the source's address", async () => {
  const seen = outside();
  const gateway = await isolate();
  const headers = { Authorization: "Bearer {credential}" };
  await gateway.add({ headers, cache_seconds: 60 });
  const browser = await withKey(gateway, gateway.key);
  await browser.post("/account/credentials/pets", { value: TOKEN });
  await gateway.use("pets__listPets");
  const moved = await gateway.admin("PATCH", "sources/pets", { base_url: "https://elsewhere.example", headers });
  expect(moved.status, moved.text).toBe(200);
  advanceClock(5000);
  expect(failure(await gateway.use("pets__listPets"))).toContain("/account");
  expect((await browser.get("/account")).text).toContain("No longer used");
  expect(seen).toMatchObject([{ url: `${API}/v1/pets`, headers: { authorization: `Bearer ${TOKEN}` } }]);
});

test("doctor counts a source's headers among what the previous ADMIN_SECRET opens", async () => {
  await (await isolate()).add({ headers: { Authorization: `Bearer ${TOKEN}` } });
  const next = "another-admin-secret-0123456789abcdef";
  const changed = testGateway({ env: { ADMIN_SECRET: next, ADMIN_SECRET_PREVIOUS: ADMIN_SECRET } });
  const report = await changed.send("GET", "/admin/api/doctor", undefined, { Authorization: `Bearer ${next}` });
  expect(report.text).toContain("It opens 1 source secret");
});
