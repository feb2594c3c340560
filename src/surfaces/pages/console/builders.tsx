/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { Hono } from "hono";
import * as z from "zod";
import { type BuilderView, findBuilder, listBuilders, updateBuilder } from "../../../builders/keys/builders.ts";
import { listKeys } from "../../../builders/keys/lifecycle.ts";
import { validated } from "../../../platform/body.ts";
import { builderAddress } from "../../../platform/email-address.ts";
import { formatCents, plainAmount } from "../../../platform/money.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { monthOf } from "../../../platform/time.ts";
import { Status, TwoLines } from "../../../ui/kit/cells.tsx";
import { Card, Notice, PageHeading, Stat, Time } from "../../../ui/kit/components.tsx";
import { amountField, FormState, parseForm, wholeNumberField } from "../../../ui/kit/form-state.ts";
import { formatCount } from "../../../ui/kit/format.ts";
import { Field, PostButton } from "../../../ui/kit/forms.tsx";
import type { Html, PageContext } from "../../../ui/kit/html.ts";
import { type Column, Pager } from "../../../ui/kit/table.tsx";
import { ActivityCharts } from "../activity/activity-charts.tsx";
import { dailyActivity } from "../activity/daily-activity.ts";
import { builderPath } from "./builder-link.tsx";
import { creditPath } from "./credit.tsx";
import { finishKeyChange, KeysTable, NEW_KEY_PATH } from "./keys.tsx";
import { SearchableList } from "./list.tsx";
import { CONSOLE_ACTOR, consolePage, listQuery } from "./shell.tsx";

/** Enough to cover the whole of any month. */
const CHART_DAYS = 31;

const emailIn = (c: PageContext): string => validated(c.req.param("email"), builderAddress);

const COLUMNS: Column<BuilderView>[] = [
  {
    label: "Builder",
    cell: ({ name, email }) => <TwoLines first={<a href={builderPath(email)}>{name}</a>} second={email} />,
  },
  { label: "Status", cell: ({ suspended }) => <Status status={suspended ? "suspended" : "active"} /> },
  { label: "Joined (UTC)", cell: ({ created_at }) => <Time at={created_at} /> },
  {
    label: "Call quota",
    kind: "number",
    cell: ({ monthly_calls: calls }) => (calls === null ? "None" : formatCount(calls)),
  },
  {
    label: "Budget",
    kind: "number",
    cell: ({ monthly_budget_cents, currency }) => formatCents(monthly_budget_cents, currency),
  },
  { label: "This month", kind: "number", cell: ({ spent_cents, currency }) => formatCents(spent_cents, currency) },
];

function Limits({
  path,
  form,
  defaultCents,
  currency,
}: {
  path: string;
  form: FormState;
  defaultCents: number;
  currency: string;
}): Html {
  return (
    <Card title="Monthly limits" description="They cover all of this builder's keys, and start afresh each month.">
      <form class="stack" method="post" action={path}>
        <div class="fields">
          <Field
            label={`Budget (${currency.toUpperCase()})`}
            {...form.field("budget")}
            inputmode="decimal"
            hint={`Leave it blank for the default, ${formatCents(defaultCents, currency)}.`}
          />
          <Field label="Calls" {...form.field("calls")} inputmode="numeric" hint="Leave it blank for no quota." />
        </div>
        <button type="submit" class="button primary">
          Save limits
        </button>
      </form>
    </Card>
  );
}

function BuilderHeading({ builder: { name, email, suspended } }: { builder: BuilderView }): Html {
  const path = builderPath(email);
  const actions = (
    <>
      <a class="button" href={`/admin/ledger?${new URLSearchParams({ q: email })}`}>
        Charges
      </a>
      <a class="button" href={creditPath(email)}>
        Billing and credit
      </a>
      {suspended ? (
        <PostButton action={`${path}/resume`} class="primary">
          Resume
        </PostButton>
      ) : (
        <PostButton action={`${path}/suspend`} class="danger" confirm={`Suspend ${email}? Their keys stop working.`}>
          Suspend
        </PostButton>
      )}
    </>
  );
  return <PageHeading title={name} description={email} actions={actions} />;
}

