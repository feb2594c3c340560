/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { Hono } from "hono";
import * as z from "zod";
import { ledgerCurrency } from "../../../builders/keys/ledger-currency.ts";
import { totalUsage, type UsageTotal } from "../../../builders/metering/usage-store.ts";
import { readQuery } from "../../../platform/body.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { Card, PageHeading, Tabs } from "../../../ui/kit/components.tsx";
import { formatCount } from "../../../ui/kit/format.ts";
import { type Column, Table } from "../../../ui/kit/table.tsx";
import { ActivityCharts } from "../activity/activity-charts.tsx";
import { dailyActivity } from "../activity/daily-activity.ts";
import { BuilderLink } from "./builder-link.tsx";
import { consolePage } from "./shell.tsx";

const PERIODS = ["7", "30", "90"] as const;
const BUSIEST_SHOWN = 8;
const NO_CALLS = { title: "No calls in this period", hint: "They appear here once a builder connects." };

const overviewQuery = z.object({ days: z.enum(PERIODS).default("30").transform(Number) });

const COUNTS: Column<UsageTotal>[] = [
  { label: "Calls", kind: "number", cell: ({ calls }) => formatCount(calls) },
  { label: "Errors", kind: "number", cell: ({ errors }) => formatCount(errors) },
];

export const overviewPage = new Hono<AppEnv>().get("/", async (c) => {
  const { runtime } = c.env;
  const { days } = readQuery(c.req.raw, overviewQuery);
  const activity = await dailyActivity(runtime, { days });
  const period = { from: activity[0]?.day };
  const [tools, builders, currency] = await Promise.all([
    totalUsage(runtime.db, "tool", period, BUSIEST_SHOWN),
    totalUsage(runtime.db, "builder", period, BUSIEST_SHOWN),
    ledgerCurrency(runtime),
  ]);
  const periods = PERIODS.map((length) => ({ label: `${length} days`, href: `/admin?days=${length}` }));
  return consolePage(
    c,
    { title: "Overview" },
    <>
      <PageHeading
        title="Overview"
        description="All builders together. Days are in UTC."
        actions={<Tabs label="Period" links={periods} current={`/admin?days=${days}`} />}
      />
      <ActivityCharts activity={activity} currency={currency} />
      <div class="split">
        <Card title="Busiest tools">
          <Table
            label="Busiest tools"
            rows={tools}
            columns={[{ label: "Tool", cell: ({ key }) => <strong class="mono">{key}</strong> }, ...COUNTS]}
            empty={NO_CALLS}
          />
        </Card>
        <Card title="Busiest builders">
          <Table
            label="Busiest builders"
            rows={builders}
            columns={[{ label: "Builder", cell: ({ key }) => <BuilderLink email={key} /> }, ...COUNTS]}
            empty={NO_CALLS}
          />
        </Card>
      </div>
    </>,
  );
});
