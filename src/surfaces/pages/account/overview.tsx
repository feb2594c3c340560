/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { listCharges } from "../../../builders/billing/ledger.ts";
import { type BuilderView, findBuilder } from "../../../builders/keys/builders.ts";
import { totalUsage, type UsageTotal } from "../../../builders/metering/usage-store.ts";
import { listGrants } from "../../../builders/tokens/grants.ts";
import { formatCents } from "../../../platform/money.ts";
import { dayOf, monthOf, startOfNextMonth } from "../../../platform/time.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import { Card, PageHeading, Stat } from "../../../ui/kit/components.tsx";
import { formatCount } from "../../../ui/kit/format.ts";
import type { Html, PageContext } from "../../../ui/kit/html.ts";
import { type Column, Table } from "../../../ui/kit/table.tsx";
import { ActivityCharts } from "../activity/activity-charts.tsx";
import { dailyActivity } from "../activity/daily-activity.ts";
import { ChargesTable } from "./charges.tsx";
import { ConnectionsCard } from "./connections.tsx";
import { credentialsSection } from "./credentials.tsx";
import { checkoutTargets, creditSection } from "./credit.tsx";
import { Flash } from "./flash.tsx";
import { KeysCard, keysOf } from "./keys.tsx";
import type { Session } from "./session.ts";
import { accountPage } from "./shell.tsx";
import { toolSearchCard } from "./tool-search.tsx";

const CHART_DAYS = 30;
const RECENT_CHARGES = 5;
const MAX_TOOLS = 1000;

const USAGE_COLUMNS: Column<UsageTotal>[] = [
  { label: "Tool", cell: ({ key }) => <span class="mono">{key}</span> },
  { label: "Calls", kind: "number", cell: ({ calls }) => formatCount(calls) },
  { label: "Errors", kind: "number", cell: ({ errors }) => formatCount(errors) },
];

function Allowances({ builder, calls }: { builder: BuilderView; calls: number }): Html {
  const { spent_cents: spent, monthly_budget_cents: budget, monthly_calls: quota } = builder;
  return (
    <div class="stats">
      <Stat
        label="Spent this month"
        value={formatCents(spent, builder.currency)}
        share={{ used: spent, of: budget }}
        note={`Of a budget of ${formatCents(budget, builder.currency)}`}
      />
      <Stat
        label="Budget left"
        value={formatCents(Math.max(0, budget - spent), builder.currency)}
        note={`Starts afresh on ${dayOf(startOfNextMonth())}`}
      />
      <Stat
        label="Calls this month"
        value={formatCount(calls)}
        share={quota === null ? undefined : { used: calls, of: quota }}
        note={quota === null ? "No monthly quota" : `Of a quota of ${formatCount(quota)}`}
      />
    </div>
  );
}

export async function overviewPage(c: PageContext, session: Session, catalog: Catalog): Promise<Response> {
  const { runtime } = c.env;
  const { email, builderId } = session;
  // First, as it brings the builder's usage and keys' last use up to the second.
  const activity = await dailyActivity(runtime, { days: CHART_DAYS, email });
  const [builder, keys, grants, charges, usage, credit] = await Promise.all([
    findBuilder(runtime, email),
    keysOf(runtime, session),
    listGrants(runtime, builderId),
    listCharges(runtime.db, { email, limit: RECENT_CHARGES }),
    totalUsage(runtime.db, "tool", { email, from: `${monthOf()}-01` }, MAX_TOOLS),
    creditSection(runtime, session),
  ]);
  const credentials = await credentialsSection(runtime, catalog, session, keys);
  const allCharges = charges.next_cursor && (
    <a class="button small" href="/account/charges">
      All charges
    </a>
  );
  const noCalls = { title: "No calls this month", hint: <a href="/playground">Make one in the playground</a> };
  return accountPage(
    c,
    { title: "Your account", formTargets: credit && checkoutTargets(runtime) },
    <>
      <Flash c={c} />
      <PageHeading title="Your account" description={`${builder.name} · ${email}`} />
      <Allowances builder={builder} calls={usage.reduce((sum, { calls }) => sum + calls, 0)} />
      {credit}
      {activity.some((day) => day.calls > 0 || day.charged_cents > 0) && (
        <ActivityCharts activity={activity} currency={runtime.settings.CURRENCY} />
      )}
      {credentials}
      <KeysCard session={session} keys={keys} />
      {await toolSearchCard(c, catalog, keys)}
      {runtime.settings.OAUTH && <ConnectionsCard session={session} keys={keys} grants={grants} />}
      <Card title="Recent charges" actions={allCharges}>
        <ChargesTable session={session} catalog={catalog} charges={charges.items} />
      </Card>
      <Card title="Usage this month">
        <Table label="Usage" columns={USAGE_COLUMNS} rows={usage} empty={noCalls} />
      </Card>
    </>,
  );
}
