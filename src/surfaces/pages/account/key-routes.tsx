/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono } from "hono";
import * as z from "zod";
import type { KeyView } from "../../../builders/keys/key-view.ts";
import { type IssuedKey, rotateKey } from "../../../builders/keys/lifecycle.ts";
import { revokeKey } from "../../../builders/keys/revoke.ts";
import { validated } from "../../../platform/body.ts";
import { HttpError } from "../../../platform/errors.ts";
import { logFault } from "../../../platform/log.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { CLIENT_SETUPS, connectionTo } from "../../../ui/client-setups.ts";
import { Card, Notice, PageHeading } from "../../../ui/kit/components.tsx";
import { ClientSetups, CopyBlock } from "../../../ui/kit/copy-block.tsx";
import { Field } from "../../../ui/kit/forms.tsx";
import { readForm } from "../../../ui/kit/guards.ts";
import type { PageContext } from "../../../ui/kit/html.ts";
import { backToAccount } from "./flash.tsx";
import { keysOf } from "./keys.tsx";
import { assertRotationIsDue, mayEnd, mayRotate } from "./permissions.ts";
import { actorOf, moveSession, type Session } from "./session.ts";
import { accountPage, signedIn } from "./shell.tsx";

/** By seconds. */
const GRACE_PERIODS = { "0": "At once", "3600": "In an hour", "86400": "In a day" };

const rotation = z.object({ grace: z.enum(Object.keys(GRACE_PERIODS)).default("3600") });

async function keyInPath(c: PageContext, session: Session): Promise<KeyView> {
  const key = (await keysOf(c.env.runtime, session)).find(({ id }) => id === c.req.param("id"));
  if (!key) throw new HttpError(404, "You have no key with that id.");
  return key;
}

async function keyToRotate(c: PageContext, session: Session): Promise<KeyView> {
  const key = await keyInPath(c, session);
  if (!mayRotate(session, key)) {
    throw new HttpError(403, "A key can rotate only itself. Sign in with that key, or by email.");
  }
  if (key.replaced_by) {
    throw new HttpError(409, "This key has been rotated already, and its replacement is shown only once.");
  }
  if (key.status !== "active") throw new HttpError(409, `This key is ${key.status}. Ask the operator for a new one.`);
  await assertRotationIsDue(c.env.runtime.db, session, key);
  return key;
}

function rotatePage(c: PageContext, { id, prefix }: KeyView): Promise<Response> {
  const connections = c.env.runtime.settings.OAUTH ? " Apps connected through it stop with it." : "";
  return accountPage(
    c,
    { title: "Rotate a key", width: "narrow" },
    <Card>
      <PageHeading
        title={`Rotate ${prefix}…`}
        description="You get a new key with the same scopes, expiry and rate limit."
      />
      <form class="stack" method="post" action={`/account/keys/${id}/rotate`}>
        <Field
          label="The old key stops working"
          name="grace"
          options={GRACE_PERIODS}
          value="3600"
          hint={`Choose “At once” if it is lost or has leaked.${connections}`}
        />
        <div class="row">
          <button type="submit" class="button primary">
            Rotate key
          </button>
          <a class="button quiet" href="/account">
            Cancel
          </a>
        </div>
      </form>
    </Card>,
  );
}

/** The answer to the post itself: a redirect would have to keep the key somewhere. */
function newKeyPage(c: PageContext, { key, warning }: IssuedKey): Promise<Response> {
  const { runtime } = c.env;
  const connection = connectionTo(runtime.settings.SERVICE_NAME, runtime.publicUrl(c.req.raw), key);
  const done = (
    <a class="button" href="/account">
      Done
    </a>
  );
  return accountPage(
    c,
    { title: "Your new key", width: "medium" },
    <>
      <PageHeading title="Your new key" actions={done} />
      <Notice tone="warning" title="Copy it now">
        Only its hash is kept, so it cannot be shown again. {warning && "It may take a few minutes to start working."}
      </Notice>
      <CopyBlock label="Key" text={key} />
      <Card title="Install it" description="In one click, or by the set-up for your client.">
        <div class="row">
          {CLIENT_SETUPS.map(
            ({ label, link }) => link && <a class="button primary" href={link(connection)}>{`Add to ${label}`}</a>,
          )}
        </div>
        <hr />
        <ClientSetups connection={connection} installer={runtime.settings.INSTALLER_PACKAGE} />
      </Card>
    </>,
  );
}

export const keyRoutes = new Hono<AppEnv>()
  .get(
    "/account/keys/:id/rotate",
    signedIn(async (c, session) => rotatePage(c, await keyToRotate(c, session))),
  )
  .post(
    "/account/keys/:id/rotate",
    signedIn(async (c, session) => {
      const { runtime } = c.env;
      const { grace } = validated(await readForm(c.req.raw), rotation);
      const { id } = await keyToRotate(c, session);
      const origin = runtime.publicUrl(c.req.raw);
      const issued = await rotateKey(runtime, actorOf(session), { id, graceSeconds: Number(grace), origin });
      // This is the only chance to show the key, so nothing more may fail the request.
      if (session.key)
        await moveSession(runtime.db, session, issued.id).catch((error) => logFault("session_move_failed", error));
      return newKeyPage(c, issued);
    }),
  )
  .post(
    "/account/keys/:id/revoke",
    signedIn(async (c, session) => {
      const key = await keyInPath(c, session);
      if (!mayEnd(session, key)) {
        throw new HttpError(403, "A key cannot revoke one that has more access. Sign in with that key, or by email.");
      }
      const { warning } = await revokeKey(c.env.runtime, actorOf(session), key.id);
      return backToAccount(c, warning ? "revoking" : "revoked");
    }),
  );