async function builderPage(c: PageContext, refused?: FormState): Promise<Response> {
  const { runtime } = c.env;
  const email = emailIn(c);
  const [builder, keys, activity] = await Promise.all([
    findBuilder(runtime, email),
    listKeys(runtime, { ...listQuery(c), email }),
    dailyActivity(runtime, { days: CHART_DAYS, email }),
  ]);
  const { name, spent_cents: spent, monthly_budget_cents: budget, monthly_calls: quota } = builder;
  const defaultCents = runtime.settings.MONTHLY_BUDGET_CENTS;
  const calls = activity.filter(({ day }) => day.startsWith(monthOf())).reduce((sum, day) => sum + day.calls, 0);
  const form =
    refused ??
    new FormState({
      budget: budget === defaultCents ? "" : plainAmount(budget, builder.currency),
      calls: quota?.toString(),
    });
  return consolePage(
    c,
    { title: name, status: form.status },
    <>
      <BuilderHeading builder={builder} />
      {refused && <Notice tone="danger">The limits were not saved. Correct the marked field below.</Notice>}
      {builder.suspended && <Notice tone="warning">This builder is suspended, so none of their keys works.</Notice>}
      <div class="stats">
        <Stat
          label="Spent this month"
          value={formatCents(spent, builder.currency)}
          share={{ used: spent, of: budget }}
          note={`of ${formatCents(budget, builder.currency)}`}
        />
        <Stat
          label="Calls this month"
          value={formatCount(calls)}
          share={quota === null ? undefined : { used: calls, of: quota }}
          note={quota === null ? "No quota" : `of ${formatCount(quota)}`}
        />
      </div>
      <Card
        title="Keys"
        actions={
          <a class="button small" href={`${NEW_KEY_PATH}?${new URLSearchParams({ email, name })}`}>
            Issue a key
          </a>
        }
      >
        <KeysTable keys={keys.items} />
      </Card>
      <Pager url={c.req.url} next={keys.next_cursor} />
      <Limits currency={builder.currency} path={builderPath(email)} form={form} defaultCents={defaultCents} />
      <ActivityCharts activity={activity} currency={builder.currency} />
    </>,
  );
}

async function setSuspended(c: PageContext, suspended: boolean): Promise<Response> {
  const builder = await updateBuilder(c.env.runtime, CONSOLE_ACTOR, emailIn(c), { suspended });
  return finishKeyChange(c, builder, `${builder.email} is ${suspended ? "suspended" : "resumed"}.`);
}

export const builderPages = new Hono<AppEnv>()
  .get("/", async (c) =>
    consolePage(
      c,
      { title: "Builders" },
      <>
        <PageHeading
          title="Builders"
          description="Everyone who has been given a key."
          actions={
            <a class="button primary" href={NEW_KEY_PATH}>
              Issue a key
            </a>
          }
        />
        <SearchableList
          url={c.req.url}
          label="Builders"
          searchLabel="Search by name, email or key id"
          page={await listBuilders(c.env.runtime, listQuery(c))}
          columns={COLUMNS}
          empty={{ title: "No builders yet", hint: "Approve a request, or issue a key yourself." }}
        />
      </>,
    ),
  )
  .get("/:email", (c) => builderPage(c))
  .post("/:email", async (c) => {
    const limits = await parseForm(
      c.req.raw,
      z.object({
        budget: amountField(c.env.runtime.settings.CURRENCY).optional(),
        calls: wholeNumberField().optional(),
      }),
    );
    if (limits instanceof FormState) return builderPage(c, limits);
    const changes = { monthly_budget_cents: limits.budget ?? null, monthly_calls: limits.calls ?? null };
    const builder = await updateBuilder(c.env.runtime, CONSOLE_ACTOR, emailIn(c), changes);
    return finishKeyChange(c, builder, "The limits are saved.");
  })
  .post("/:email/suspend", (c) => setSuspended(c, true))
  .post("/:email/resume", (c) => setSuspended(c, false))
  // Its released name, which a page that was open during an upgrade still posts to.
  .post("/:email/reinstate", (c) => setSuspended(c, false));
