import { expect, test } from "vitest";
import { petsDocument } from "../../sources/stored/support.ts";
import { ORIGIN } from "../../support/gateway.ts";
import { oauthGateway } from "./support.ts";

test("a source that is added while the gateway runs can be signed in to, as a whole or by itself", async () => {
  const gateway = oauthGateway();
  const { key } = await gateway.issueKey();
  const earlier = await gateway.connect(key);
  await gateway.admin("POST", "sources", { name: "pets", document: petsDocument() });

  const metadata = await gateway.send("GET", "/.well-known/oauth-protected-resource/mcp/pets");
  expect(metadata.body.scopes_supported).toContain("pets:read");
  expect(await gateway.toolsFor((await gateway.connect(key)).access_token)).toContain("pets__listPets");
  expect(await gateway.toolsFor(earlier.access_token)).not.toContain("pets__listPets");

  const narrow = await gateway.connect(key, { resource: `${ORIGIN}/mcp/pets` });
  const { access_token } = (await gateway.refresh(narrow, { scope: "pets:read" })).body;
  expect([await gateway.statusFor(access_token, "/mcp/pets"), await gateway.statusFor(access_token)]).toEqual([
    200, 401,
  ]);
});
