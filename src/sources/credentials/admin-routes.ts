import { type Context, Hono } from "hono";
import * as z from "zod";
import { findBuilder } from "../../builders/keys/builders.ts";
import { readJson, validated } from "../../platform/body.ts";
import { randomHex } from "../../platform/digest.ts";
import { builderAddress } from "../../platform/email-address.ts";
import { HttpError } from "../../platform/errors.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { clientDocument, oauthClient } from "./grant.ts";
import { loadOAuthClient } from "./load-oauth-client.ts";
import { beginSignIn, SIGN_IN_MINUTES, ticketHolder } from "./sign-in.ts";
import { OAUTH_CLIENT, OPERATOR } from "./slot.ts";
import {
  assertSignsIn,
  type CredentialSource,
  credentialSources,
  isPerBuilder,
  removeCredential,
  setValue,
  sourceNamed,
  viewCredentials,
} from "./sources.ts";
import { type Author, credentialValue, saveCredential } from "./store.ts";

type AdminContext = Context<AppEnv>;

const newValue = z.strictObject({ value: credentialValue });
const newClient = z.strictObject(oauthClient.pick({ client_id: true, client_secret: true }).shape);

const byAdmin = (subject: string): Author => ({ actor: "admin", subject, setBy: OPERATOR });

export function credentialAdminRoutes(catalog: Catalog): Hono<AppEnv> {
  /** The builder in the path, or else the operator. */
  async function ownerIn(c: AdminContext): Promise<{ owner: string; author: Author; sources: CredentialSource[] }> {
    const { runtime } = c.env;
    const sources = await credentialSources(runtime, catalog);
    const given = c.req.param("email");
    if (given === undefined) return { owner: OPERATOR, author: byAdmin(OPERATOR), sources };
    const { id, email } = await findBuilder(runtime, validated(given, builderAddress));
    return { owner: id, author: byAdmin(email), sources: sources.filter(isPerBuilder) };
  }

  async function oauthSourceIn(c: AdminContext): Promise<CredentialSource> {
    const source = sourceNamed(await credentialSources(c.env.runtime, catalog), c.req.param("source"));
    assertSignsIn(source);
    return source;
  }

  async function list(c: AdminContext): Promise<Response> {
    const { owner, sources } = await ownerIn(c);
    return c.json({ credentials: await viewCredentials(c.env.runtime, sources, owner) });
  }

  async function set(c: AdminContext): Promise<Response> {
    const { runtime } = c.env;
    const { value } = await readJson(c.req.raw, newValue);
    const { owner, author, sources } = await ownerIn(c);
    const source = sourceNamed(sources, c.req.param("source"));
    await setValue(runtime, author, source, { owner, value });
    return c.json((await viewCredentials(runtime, [source], owner))[0]);
  }

  async function remove(c: AdminContext, { owner, author }: { owner: string; author: Author }): Promise<Response> {
    const source = c.req.param("source") ?? "";
    if (await removeCredential(c.env.runtime, catalog, author, { source, owner }))
      return c.json({ source, status: "unset" });
    throw new HttpError(404, "Nothing is stored for a source of that name.");
  }

  return new Hono<AppEnv>()
    .get("/builders/:email/credentials", list)
    .put("/builders/:email/credentials/:source", set)
    .delete("/builders/:email/credentials/:source", async (c) => remove(c, await ownerIn(c)))
    .get("/credentials", list)
    .put("/credentials/:source", set)
    .delete("/credentials/:source", (c) => remove(c, { owner: OPERATOR, author: byAdmin(OPERATOR) }))
    .post("/credentials/:source/sign-in", async (c) => {
      const { runtime } = c.env;
      const source = await oauthSourceIn(c);
      const ticket = randomHex(32);
      const publicUrl = runtime.publicUrl(c.req.raw);
      const starter = { owner: OPERATOR, author: byAdmin(OPERATOR), holder: ticketHolder(ticket), publicUrl };
      await beginSignIn(runtime, source, starter);
      const url = `${publicUrl}/account/credentials/${source.name}/operator?ticket=${ticket}`;
      return c.json({ url, expires_in_seconds: SIGN_IN_MINUTES * 60 });
    })
    .put("/credentials/:source/client", async (c) => {
      const { runtime } = c.env;
      const client = await readJson(c.req.raw, newClient);
      const { name, need, origins } = await oauthSourceIn(c);
      // Kept with the client, whose secret must not follow the source to another authorization server.
      const issuer = await (await loadOAuthClient()).issuerOf(runtime.env, need);
      const stored = { kind: "client", origins, secret: { ...client, issuer } } as const;
      await saveCredential(runtime, byAdmin(OAUTH_CLIENT), { source: name, owner: OAUTH_CLIENT }, stored);
      const [redirect_uri] = clientDocument(
        runtime.settings.SERVICE_NAME,
        runtime.publicUrl(c.req.raw),
        name,
      ).redirect_uris;
      return c.json({ source: name, issuer, client_id: client.client_id, redirect_uri });
    })
    .delete("/credentials/:source/client", (c) => remove(c, { owner: OAUTH_CLIENT, author: byAdmin(OAUTH_CLIENT) }));
}
