/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { Hono } from "hono";
import * as z from "zod";
import { exportCharges } from "../../../builders/billing/csv-export.ts";
import { assertCurrency } from "../../../builders/billing/currency.ts";
import {
  type ChargeFilter,
  type ChargeView,
  chargeFilter,
  findCharge,
  listCharges,
  monthlyTotals,
  totalCharges,
  voidCharge,
} from "../../../builders/billing/ledger.ts";
import { confirmCharge, DOUBT_DAYS } from "../../../builders/billing/settle.ts";
import { readQuery, validated } from "../../../platform/body.ts";
import { formatCents } from "../../../platform/money.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { asText, Status, TwoLines } from "../../../ui/kit/cells.tsx";
import { Card, Facts, PageHeading, Time } from "../../../ui/kit/components.tsx";
import { Field, PostButton } from "../../../ui/kit/forms.tsx";
import { readForm } from "../../../ui/kit/guards.ts";
import type { Html, PageContext } from "../../../ui/kit/html.ts";
import type { Column } from "../../../ui/kit/table.tsx";
import { BuilderLink } from "./builder-link.tsx";
import { SearchableList } from "./list.tsx";
import { CONSOLE_ACTOR, consolePage, finishAction, listQuery } from "./shell.tsx";

const LEDGER = "/admin/ledger";
const MAX_REASON_LENGTH = 500;

const voiding = z.object({ reason: z.string().trim().max(MAX_REASON_LENGTH).optional() });

function filterOf(c: PageContext): ChargeFilter {
  return { ...readQuery(c.req.raw, chargeFilter), search: listQuery(c).search };
}

function voidQuestion({ amount_cents, currency, email }: ChargeView): string {
  return `Void this charge of ${formatCents(amount_cents, currency)} to ${email}? This cannot be undone.`;
}

const STATUSES = { "": "Any status", charged: "Charged", in_doubt: "In doubt", held: "Held", voided: "Voided" };

const isVoidable = ({ status }: ChargeView): boolean => status === "charged" || status === "in_doubt";

function ConfirmButton({ charge: { id, amount_cents, currency, email } }: { charge: ChargeView }): Html {
  const question = `Did this call take effect? ${email} is then charged ${formatCents(amount_cents, currency)}.`;
  return (
    <PostButton action={`${LEDGER}/${id}/confirm`} class="small" confirm={question}>
      Confirm charge
    </PostButton>
  );
}

const COLUMNS: Column<ChargeView>[] = [
  {
    label: "Charge",
    cell: ({ id, tool, subject_name }) => (
      <TwoLines first={<a href={`${LEDGER}/${id}`}>{subject_name ?? tool}</a>} second={subject_name && tool} />
    ),
  },
  { label: "Builder", cell: ({ email }) => <BuilderLink email={email} /> },
  { label: "Time (UTC)", cell: ({ created_at }) => <Time at={created_at} /> },
  { label: "Status", cell: ({ status }) => <Status status={status} /> },
  { label: "Amount", kind: "number", cell: ({ amount_cents, currency }) => formatCents(amount_cents, currency) },
  {
    label: "Actions",
    kind: "actions",
    cell: (charge) => (
      <>
        {charge.status === "in_doubt" && <ConfirmButton charge={charge} />}
        {isVoidable(charge) && (
          <PostButton action={`${LEDGER}/${charge.id}/void`} class="small danger" confirm={voidQuestion(charge)}>
            Void
          </PostButton>
        )}
      </>
    ),
  },
];

