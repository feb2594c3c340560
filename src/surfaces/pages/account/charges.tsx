/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { type ChargeView, listCharges } from "../../../builders/billing/ledger.ts";
import { readQuery } from "../../../platform/body.ts";
import { formatCents } from "../../../platform/money.ts";
import { pageQuery } from "../../../platform/paging.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import { Status, TwoLines } from "../../../ui/kit/cells.tsx";
import { Card, PageHeading, Time } from "../../../ui/kit/components.tsx";
import type { Html, PageContext } from "../../../ui/kit/html.ts";
import { type Column, Pager, Table } from "../../../ui/kit/table.tsx";
import { maySeeSubject } from "./permissions.ts";
import type { Session } from "./session.ts";
import { accountPage } from "./shell.tsx";

const CHARGES_PER_PAGE = 50;

const position = pageQuery.pick({ cursor: true });

export function ChargesTable(props: { session: Session; catalog: Catalog; charges: readonly ChargeView[] }): Html {
  const columns: Column<ChargeView>[] = [
    {
      label: "Charge",
      cell: (charge) => {
        const subject = maySeeSubject(props.session, charge, props.catalog) && charge.subject_name;
        return <TwoLines first={<strong>{subject || charge.tool}</strong>} second={subject && charge.tool} />;
      },
    },
    { label: "Id", cell: ({ id }) => <span class="mono">{id}</span> },
    { label: "Time (UTC)", cell: ({ created_at }) => <Time at={created_at} /> },
    { label: "Status", cell: ({ status }) => <Status status={status} /> },
    { label: "Amount", kind: "number", cell: ({ amount_cents, currency }) => formatCents(amount_cents, currency) },
  ];
  const empty = { title: "No charges yet", hint: "Each call to a paid tool is listed here." };
  return <Table label="Charges" columns={columns} rows={props.charges} empty={empty} />;
}

export async function chargesPage(c: PageContext, session: Session, catalog: Catalog): Promise<Response> {
  const query = { ...readQuery(c.req.raw, position), email: session.email, limit: CHARGES_PER_PAGE };
  const { items, next_cursor } = await listCharges(c.env.runtime.db, query);
  const back = (
    <a class="button" href="/account">
      Back to your account
    </a>
  );
  return accountPage(
    c,
    { title: "Charges" },
    <>
      <PageHeading
        title="Charges"
        description="Only what is charged is owed. A call is held while it runs, and in doubt if nobody knows whether it took effect."
        actions={back}
      />
      <Card>
        <ChargesTable session={session} catalog={catalog} charges={items} />
      </Card>
      <Pager url={c.req.url} next={next_cursor} />
    </>,
  );
}
