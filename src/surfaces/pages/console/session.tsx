/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono, type MiddlewareHandler } from "hono";
import * as z from "zod";
import { auditStatement, listAudit } from "../../../platform/audit/audit-log.ts";
import { randomId, sameSecret } from "../../../platform/digest.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { transact } from "../../../platform/sql.ts";
import { Card, PageHeading } from "../../../ui/kit/components.tsx";
import { SignedCookie } from "../../../ui/kit/cookie.ts";
import { Field } from "../../../ui/kit/forms.tsx";
import { limitByIp, readForm, sameOriginPosts } from "../../../ui/kit/guards.ts";
import type { PageContext } from "../../../ui/kit/html.ts";
import { renderPage } from "../../../ui/kit/page.tsx";
import { CONSOLE_ACTOR } from "./shell.tsx";

const SESSION_SECONDS = 12 * 60 * 60;
const SIGN_OUT = "console.sign_out";
const CONSOLE_PATH = /^\/admin\/[\x21-\x7e]{1,2000}$/;

const sessionCookie = new SignedCookie({ name: "console", schema: z.string(), lifetimeSeconds: SESSION_SECONDS });

/** The audit log has each sign-out, which ends a copy of the cookie too. */
async function currentSession(c: PageContext): Promise<string | undefined> {
  const session = await sessionCookie.read(c);
  if (!session) return undefined;
  const { items } = await listAudit(c.env.runtime.db, { action: SIGN_OUT, subject: session, limit: 1 });
  return items.length === 0 ? session : undefined;
}

function signInPage(c: PageContext, next: string | undefined, error?: string): Promise<Response> {
  return renderPage(
    c,
    { title: "Console", width: "narrow", status: error ? 401 : 200 },
    <Card>
      <PageHeading title="Sign in to the console" description="For the operator of this gateway." />
      <form class="stack" method="post" action="/admin/sign-in">
        <input type="hidden" name="next" value={next} />
        <Field
          label="Admin secret"
          name="secret"
          type="password"
          autocomplete="current-password"
          hint="The value of ADMIN_SECRET. On your own machine it is in .dev.vars."
          error={error}
          required
          autofocus
        />
        <button type="submit" class="button primary wide">
          Sign in
        </button>
      </form>
      <p class="muted small">
        Have a key instead? <a href="/account">Go to your account</a>.
      </p>
    </Card>,
  );
}

export const requireSignIn: MiddlewareHandler<AppEnv> = async (c, next) => {
  if (await currentSession(c)) return next();
  if (c.req.path === "/admin") return signInPage(c, c.req.query("next"));
  const { pathname, search } = new URL(c.req.url);
  return c.redirect(
    c.req.method === "GET" ? `/admin?${new URLSearchParams({ next: pathname + search })}` : "/admin",
    303,
  );
};

export const sessionRoutes = new Hono<AppEnv>()
  .get("/sign-in", (c) => c.redirect("/admin", 303))
  .post("/sign-in", sameOriginPosts, async (c) => {
    const { db, settings } = c.env.runtime;
    await limitByIp(c, "console");
    const { secret = "", next = "" } = await readForm(c.req.raw);
    // A pasted secret often brings a space with it.
    if (!(await sameSecret(secret.trim(), settings.ADMIN_SECRET.trim())))
      return signInPage(c, next, "That is not the admin secret.");
    const session = randomId("ses");
    const details = { ip: c.req.header("CF-Connecting-IP") };
    await transact(db, [
      auditStatement({ actor: CONSOLE_ACTOR, action: "console.sign_in", subject: session, details }),
    ]);
    await sessionCookie.write(c, session);
    return c.redirect(CONSOLE_PATH.test(next) ? next : "/admin", 303);
  })
  .post("/sign-out", sameOriginPosts, async (c) => {
    const session = await currentSession(c);
    if (session)
      await transact(c.env.runtime.db, [auditStatement({ actor: CONSOLE_ACTOR, action: SIGN_OUT, subject: session })]);
    sessionCookie.clear(c);
    return c.redirect("/admin", 303);
  });
