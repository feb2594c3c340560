/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// A business's matches, and whether it was written to about each.
import { formatCents, type Html, type PageContext } from "../../library.ts";
import {
  Card,
  type ChargeView,
  type Column,
  LongText,
  listCharges,
  listQuery,
  Pager,
  Status,
  Table,
  Time,
  TwoLines,
} from "../../library-lazy.ts";
import { leadRecipients, stoppedAt } from "../leads/stops.ts";
import type { Business } from "../records/records.ts";
import { dealPath } from "./parts.tsx";

function columns(recipients: ReadonlyMap<string, string>): Column<ChargeView>[] {
  return [
    { label: "When (UTC)", cell: ({ created_at }) => <Time at={created_at} /> },
    {
      label: "Builder",
      cell: ({ email, details: { deal_id } }) => (
        <TwoLines
          first={email}
          second={typeof deal_id === "string" && <a href={dealPath(deal_id)}>Through a deal</a>}
        />
      ),
    },
    {
      label: "What the buyer wants",
      kind: "prose",
      cell: ({ details: { buyer_context } }) => typeof buyer_context === "string" && <LongText text={buyer_context} />,
    },
    { label: "Email to", cell: ({ id }) => recipients.get(id) ?? <span class="muted">Nobody</span> },
    { label: "Status", cell: ({ status }) => <Status status={status} /> },
    { label: "Fee", kind: "number", cell: ({ amount_cents, currency }) => formatCents(amount_cents, currency) },
  ];
}

async function describeDelivery(db: D1Database, email: string | undefined): Promise<string> {
  if (!email) return "It has given no address for leads, so it is not told of them.";
  const stopped = await stoppedAt(db, email);
  return stopped ? `${email} stopped these emails on ${stopped.slice(0, 10)}.` : `Each new one is emailed to ${email}.`;
}

export async function leadsCard(c: PageContext, { id, record }: Business): Promise<Html> {
  const { db } = c.env.runtime;
  const { cursor, limit } = listQuery(c);
  const [page, delivery] = await Promise.all([
    listCharges(db, { business: id, tool: "match_buyer", cursor, limit }),
    describeDelivery(db, record.lead_email),
  ]);
  const recipients = await leadRecipients(
    db,
    page.items.map((charge) => charge.id),
  );
  return (
    <div class="stack">
      <Card title="Leads" description={delivery}>
        <Table label="Leads" columns={columns(recipients)} rows={page.items} empty={{ title: "No matches yet" }} />
      </Card>
      <Pager url={c.req.url} next={page.next_cursor} />
    </div>
  );
}
