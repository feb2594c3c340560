/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { Hono } from "hono";
import * as z from "zod";
import { rateLimit } from "../../../builders/keys/key-record.ts";
import { isLive, type KeyView } from "../../../builders/keys/key-view.ts";
import { createKey, deleteKey, type IssuedKey, rotateKey } from "../../../builders/keys/lifecycle.ts";
import { revokeKey } from "../../../builders/keys/revoke.ts";
import { grantedScopes } from "../../../builders/keys/scopes.ts";
import { DEFAULT_RATE_LIMIT } from "../../../builders/metering/bucket.ts";
import { builderAddress } from "../../../platform/email-address.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { isoTime } from "../../../platform/time.ts";
import { connectionTo } from "../../../ui/client-setups.ts";
import { Status, TwoLines } from "../../../ui/kit/cells.tsx";
import { Card, Notice, PageHeading, Time } from "../../../ui/kit/components.tsx";
import { ClientSetups, CopyBlock } from "../../../ui/kit/copy-block.tsx";
import { FormState, parseForm, wholeNumberField } from "../../../ui/kit/form-state.ts";
import { countOf, formatCount } from "../../../ui/kit/format.ts";
import { Field, PostButton } from "../../../ui/kit/forms.tsx";
import { readForm } from "../../../ui/kit/guards.ts";
import type { Html, PageContext } from "../../../ui/kit/html.ts";
import { type Column, Table } from "../../../ui/kit/table.tsx";
import { builderPath } from "./builder-link.tsx";
import { CONSOLE_ACTOR, consolePage, finishAction } from "./shell.tsx";

const KEYS = "/admin/builders/keys";
export const NEW_KEY_PATH = `${KEYS}/new`;
const GRACE_SECONDS = 3600;

const keyForm = z.object({
  email: builderAddress,
  name: z.string().trim().max(200),
  scopes: z
    .string()
    .transform((list) => list.split(/[\s,]+/).filter(Boolean))
    .pipe(grantedScopes)
    .optional(),
  expires: z.iso
    .date("must look like 2030-01-31")
    .transform((day) => `${day}T00:00:00.000Z`)
    .refine((time) => time > isoTime(), "must be in the future")
    .optional(),
  rate: wholeNumberField().pipe(rateLimit.shape.requests).optional(),
});

function describeRate({ rate_limit }: KeyView): string {
  const { requests, seconds } = rate_limit ?? DEFAULT_RATE_LIMIT;
  return `${formatCount(requests)} ${seconds === 60 ? "a minute" : `in ${formatCount(seconds)} s`}`;
}

/** A chain that leads to a key which is not listed may go on beyond it. */
function mayHaveLiveSuccessor({ replaced_by }: KeyView, keys: readonly KeyView[]): boolean {
  if (!replaced_by) return false;
  const next = keys.find(({ id }) => id === replaced_by);
  return !next || isLive(next) || mayHaveLiveSuccessor(next, keys);
}

function RevokeChain({ view, keys }: { view: KeyView; keys: readonly KeyView[] }): Html | null {
  if (!mayHaveLiveSuccessor(view, keys)) return null;
  return (
    <PostButton
      action={`${KEYS}/${view.id}/revoke`}
      fields={{ with_successors: "true" }}
      class="small danger"
      confirm={`Revoke ${view.prefix}… and every key that came from it by rotation? This cannot be undone.`}
    >
      Revoke with successors
    </PostButton>
  );
}

function KeyActions({ view: { id, prefix, status, replaced_by } }: { view: KeyView }): Html {
  if (status === "revoked" || status === "expired") {
    return (
      <PostButton action={`${KEYS}/${id}/delete`} confirm={`Remove ${prefix}… from the list?`}>
        Delete
      </PostButton>
    );
  }
  return (
    <>
      {!replaced_by && (
        <PostButton
          action={`${KEYS}/${id}/rotate`}
          confirm={`Replace ${prefix}… with a new key? It works for one more hour.`}
        >
          Rotate
        </PostButton>
      )}
      <PostButton
        action={`${KEYS}/${id}/revoke`}
        class="small danger"
        confirm={`Revoke ${prefix}…? This cannot be undone.`}
      >
        Revoke
      </PostButton>
    </>
  );
}

/** What a key may do, as its builder sees it too. */
export const KEY_TERM_COLUMNS: Column<KeyView>[] = [
  { label: "Status", cell: ({ status }) => <Status status={status} /> },
  { label: "Scopes", cell: ({ scopes }) => (scopes.includes("*") ? "All" : scopes.join(", ")) },
  { label: "Rate limit", kind: "nowrap", cell: describeRate },
  { label: "Last used", cell: ({ last_used_at }) => <Time at={last_used_at} /> },
  { label: "Expires", cell: ({ expires_at }) => <Time at={expires_at} /> },
];

const COLUMNS: Column<KeyView>[] = [
  {
    label: "Key",
    kind: "nowrap",
    cell: ({ prefix, id }) => <TwoLines first={<strong class="mono">{`${prefix}…`}</strong>} second={id} />,
  },
  ...KEY_TERM_COLUMNS,
];

