/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono } from "hono";
import * as z from "zod";
import { type CreditEntry, findBalance, listEntries } from "../../../builders/credit/ledger.ts";
import { loadStripe } from "../../../builders/credit/load-stripe.ts";
import { readQuery } from "../../../platform/body.ts";
import { HttpError } from "../../../platform/errors.ts";
import { formatCents } from "../../../platform/money.ts";
import { pageQuery } from "../../../platform/paging.ts";
import type { AppEnv, Runtime } from "../../../platform/runtime.ts";
import { Card, Notice, PageHeading, Stat } from "../../../ui/kit/components.tsx";
import { messagePage } from "../../../ui/kit/error-page.tsx";
import { amountField, FormState, parseForm } from "../../../ui/kit/form-state.ts";
import { Field } from "../../../ui/kit/forms.tsx";
import { limitByIp } from "../../../ui/kit/guards.ts";
import type { Html, PageContext } from "../../../ui/kit/html.ts";
import { Pager, Table } from "../../../ui/kit/table.tsx";
import { CREDIT_COLUMNS } from "../activity/credit-columns.tsx";
import type { Session } from "./session.ts";
import { accountPage, signedIn } from "./shell.tsx";

const RECENT_ENTRIES = 5;
const ENTRIES_PER_PAGE = 50;
const ACCOUNT = { label: "Go to your account", href: "/account" };

/** A browser follows a form's redirect only to where the page allows. Checkout may be on the operator's own domain. */
export function checkoutTargets({ settings }: Runtime): string[] {
  return settings.STRIPE_SECRET_KEY ? ["https:", new URL(settings.STRIPE_API_URL).origin] : [];
}

function Statement({ entries }: { entries: readonly CreditEntry[] }): Html {
  const empty = { title: "No credit yet", hint: "Each top-up, and each call that it pays for, is listed here." };
  return <Table label="Statement" columns={CREDIT_COLUMNS} rows={entries} empty={empty} />;
}

function TopUpForm({ currency, state = new FormState() }: { currency: string; state?: FormState }): Html {
  return (
    <form class="stack" method="post" action="/account/top-ups">
      <Field
        label={`Amount (${currency.toUpperCase()})`}
        hint="You pay on Stripe's own page."
        inputmode="decimal"
        required
        {...state.field("amount")}
      />
      <button type="submit" class="button primary">
        Top up
      </button>
    </form>
  );
}

/** Nothing for a builder who is invoiced and has never had credit. */
export async function creditSection(runtime: Runtime, { builderId, email }: Session): Promise<Html | undefined> {
  const [{ billing, balance_cents, held_cents, currency }, recent] = await Promise.all([
    findBalance(runtime, builderId),
    listEntries(runtime.db, { email, limit: RECENT_ENTRIES }),
  ]);
  if (billing === "invoice" && recent.items.length === 0) return undefined;
  const whole = recent.next_cursor && (
    <a class="button small" href="/account/statement">
      Whole statement
    </a>
  );
  const held =
    held_cents > 0 && `${formatCents(held_cents, currency)} of it is held for calls that are running or in doubt`;
  const canPay = billing === "prepaid" && runtime.settings.STRIPE_SECRET_KEY;
  return (
    <div class="split">
      <Card title="Statement" actions={whole}>
        <Statement entries={recent.items} />
      </Card>
      <Card title="Credit">
        <Stat label="Balance" value={formatCents(balance_cents, currency)} note={held} />
        {billing === "prepaid" && balance_cents <= 0 && (
          <Notice tone="warning">Paid calls are refused until you have credit.</Notice>
        )}
        {canPay ? (
          <TopUpForm currency={currency} />
        ) : (
          <p class="muted">
            {billing === "prepaid"
              ? "Ask the operator to add credit."
              : "You are invoiced, so calls do not use this credit."}
          </p>
        )}
      </Card>
    </div>
  );
}

async function statementPage(c: PageContext, { email }: Session): Promise<Response> {
  const position = readQuery(c.req.raw, pageQuery.pick({ cursor: true }));
  const { items, next_cursor } = await listEntries(c.env.runtime.db, { ...position, email, limit: ENTRIES_PER_PAGE });
  const back = (
    <a class="button" href="/account">
      Back to your account
    </a>
  );
  return accountPage(
    c,
    { title: "Statement" },
    <>
      <PageHeading title="Statement" description="Your balance is the sum of these entries." actions={back} />
      <Card>
        <Statement entries={items} />
      </Card>
      <Pager url={c.req.url} next={next_cursor} />
    </>,
  );
}

async function startTopUp(c: PageContext, { builderId, email }: Session): Promise<Response> {
  const { runtime } = c.env;
  const { CURRENCY } = runtime.settings;
  const form = await parseForm(c.req.raw, z.object({ amount: amountField(CURRENCY) }));
  if (form instanceof FormState) {
    return accountPage(
      c,
      { title: "Top up", width: "narrow", status: form.status, formTargets: checkoutTargets(runtime) },
      <Card>
        <PageHeading title="Top up" />
        <TopUpForm currency={CURRENCY} state={form} />
      </Card>,
    );
  }
  const { createTopUp } = await loadStripe();
  const { url } = await createTopUp(runtime, runtime.publicUrl(c.req.raw), { id: builderId, email }, form.amount);
  return c.redirect(url, 303);
}

/** Needs no sign-in, as an agent may have handed the payment to someone else. It shows only what the payer knows. */
async function returnPage(c: PageContext): Promise<Response> {
  const { runtime } = c.env;
  await limitByIp(c, "top-up-return");
  const topUp = await (await loadStripe()).checkTopUp(runtime, c.req.param("id") ?? "");
  if (!topUp) throw new HttpError(404, "There is no such top-up.");
  const amount = formatCents(topUp.amount_cents, runtime.settings.CURRENCY);
  const waiting = {
    title: "Waiting for the payment",
    message: `${amount} is added once Stripe confirms it, which for some banks takes days.`,
  };
  const pages = {
    paid: { title: "Payment received", message: `${amount} was added to the balance.` },
    expired: { title: "Not paid", message: "This top-up ended without a payment. Start another from your account." },
    open: waiting,
    processing: waiting,
  };
  return messagePage(c, { ...pages[topUp.status], link: ACCOUNT });
}

export const creditPages = new Hono<AppEnv>()
  .get("/account/statement", signedIn(statementPage))
  .post("/account/top-ups", signedIn(startTopUp))
  .get("/account/top-ups/:id", returnPage);
