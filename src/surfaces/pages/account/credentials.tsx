/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// The builder's own credentials for sources.
import { Hono } from "hono";
import * as z from "zod";
import type { KeyView } from "../../../builders/keys/key-view.ts";
import { validated } from "../../../platform/body.ts";
import { HttpError } from "../../../platform/errors.ts";
import type { AppEnv, Runtime } from "../../../platform/runtime.ts";
import { OPERATOR } from "../../../sources/credentials/slot.ts";
import {
  type CredentialSource,
  type CredentialView,
  credentialSources,
  isPerBuilder,
  removeCredential,
  setValue,
  sourceNamed,
  viewCredentials,
} from "../../../sources/credentials/sources.ts";
import { type Author, credentialValue } from "../../../sources/credentials/store.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import { Badge, Card, Time } from "../../../ui/kit/components.tsx";
import { Field, PostButton } from "../../../ui/kit/forms.tsx";
import { readForm } from "../../../ui/kit/guards.ts";
import type { Html, PageContext } from "../../../ui/kit/html.ts";
import { backToAccount } from "./flash.tsx";
import { keysOf } from "./keys.tsx";
import { maySetCredential, reaches } from "./permissions.ts";
import { actorOf, type Session } from "./session.ts";
import { signedIn } from "./shell.tsx";

const BY_EMAIL = "email";
const NOT_WITH_THIS_KEY =
  "This key cannot change it, as it is replaced or another key has more access. Sign in by email.";

export function authorOf(session: Session): Author {
  return { actor: actorOf(session), subject: session.email, setBy: session.key?.prefix ?? BY_EMAIL };
}

/** Those that the builder could call, and so may know of. */
async function sourcesFor(
  runtime: Runtime,
  catalog: Catalog,
  { key }: Session,
  keys: readonly KeyView[],
): Promise<CredentialSource[]> {
  const usable = key ? [key] : keys;
  const sources = await credentialSources(runtime, catalog);
  return sources.filter((source) => isPerBuilder(source) && usable.some((one) => reaches(one, source)));
}

/** The source in the path, if this session may change its credential. */
export async function sourceToChange(c: PageContext, session: Session, catalog: Catalog): Promise<CredentialSource> {
  const { runtime } = c.env;
  const keys = await keysOf(runtime, session);
  const source = sourceNamed(await sourcesFor(runtime, catalog, session, keys), c.req.param("source"));
  if (!maySetCredential(session, keys, source)) throw new HttpError(403, NOT_WITH_THIS_KEY);
  return source;
}

function Status({ view: { kind, status, set_by: by, set_at: at } }: { view: CredentialView }): Html {
  if (!at) return <Badge>{kind === "value" ? "Not set" : "Not connected"}</Badge>;
  if (status === "stale") return <Badge tone="warning">No longer used</Badge>;
  const who = by === OPERATOR ? "by the operator" : by === BY_EMAIL ? "by you" : `with the key ${by}…`;
  return (
    <>
      <Badge tone="success">{kind === "value" ? "Set" : "Connected"}</Badge>
      <span class="muted small">
        {who}, <Time at={at} />
      </span>
    </>
  );
}

function SourceRow(props: { view: CredentialView; source?: CredentialSource; mayChange: boolean }): Html {
  const { view, source, mayChange } = props;
  const { source: name, kind, status } = view;
  const path = `/account/credentials/${name}`;
  const hosts = source?.origins.map((origin) => new URL(origin).host).join(", ");
  return (
    <section class="stack tight" aria-label={`Source ${name}`}>
      <div class="row between">
        <div class="row">
          <h3 class="mono">{name}</h3>
          <Status view={view} />
        </div>
        <div class="row">
          {mayChange && source && kind === "oauth" && (
            <PostButton action={`${path}/sign-in`} class={status === "set" ? "small" : "small primary"}>
              {status === "set" ? "Connect again" : "Connect"}
            </PostButton>
          )}
          {mayChange && status !== "unset" && (
            <PostButton action={`${path}/remove`} class="small danger" confirm={`Remove your credential for ${name}?`}>
              Remove
            </PostButton>
          )}
        </div>
      </div>
      {source?.description && <p class="muted small">{source.description}</p>}
      {!mayChange && <p class="muted small">{NOT_WITH_THIS_KEY}</p>}
      {mayChange && source && kind === "value" && (
        <form method="post" action={path} class="stack">
          <Field
            label={`${status === "set" ? "New credential" : "Credential"} for ${name}`}
            id={`credential-${name}`}
            name="value"
            type="password"
            autocomplete="off"
            required
            hint={`The token or API key alone. It is sent only to ${hosts}.`}
          />
          <div class="row">
            <button type="submit" class="button small primary">
              Save
            </button>
          </div>
        </form>
      )}
    </section>
  );
}

/** Absent where no source takes one. */
export async function credentialsSection(
  runtime: Runtime,
  catalog: Catalog,
  session: Session,
  keys: readonly KeyView[],
): Promise<Html | undefined> {
  const sources = await sourcesFor(runtime, catalog, session, keys);
  const rows = (await viewCredentials(runtime, sources, session.builderId)).flatMap((view) => {
    const source = sources.find(({ name }) => name === view.source);
    if (!source && session.key) return [];
    return <SourceRow view={view} source={source} mayChange={!source || maySetCredential(session, keys, source)} />;
  });
  if (rows.length === 0) return undefined;
  const description =
    "These sources are called as you, by all your keys. What you give is encrypted, and never shown again.";
  return (
    <Card title="Your credentials" description={description}>
      {rows}
    </Card>
  );
}

export function credentialRoutes(catalog: Catalog): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .post(
      "/account/credentials/:source",
      signedIn(async (c, session) => {
        const source = await sourceToChange(c, session, catalog);
        const { value } = validated(await readForm(c.req.raw), z.object({ value: credentialValue }));
        await setValue(c.env.runtime, authorOf(session), source, { owner: session.builderId, value });
        return backToAccount(c, "credential-set");
      }),
    )
    .post(
      "/account/credentials/:source/remove",
      signedIn(async (c, session) => {
        // The account's owner can also remove one whose source is gone.
        const source = session.key ? (await sourceToChange(c, session, catalog)).name : (c.req.param("source") ?? "");
        await removeCredential(c.env.runtime, catalog, authorOf(session), { source, owner: session.builderId });
        return backToAccount(c, "credential-removed");
      }),
    );
}