export function KeysTable({ keys }: { keys: readonly KeyView[] }): Html {
  const actions: Column<KeyView> = {
    label: "Actions",
    kind: "actions",
    cell: (view) => (
      <>
        <RevokeChain view={view} keys={keys} />
        <KeyActions view={view} />
      </>
    ),
  };
  return (
    <Table label="Keys" columns={[...COLUMNS, actions]} rows={keys} empty={{ title: "This builder has no keys" }} />
  );
}

/** Returns to the builder's page, with the warning if the change has not reached the edge yet. */
export function finishKeyChange(
  c: PageContext,
  { email, warning }: Pick<KeyView, "email" | "warning">,
  text: string,
): Promise<Response> {
  return finishAction(c, builderPath(email), warning ? `${text} ${warning}` : text, warning ? "warning" : "success");
}

/** The answer to the post itself: a redirect would have to keep the key somewhere. */
function issuedKeyPage(
  c: PageContext,
  { key, email, warning }: Pick<IssuedKey, "key" | "email" | "warning">,
): Promise<Response> {
  const { runtime } = c.env;
  return consolePage(
    c,
    { title: "New key" },
    <>
      <PageHeading
        title="New key"
        description={`For ${email}. Pass it on yourself: the key is not emailed.`}
        actions={
          <a class="button" href={builderPath(email)}>
            Done
          </a>
        }
      />
      <Notice tone="warning" title="Copy it now">
        Only its hash is kept, so it cannot be shown again. {warning}
      </Notice>
      <CopyBlock label="Key" text={key} />
      <Card title="Set-up for their client">
        <ClientSetups
          connection={connectionTo(runtime.settings.SERVICE_NAME, runtime.publicUrl(c.req.raw), key)}
          installer={runtime.settings.INSTALLER_PACKAGE}
        />
      </Card>
    </>,
  );
}

function newKeyPage(c: PageContext, form: FormState, scopes: readonly string[]): Promise<Response> {
  return consolePage(
    c,
    { title: "Issue a key", status: form.status },
    <>
      <PageHeading title="Issue a key" description="An address that is new here becomes a new builder." />
      <Card>
        <form class="stack" method="post" action={NEW_KEY_PATH}>
          <div class="fields">
            <Field label="Name" {...form.field("name")} maxlength={200} required />
            <Field label="Email" {...form.field("email")} type="email" required />
          </div>
          <Field
            label="Scopes"
            {...form.field("scopes")}
            hint={`Leave it blank for all. In use here: ${scopes.join(", ")}.`}
          />
          <div class="fields">
            <Field
              label="Expires"
              {...form.field("expires")}
              type="date"
              hint="At the start of that day, in UTC. Optional."
            />
            <Field
              label="Calls a minute"
              {...form.field("rate")}
              inputmode="numeric"
              hint={`Leave it blank for ${DEFAULT_RATE_LIMIT.requests}.`}
            />
          </div>
          <button type="submit" class="button primary">
            Issue key
          </button>
        </form>
      </Card>
    </>,
  );
}

export function keyPages(knownScopes: readonly string[]): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .get("/keys/new", (c) =>
      newKeyPage(c, new FormState({ email: c.req.query("email"), name: c.req.query("name") }), knownScopes),
    )
    .post("/keys/new", async (c) => {
      const form = await parseForm(c.req.raw, keyForm);
      if (form instanceof FormState) return newKeyPage(c, form, knownScopes);
      const { email, name, scopes, expires, rate } = form;
      const terms = {
        email,
        name,
        scopes,
        expires_at: expires,
        rate_limit: rate ? { requests: rate, seconds: 60 } : null,
      };
      return issuedKeyPage(c, await createKey(c.env.runtime, CONSOLE_ACTOR, terms));
    })
    .post("/keys/:id/rotate", async (c) => {
      const { runtime } = c.env;
      const rotation = { id: c.req.param("id"), graceSeconds: GRACE_SECONDS, origin: runtime.publicUrl(c.req.raw) };
      return issuedKeyPage(c, await rotateKey(runtime, CONSOLE_ACTOR, rotation));
    })
    .post("/keys/:id/revoke", async (c) => {
      const withSuccessors = (await readForm(c.req.raw)).with_successors === "true";
      const key = await revokeKey(c.env.runtime, CONSOLE_ACTOR, c.req.param("id"), withSuccessors);
      const { prefix, successors } = key;
      if (successors.length === 0) return finishKeyChange(c, key, `${prefix}… is revoked.`);
      if (withSuccessors)
        return finishKeyChange(c, key, `${prefix}… is revoked, with ${countOf(successors.length, "successor")}.`);
      const live = successors.map((successor) => `${successor.prefix}…`).join(", ");
      const warning = `Still working, by rotation from it: ${live}. If the key leaked, choose “Revoke with successors”.`;
      return finishKeyChange(c, { ...key, warning: [warning, key.warning].join(" ").trim() }, `${prefix}… is revoked.`);
    })
    .post("/keys/:id/delete", async (c) => {
      const key = await deleteKey(c.env.runtime, CONSOLE_ACTOR, c.req.param("id"));
      return finishKeyChange(c, key, `${key.prefix}… is deleted.`);
    });
}
