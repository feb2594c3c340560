import { expect, test } from "vitest";
import { httpTool } from "../../../src/library.ts";
import { gatewayBefore } from "../../sources/support.ts";
import { failure, packOf } from "../../support/tools.ts";
import { withKey } from "./account-client.ts";
import { visitor } from "./console-client.ts";

const PATH = "/account/credentials/shop";
const value = "ada-token-0123456789";

async function setUp() {
  const headers = { "X-Api-Key": "{credential}" };
  const me = httpTool({ name: "me", description: "Me.", url: "https://api.example/me", service: "API", headers });
  const gateway = await gatewayBefore(() => Response.json({}), [packOf([me])]);
  const issued = await gateway.issueKey();
  const status = async () =>
    (await gateway.admin("GET", `builders/${issued.email}/credentials`)).body.credentials[0].status;
  return { gateway, ...issued, status, browser: await withKey(gateway, issued.key) };
}

test("a builder sets and removes their credential, and is never shown it", async () => {
  const { gateway, key, browser } = await setUp();
  expect((await browser.get("/account")).text).toContain("It is sent only to api.example.");
  const page = await browser.submit(PATH, { value });
  expect(page.text).toContain("The credential is saved.");
  expect(page.text).not.toContain(value);
  const refused = await browser.post(PATH, { value: `${value}é` });
  expect([refused.status, refused.text.includes(value)]).toEqual([400, false]);
  await gateway.call(key, "me");
  expect(gateway.seen[0].headers["x-api-key"]).toBe(value);
  await browser.submit(`${PATH}/remove`);
  expect(failure(await gateway.call(key, "me"))).toContain("/account");
});

test("a stranger, or another site's form, sets nothing", async () => {
  const { gateway, browser, status } = await setUp();
  expect((await visitor(gateway).post(PATH, { value })).location).toBe("/account?note=ended");
  expect((await browser.post(PATH, { value }, { Origin: "https://other.example" })).status).toBe(403);
  expect(await status()).toBe("unset");
});

test("a lesser key cannot choose whose account the main key's calls go to", async () => {
  const { gateway, email, browser, status } = await setUp();
  const signedInWith = async (terms) => withKey(gateway, (await gateway.issueKey({ email, ...terms })).key);
  const reader = await signedInWith({ scopes: ["shop:read"] });
  const outsider = await signedInWith({ scopes: ["assets:read"] });
  expect((await reader.get("/account")).text).toContain("This key cannot change it");
  expect((await outsider.get("/account")).text).not.toContain("Your credentials");
  expect([(await reader.post(PATH, { value })).status, (await outsider.post(PATH, { value })).status]).toEqual([
    403, 404,
  ]);
  expect(await status()).toBe("unset");
  await browser.post(PATH, { value });
  expect((await reader.post(`${PATH}/remove`)).status).toBe(403);
  expect(await status()).toBe("set");
});

test("a key that has been replaced cannot change it", async () => {
  const { gateway, id, browser } = await setUp();
  await gateway.admin("POST", `keys/${id}/rotate`);
  expect((await browser.post(PATH, { value })).status).toBe(403);
});
