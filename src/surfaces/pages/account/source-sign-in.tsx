/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// The browser's part in an OAuth sign-in to a source, for a builder or for the operator.
import { Hono } from "hono";
import * as z from "zod";
import { randomHex } from "../../../platform/digest.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { clientDocument } from "../../../sources/credentials/grant.ts";
import { beginSignIn, finishSignIn, handOverSignIn, SIGN_IN_MINUTES } from "../../../sources/credentials/sign-in.ts";
import { OPERATOR } from "../../../sources/credentials/slot.ts";
import { assertSignsIn, credentialSources } from "../../../sources/credentials/sources.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import { Card, PageHeading } from "../../../ui/kit/components.tsx";
import { SignedCookie } from "../../../ui/kit/cookie.ts";
import { PostButton } from "../../../ui/kit/forms.tsx";
import { limitByIp, readForm } from "../../../ui/kit/guards.ts";
import type { PageContext } from "../../../ui/kit/html.ts";
import { renderPage } from "../../../ui/kit/page.tsx";
import { authorOf, sourceToChange } from "./credentials.tsx";
import { backToAccount } from "./flash.tsx";
import { currentSession } from "./session.ts";
import { signedIn } from "./shell.tsx";

const operatorCookie = new SignedCookie({
  name: "source_sign_in",
  schema: z.string(),
  lifetimeSeconds: SIGN_IN_MINUTES * 60,
});

/** Not a redirect: after a post, browsers hold each hop to the form's CSP, and a sign-in can pass through any host. */
function onwardPage(c: PageContext, source: string, url: string): Promise<Response> {
  const title = `Sign in to ${source}`;
  return renderPage(
    c,
    { title, width: "narrow", headers: { Refresh: `0; url=${url}` } },
    <>
      <PageHeading title={title} />
      <p>
        <a href={url}>Continue to {new URL(url).host}</a>
      </p>
    </>,
  );
}

/** Opening the link changes nothing, since chat apps and scanners open links too. */
function operatorPage(c: PageContext, source: string): Promise<Response> {
  const title = `Sign the gateway in to ${source}`;
  const fields = { ticket: c.req.query("ticket") ?? "" };
  return renderPage(
    c,
    { title, width: "narrow" },
    <>
      <PageHeading title={title} />
      <Card>
        <p>
          Go on only if you operate this gateway. It will list the source's tools as you and, if the sign-in is shared,
          make every builder's calls as you.
        </p>
        <PostButton
          action={`/account/credentials/${encodeURIComponent(source)}/operator`}
          fields={fields}
          class="primary"
        >
          Continue
        </PostButton>
      </Card>
    </>,
  );
}

export function sourceSignInRoutes(catalog: Catalog): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .basePath("/account/credentials/:source{[a-z][a-z0-9_-]*}")
    .get("/client.json", (c) => {
      const { runtime } = c.env;
      return c.json(clientDocument(runtime.settings.SERVICE_NAME, runtime.publicUrl(c.req.raw), c.req.param("source")));
    })
    .post(
      "/sign-in",
      signedIn(async (c, session) => {
        const { runtime } = c.env;
        const source = await sourceToChange(c, session, catalog);
        assertSignsIn(source);
        // Each one can register a client at the source.
        await limitByIp(c, "source-sign-in");
        const starter = { owner: session.builderId, author: authorOf(session), holder: session.id };
        const url = await beginSignIn(runtime, source, { ...starter, publicUrl: runtime.publicUrl(c.req.raw) });
        return onwardPage(c, source.name, url);
      }),
    )
    .get("/operator", (c) => operatorPage(c, c.req.param("source")))
    .post("/operator", async (c) => {
      const source = c.req.param("source");
      const { ticket = "" } = await readForm(c.req.raw);
      const holder = (await operatorCookie.read(c)) ?? randomHex(32);
      const url = await handOverSignIn(c.env.runtime, source, ticket, holder);
      await operatorCookie.write(c, holder);
      return onwardPage(c, source, url);
    })
    .get("/callback", async (c) => {
      const { runtime } = c.env;
      const name = c.req.param("source");
      const holders = [(await currentSession(c))?.id, await operatorCookie.read(c)].filter((one) => one !== undefined);
      const source = (await credentialSources(runtime, catalog)).find((one) => one.name === name);
      const owner = await finishSignIn(runtime, source, holders, c.req.query());
      if (owner !== OPERATOR) return backToAccount(c, "source-connected");
      const title = `The gateway is signed in to ${name}`;
      return renderPage(
        c,
        { title, width: "narrow" },
        <PageHeading title={title} description="You can close this page." />,
      );
    });
}