function ChargeDetails({ charge }: { charge: ChargeView }): Html {
  const { id, status, details } = charge;
  const facts = {
    Status: <Status status={status} />,
    Builder: <BuilderLink email={charge.email} />,
    "Time (UTC)": <Time at={charge.created_at} />,
    "Paid by": charge.billing === "prepaid" && "Credit",
    Tool: charge.tool,
    For: charge.subject_name,
    Key: <code>{charge.key_id}</code>,
    "Free repeats": charge.repeats,
    Voided: charge.voided_at && <Time at={charge.voided_at} />,
    Reason: charge.void_reason,
  };
  return (
    <div class="split">
      <Card title="Details">
        <Facts facts={facts} />
      </Card>
      <div class="stack loose">
        {Object.keys(details).length > 0 && (
          <Card title="Recorded with the call">
            <Facts facts={asText(details)} />
          </Card>
        )}
        {status === "in_doubt" && (
          <Card
            title="In doubt"
            description={`Nobody knows whether this call took effect. Check with the service that it called, then confirm or void it. After ${DOUBT_DAYS} days it is voided.`}
          >
            <ConfirmButton charge={charge} />
          </Card>
        )}
        {isVoidable(charge) && (
          <Card title="Void this charge" description="It stays in the ledger, and no longer counts against the budget.">
            <form class="stack" method="post" action={`${LEDGER}/${id}/void`} data-confirm={voidQuestion(charge)}>
              <Field label="Reason" name="reason" maxlength={MAX_REASON_LENGTH} hint="Optional." />
              <button type="submit" class="button danger">
                Void charge
              </button>
            </form>
          </Card>
        )}
      </div>
    </div>
  );
}

export const ledgerPages = new Hono<AppEnv>()
  .use((c, next) => assertCurrency(c.env.runtime).then(next))
  .get("/", async (c) => {
    const { db } = c.env.runtime;
    const filter = filterOf(c);
    const isNarrowed = Object.values(filter).some(Boolean);
    const [page, months, narrowed] = await Promise.all([
      listCharges(db, { ...listQuery(c), ...filter }),
      monthlyTotals(db),
      isNarrowed ? totalCharges(db, "month", filter) : undefined,
    ]);
    const total = formatCents(
      (narrowed ?? months).reduce((sum, { amount_cents }) => sum + amount_cents, 0),
      c.env.runtime.settings.CURRENCY,
    );
    const options = Object.fromEntries([["", "All months"], ...months.map(({ month }) => [month, month])]);
    return consolePage(
      c,
      { title: "Ledger" },
      <>
        <PageHeading
          title="Ledger"
          description={`${total} ${isNarrowed ? "in the charges that match" : "in all"}, not counting those voided, held or in doubt.`}
          actions={
            <a class="button" href={`${LEDGER}/export${new URL(c.req.url).search}`}>
              Export CSV
            </a>
          }
        />
        <SearchableList
          url={c.req.url}
          label="Charges"
          searchLabel="Search by builder, business, tool or id"
          menus={{ month: { label: "Month", options }, status: { label: "Status", options: STATUSES } }}
          page={page}
          columns={COLUMNS}
          empty={{ title: "No charges yet", hint: "Each call to a paid tool is recorded here." }}
        />
      </>,
    );
  })
  .get("/export", (c) => exportCharges(c.env.runtime.db, filterOf(c)))
  .get("/:id", async (c) => {
    const charge = await findCharge(c.env.runtime.db, c.req.param("id"));
    const title = `Charge of ${formatCents(charge.amount_cents, charge.currency)}`;
    return consolePage(
      c,
      { title },
      <>
        <PageHeading title={title} description={charge.id} />
        <ChargeDetails charge={charge} />
      </>,
    );
  })
  .post("/:id/confirm", async (c) => {
    const { amount_cents, currency, email } = await confirmCharge(c.env.runtime, CONSOLE_ACTOR, c.req.param("id"));
    return finishAction(c, LEDGER, `${email} is charged ${formatCents(amount_cents, currency)}.`);
  })
  .post("/:id/void", async (c) => {
    const { reason } = validated(await readForm(c.req.raw), voiding);
    const { amount_cents, currency, email } = await voidCharge(
      c.env.runtime.db,
      CONSOLE_ACTOR,
      c.req.param("id"),
      reason,
    );
    return finishAction(c, LEDGER, `The charge of ${formatCents(amount_cents, currency)} to ${email} is void.`);
  });
