/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { CreditEntry } from "../../../builders/credit/ledger.ts";
import { formatCents } from "../../../platform/money.ts";
import { TwoLines } from "../../../ui/kit/cells.tsx";
import { Time } from "../../../ui/kit/components.tsx";
import type { Column } from "../../../ui/kit/table.tsx";

/** A statement's columns, for the builder and the operator alike. */
export const CREDIT_COLUMNS: Column<CreditEntry>[] = [
  {
    label: "Entry",
    cell: ({ kind, description, reference }) => (
      <TwoLines first={<strong>{description}</strong>} second={reference ? <code>{reference}</code> : kind} />
    ),
  },
  { label: "Time (UTC)", cell: ({ created_at }) => <Time at={created_at} /> },
  {
    label: "Amount",
    kind: "number",
    cell: ({ amount_cents, currency }) => (amount_cents > 0 ? "+" : "") + formatCents(amount_cents, currency),
  },
];
