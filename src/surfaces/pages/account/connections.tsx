/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// OAuth grants, which the page calls connections.
import { Hono } from "hono";
import type { KeyView } from "../../../builders/keys/key-view.ts";
import { endGrant, type Grant, listGrants } from "../../../builders/tokens/grants.ts";
import { HttpError } from "../../../platform/errors.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { TwoLines } from "../../../ui/kit/cells.tsx";
import { Card, Time } from "../../../ui/kit/components.tsx";
import { PostButton } from "../../../ui/kit/forms.tsx";
import type { Html } from "../../../ui/kit/html.ts";
import { type Column, Table } from "../../../ui/kit/table.tsx";
import { backToAccount } from "./flash.tsx";
import { keysOf } from "./keys.tsx";
import { mayEnd } from "./permissions.ts";
import { actorOf, type Session } from "./session.ts";
import { signedIn } from "./shell.tsx";

function mayEndGrant(session: Session, keys: readonly KeyView[], { key_id }: Grant): boolean {
  return keys.some((key) => key.id === key_id && mayEnd(session, key));
}

export function ConnectionsCard(props: { session: Session; keys: readonly KeyView[]; grants: readonly Grant[] }): Html {
  const columns: Column<Grant>[] = [
    {
      label: "App",
      cell: ({ client_name, redirect_host }) => (
        <TwoLines first={<strong>{client_name}</strong>} second={redirect_host} />
      ),
    },
    { label: "Key", kind: "nowrap", cell: ({ key_prefix }) => <span class="mono">{`${key_prefix}…`}</span> },
    { label: "Scopes", cell: ({ scopes }) => (scopes.includes("*") ? "All" : scopes.join(", ")) },
    { label: "Since", cell: ({ created_at }) => <Time at={created_at} /> },
    {
      label: "Actions",
      kind: "actions",
      cell: (grant) =>
        mayEndGrant(props.session, props.keys, grant) && (
          <PostButton
            action={`/account/connections/${encodeURIComponent(grant.id)}/end`}
            class="small danger"
            confirm={`Disconnect ${grant.client_name}?`}
          >
            Disconnect
          </PostButton>
        ),
    },
  ];
  const empty = { title: "No connected apps", hint: "An app that signs in with OAuth appears here." };
  return (
    <Card title="Connected apps">
      <Table label="Connected apps" columns={columns} rows={props.grants} empty={empty} />
    </Card>
  );
}

export const connectionRoutes = new Hono<AppEnv>().post(
  "/account/connections/:id/end",
  signedIn(async (c, session) => {
    const { runtime } = c.env;
    const [keys, grants] = await Promise.all([keysOf(runtime, session), listGrants(runtime, session.builderId)]);
    const grant = grants.find(({ id }) => id === c.req.param("id"));
    if (!grant) throw new HttpError(404, "You have no connection with that id. It may have ended already.");
    if (!mayEndGrant(session, keys, grant)) {
      throw new HttpError(
        403,
        "This app was connected by a key that has more access. Sign in with that key, or by email.",
      );
    }
    await endGrant(runtime, actorOf(session), session.builderId, grant.id);
    return backToAccount(c, "disconnected");
  }),
);
