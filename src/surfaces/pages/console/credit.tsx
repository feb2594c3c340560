/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono } from "hono";
import * as z from "zod";
import {
  type CreditTotals,
  creditTotals,
  exportEntries,
  grantCredit,
  grantRequest,
  listEntries,
} from "../../../builders/credit/ledger.ts";
import { findBuilder, updateBuilder } from "../../../builders/keys/builders.ts";
import { validated } from "../../../platform/body.ts";
import { randomHex } from "../../../platform/digest.ts";
import { builderAddress } from "../../../platform/email-address.ts";
import { formatCents } from "../../../platform/money.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { Card, PageHeading, Stat } from "../../../ui/kit/components.tsx";
import { amountField, FormState, parseForm } from "../../../ui/kit/form-state.ts";
import { Field, PostButton } from "../../../ui/kit/forms.tsx";
import { readForm } from "../../../ui/kit/guards.ts";
import type { Html, PageContext } from "../../../ui/kit/html.ts";
import { Pager, Table } from "../../../ui/kit/table.tsx";
import { CREDIT_COLUMNS } from "../activity/credit-columns.tsx";
import { BuilderLink } from "./builder-link.tsx";
import { SearchableList } from "./list.tsx";
import { CONSOLE_ACTOR, consolePage, finishAction, listQuery } from "./shell.tsx";

const CREDIT = "/admin/credit";
const NO_ENTRIES = {
  title: "No credit yet",
  hint: "Make a builder prepaid, or grant them credit, from their own page.",
};

export const creditPath = (email: string): string => `${CREDIT}/builders/${encodeURIComponent(email)}`;
const emailIn = (c: PageContext): string => validated(c.req.param("email"), builderAddress);

function Totals({ totals }: { totals: CreditTotals }): Html {
  const money = (cents: number): string => formatCents(cents, totals.currency);
  return (
    <div class="stats">
      <Stat label="Paid" value={money(totals.paid_cents)} note={`And ${money(totals.granted_cents)} granted`} />
      <Stat label="Spent" value={money(totals.spent_cents)} />
      <Stat
        label="Refunded"
        value={money(totals.refunded_cents)}
        note={`And ${money(totals.disputed_cents)} disputed`}
      />
      <Stat
        label="Still owed as credit"
        value={money(totals.unspent_cents)}
        note={`And ${money(totals.overdrawn_cents)} owed to you in negative balances`}
      />
    </div>
  );
}

async function builderCreditPage(c: PageContext, state: FormState = new FormState()): Promise<Response> {
  const { runtime } = c.env;
  const email = emailIn(c);
  const [builder, totals, page] = await Promise.all([
    findBuilder(runtime, email),
    creditTotals(runtime, email),
    listEntries(runtime.db, { ...listQuery(c), email }),
  ]);
  const [how, other] = builder.billing === "prepaid" ? ["pays first", "invoice"] : ["is invoiced", "prepaid"];
  return consolePage(
    c,
    { title: `Credit of ${builder.name}`, status: state.status },
    <>
      <PageHeading
        title={`Credit of ${builder.name}`}
        description={`${email} ${how}. The balance is ${formatCents(builder.balance_cents, builder.currency)}.`}
        actions={
          <PostButton action={`${creditPath(email)}/billing`} fields={{ billing: other }} class="">
            {`Switch to ${other}`}
          </PostButton>
        }
      />
      <Totals totals={totals} />
      <div class="split">
        <Card title="Statement">
          <Table label="Statement" columns={CREDIT_COLUMNS} rows={page.items} empty={{ title: "No credit yet" }} />
          <Pager url={c.req.url} next={page.next_cursor} />
        </Card>
        <Card title="Grant or correct credit">
          <form class="stack" method="post" action={creditPath(email)}>
            {/* Sending the form twice grants once. */}
            <input type="hidden" name="idempotency_key" value={randomHex(10)} />
            <Field
              label={`Amount (${builder.currency.toUpperCase()})`}
              hint="A minus takes credit away."
              required
              {...state.field("amount")}
            />
            <Field
              label="Reason"
              hint="The builder sees it in their statement."
              maxlength={500}
              required
              {...state.field("reason")}
            />
            <button type="submit" class="button primary">
              Add entry
            </button>
          </form>
        </Card>
      </div>
    </>,
  );
}

export const creditPages = new Hono<AppEnv>()
  .get("/", async (c) => {
    const { runtime } = c.env;
    const [totals, page] = await Promise.all([creditTotals(runtime), listEntries(runtime.db, listQuery(c))]);
    const download = (
      <a class="button" href={`${CREDIT}/export${new URL(c.req.url).search}`}>
        Export CSV
      </a>
    );
    return consolePage(
      c,
      { title: "Credit" },
      <>
        <PageHeading title="Credit" description="What prepaid builders have paid and spent." actions={download} />
        <Totals totals={totals} />
        <SearchableList
          url={c.req.url}
          label="Credit entries"
          searchLabel="Search by builder, kind, reason or id"
          page={page}
          columns={CREDIT_COLUMNS.toSpliced(1, 0, {
            label: "Builder",
            cell: ({ email }) => <BuilderLink email={email} />,
          })}
          empty={NO_ENTRIES}
        />
      </>,
    );
  })
  .get("/export", (c) => exportEntries(c.env.runtime.db, { search: listQuery(c).search }))
  .get("/builders/:email", (c) => builderCreditPage(c))
  .post("/builders/:email", async (c) => {
    const { runtime } = c.env;
    const { CURRENCY } = runtime.settings;
    const amount = amountField(CURRENCY, { signed: true }).pipe(grantRequest.shape.amount_cents);
    const form = await parseForm(c.req.raw, grantRequest.omit({ amount_cents: true }).extend({ amount }));
    if (form instanceof FormState) return builderCreditPage(c, form);
    const by = { actor: CONSOLE_ACTOR, origin: runtime.publicUrl(c.req.raw) };
    const { balance_cents } = await grantCredit(runtime, by, emailIn(c), { ...form, amount_cents: form.amount });
    return finishAction(c, creditPath(emailIn(c)), `The balance is now ${formatCents(balance_cents, CURRENCY)}.`);
  })
  .post("/builders/:email/billing", async (c) => {
    const changes = validated(await readForm(c.req.raw), z.object({ billing: z.enum(["invoice", "prepaid"]) }));
    await updateBuilder(c.env.runtime, CONSOLE_ACTOR, emailIn(c), changes);
    return finishAction(c, creditPath(emailIn(c)), `Billing is now ${changes.billing}.`);
  });
