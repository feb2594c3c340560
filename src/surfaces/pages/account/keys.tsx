/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { KeyView } from "../../../builders/keys/key-view.ts";
import { listKeys } from "../../../builders/keys/lifecycle.ts";
import type { Runtime } from "../../../platform/runtime.ts";
import { TwoLines } from "../../../ui/kit/cells.tsx";
import { Card } from "../../../ui/kit/components.tsx";
import { PostButton } from "../../../ui/kit/forms.tsx";
import type { Html } from "../../../ui/kit/html.ts";
import { type Column, Table } from "../../../ui/kit/table.tsx";
import { KEY_TERM_COLUMNS } from "../console/keys.tsx";
import { mayEnd, mayRotate } from "./permissions.ts";
import type { Session } from "./session.ts";

const ENDED_KEYS_SHOWN = 3;
const KEYS_PER_QUERY = 1000;

/** Every key of the session's builder, newest first. Pages look a key up only here, so they can find no one else's. */
export async function keysOf(runtime: Runtime, { email }: Session): Promise<KeyView[]> {
  const keys: KeyView[] = [];
  let cursor: number | undefined;
  do {
    const { items, next_cursor } = await listKeys(runtime, { email, cursor, limit: KEYS_PER_QUERY });
    keys.push(...items);
    cursor = next_cursor ? Number(next_cursor) : undefined;
  } while (cursor);
  return keys;
}

function Actions({ session, view }: { session: Session; view: KeyView }): Html | null {
  const { id, prefix, status, replaced_by } = view;
  if (status !== "active") return null;
  const signsOut = session.key?.id === id ? " You will be signed out." : "";
  return (
    <>
      {!replaced_by && mayRotate(session, view) && (
        <a class="button small" href={`/account/keys/${id}/rotate`}>
          Rotate
        </a>
      )}
      {mayEnd(session, view) && (
        <PostButton
          action={`/account/keys/${id}/revoke`}
          class="small danger"
          confirm={`Revoke ${prefix}…? This cannot be undone, and only the operator can issue another.${signsOut}`}
        >
          Revoke
        </PostButton>
      )}
    </>
  );
}

export function KeysCard({ session, keys }: { session: Session; keys: readonly KeyView[] }): Html {
  const working = keys.filter(({ status }) => status === "active");
  const ended = keys.filter(({ status }) => status !== "active").slice(0, ENDED_KEYS_SHOWN);
  const remark = ({ id, replaced_by }: KeyView): string =>
    (session.key?.id === id && "Signed in with this") || (replaced_by && "Replaced") || "";
  const columns: Column<KeyView>[] = [
    {
      label: "Key",
      kind: "nowrap",
      cell: (key) => <TwoLines first={<strong class="mono">{`${key.prefix}…`}</strong>} second={remark(key)} />,
    },
    ...KEY_TERM_COLUMNS,
    { label: "Actions", kind: "actions", cell: (view) => <Actions session={session} view={view} /> },
  ];
  const isLimited = working.some((key) => !key.replaced_by && !mayRotate(session, key));
  const description = isLimited
    ? "A key can rotate only itself. To manage the others, sign out and sign in by email."
    : "Rotating gives you a new key on the same terms. Times are in UTC.";
  return (
    <Card title="Keys" description={description}>
      {working.length === 0 && (
        <p>
          None of your keys works any more. <a href="/">Request access</a> again, or ask the operator.
        </p>
      )}
      <Table label="Keys" columns={columns} rows={[...working, ...ended]} empty={{ title: "No keys" }} />
    </Card>
  );
}
