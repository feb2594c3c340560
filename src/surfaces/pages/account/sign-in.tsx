/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono } from "hono";
import * as z from "zod";
import { authenticate } from "../../../builders/keys/authenticate.ts";
import { isWellFormedKey, KEY_PREFIX } from "../../../builders/keys/key-format.ts";
import { adoptKeyStatements, keyIsUsable } from "../../../builders/keys/key-store.ts";
import { canEmail } from "../../../messaging/outbox.ts";
import { sha256Hex } from "../../../platform/digest.ts";
import { emailAddress } from "../../../platform/email-address.ts";
import { HttpError } from "../../../platform/errors.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { sql } from "../../../platform/sql.ts";
import { Card, PageHeading } from "../../../ui/kit/components.tsx";
import { messagePage } from "../../../ui/kit/error-page.tsx";
import { FormState, parseForm } from "../../../ui/kit/form-state.ts";
import { Field, PostButton } from "../../../ui/kit/forms.tsx";
import { limitByIp, readForm } from "../../../ui/kit/guards.ts";
import type { PageContext } from "../../../ui/kit/html.ts";
import { renderPage } from "../../../ui/kit/page.tsx";
import { Flash } from "./flash.tsx";
import { LINK_MINUTES, LINK_PATH, linkAddress, sendLink, spendLink } from "./links.ts";
import { closeSession, openSession } from "./session.ts";

const NO_EMAIL = "This gateway sends no email. Ask its operator for a new key.";

const emailForm = z.object({ email: emailAddress });

export function signInPage(c: PageContext, form: FormState = new FormState(), status = form.status): Promise<Response> {
  return renderPage(
    c,
    { title: "Sign in", width: "narrow", status },
    <>
      <Flash c={c} />
      <Card>
        <PageHeading title="Sign in to your account" description="See your usage and charges, and manage your keys." />
        <form class="stack" method="post" action="/account/sign-in">
          <Field
            label="API key"
            {...form.field("key")}
            type="password"
            placeholder={`${KEY_PREFIX}…`}
            autocomplete="current-password"
            required
          />
          <button type="submit" class="button primary wide">
            Sign in
          </button>
        </form>
        <hr />
        <h2>Lost your key?</h2>
        {canEmail(c.env.runtime.settings) ? (
          <form class="stack" method="post" action="/account/email">
            <Field label="Email" {...form.field("email")} type="email" autocomplete="email" required />
            <button type="submit" class="button wide">
              Email me a link
            </button>
          </form>
        ) : (
          <p class="muted">{NO_EMAIL}</p>
        )}
      </Card>
      <p class="muted small center">
        No account yet? <a href="/">Request access</a>.
      </p>
    </>,
  );
}

/** Throws the refusal that /mcp would give. */
async function signInWithKey(c: PageContext, key: string): Promise<void> {
  if (!isWellFormedKey(key)) throw new HttpError(400, `That is not a key. A key starts with ${KEY_PREFIX}.`);
  const record = await authenticate(c.env.runtime, await sha256Hex(key), key);
  const opened = await openSession(c, {
    before: adoptKeyStatements(record),
    proof: sql`SELECT builder_id, id AS key_id FROM api_keys WHERE hash = ${record.hash} AND ${keyIsUsable(record.hash)}`,
  });
  if (!opened) throw new HttpError(403, "This key was revoked, has expired or is suspended.");
}

function deadLink(): HttpError {
  return new HttpError(410, "This link has been used or has expired. Ask for another on the sign-in page.");
}

export const signInRoutes = new Hono<AppEnv>()
  .post("/account/sign-in", async (c) => {
    await limitByIp(c, "account");
    const { key = "" } = await readForm(c.req.raw);
    try {
      await signInWithKey(c, key.trim());
      return c.redirect("/account", 303);
    } catch (error) {
      if (!(error instanceof HttpError) || error.status >= 500) throw error;
      const problem = error.status === 401 ? (error.fields.hint ?? "This key is not known here.") : error.message;
      return signInPage(c, new FormState({}, { key: String(problem) }), error.status);
    }
  })
  .post("/account/email", async (c) => {
    const { runtime } = c.env;
    if (!canEmail(runtime.settings)) throw new HttpError(404, NO_EMAIL);
    await limitByIp(c, "account");
    const form = await parseForm(c.req.raw, emailForm);
    if (form instanceof FormState) return signInPage(c, form);
    // After the response, so that not even its timing tells whether the address is known.
    runtime.defer("sign_in_link", sendLink(runtime, runtime.publicUrl(c.req.raw), form.email));
    return messagePage(c, {
      title: "Check your email",
      message: `If that address has an account, a sign-in link is on its way. It works once, within ${LINK_MINUTES} minutes.`,
      link: { label: "Back to sign-in", href: "/account" },
    });
  })
  .get(LINK_PATH, async (c) => {
    await limitByIp(c, "account");
    const token = c.req.query("token") ?? "";
    const email = await linkAddress(c.env.runtime.db, token);
    if (!email) throw deadLink();
    return renderPage(
      c,
      { title: "Sign in", width: "narrow" },
      <Card>
        <PageHeading title="Sign in to your account" description={`As ${email}. This link then stops working.`} />
        <PostButton action={LINK_PATH} fields={{ token }} class="primary wide">
          Sign in
        </PostButton>
      </Card>,
    );
  })
  .post(LINK_PATH, async (c) => {
    await limitByIp(c, "account");
    const { token = "" } = await readForm(c.req.raw);
    if (!(await spendLink(c, token))) throw deadLink();
    return c.redirect("/account", 303);
  })
  .post("/account/sign-out", async (c) => {
    await closeSession(c);
    return c.redirect("/account", 303);
  })
  // Where a browser goes when the address of a form's answer is opened again.
  .get("/account/:form{sign-in|email}", (c) => c.redirect("/account", 303));
