/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono } from "hono";
import { listAudit } from "../../../platform/audit/audit-log.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { asText } from "../../../ui/kit/cells.tsx";
import { PageHeading, Time } from "../../../ui/kit/components.tsx";
import { SearchableList } from "./list.tsx";
import { consolePage, listQuery } from "./shell.tsx";

export const auditPages = new Hono<AppEnv>().get("/", async (c) =>
  consolePage(
    c,
    { title: "Audit log" },
    <>
      <PageHeading title="Audit log" description="Who changed what, newest first. Times are in UTC." />
      <SearchableList
        url={c.req.url}
        label="Audit log"
        searchLabel="Search by action, actor or subject"
        page={await listAudit(c.env.runtime.db, listQuery(c))}
        empty={{ title: "Nothing has happened yet" }}
        columns={[
          { label: "Action", kind: "nowrap", cell: ({ action }) => <strong>{action}</strong> },
          { label: "Time", cell: ({ created_at }) => <Time at={created_at} /> },
          { label: "By", cell: ({ actor }) => actor },
          { label: "Subject", cell: ({ subject }) => <span class="mono">{subject}</span> },
          {
            label: "Details",
            cell: ({ details }) =>
              Object.entries(asText(details))
                .filter(([, text]) => text !== "{}")
                .map(([name, text]) => <div class="muted small">{`${name}: ${text}`}</div>),
          },
        ]}
      />
    </>,
  ),
);
