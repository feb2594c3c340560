// Tells the operator of calls that were charged or left in doubt, in at most one message an hour.
import { noteStatement, usesTelegram } from "../../messaging/outbox.ts";
import { sendSoon } from "../../messaging/sender.ts";
import { escaped, inline, lines } from "../../messaging/telegram-text.ts";
import { clip } from "../../messaging/text.ts";
import { formatCents } from "../../platform/money.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Settings } from "../../platform/settings.ts";
import { type Sql, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { countOf } from "../../ui/kit/format.ts";

const LINES_SHOWN = 10;
const ROWS_PER_DIGEST = 1000;

export interface DigestRow {
  builder_id: string;
  email: string;
  tool: string;
  status: "charged" | "in_doubt";
  charges: number;
  cents: number;
}

const digestId = (): string => `msg_digest_${isoTime().slice(0, 13)}`;
const isDue = (id: string): Sql => sql`NOT EXISTS (SELECT 1 FROM outbox WHERE id = ${id})`;

/** Selects what is to be told now, largest first. Without Telegram it forgets it instead. */
export function pendingDigestQuery(settings: Settings): Sql {
  if (!usesTelegram(settings)) return sql`DELETE FROM charge_digest`;
  return sql`SELECT d.*, b.email FROM charge_digest d JOIN builders b ON b.id = d.builder_id
    WHERE ${isDue(digestId())} ORDER BY d.cents DESC LIMIT ${ROWS_PER_DIGEST}`;
}

export async function queueDigest(runtime: Runtime, rows: readonly DigestRow[]): Promise<void> {
  if (rows.length === 0) return;
  const id = digestId();
  const { CURRENCY } = runtime.settings;
  const [charged, doubtful] = [totalOf(rows, "charged", CURRENCY), totalOf(rows, "in_doubt", CURRENCY)];
  const summary = [charged && `${charged} charged`, doubtful && `${doubtful} in doubt`].filter(Boolean).join("; ");
  const text = lines(
    `<b>${summary}</b>`,
    ...rows.slice(0, LINES_SHOWN).map((row) => describe(row, CURRENCY)),
    rows.length > LINES_SHOWN && `The ledger has ${countOf(rows.length - LINES_SHOWN, "more line")}.`,
    doubtful && "To settle those in doubt: <code>edgewicket charges --status in_doubt</code>",
  );
  const counted = rows.map(({ builder_id, tool, status, charges, cents }) => [
    builder_id,
    tool,
    status,
    charges,
    cents,
  ]);
  await transact(runtime.db, [
    // Subtracted, as more may have come since they were read.
    sql`UPDATE charge_digest SET charges = charges - (t.value ->> 3), cents = cents - (t.value ->> 4)
      FROM json_each(${JSON.stringify(counted)}) t
      WHERE builder_id = t.value ->> 0 AND tool = t.value ->> 1 AND status = t.value ->> 2 AND ${isDue(id)}`,
    sql`DELETE FROM charge_digest WHERE charges <= 0`,
    noteStatement({ id, kind: "charge_digest", summary, routine: true }, text),
  ]);
  sendSoon(runtime, "telegram", [id]);
}

function totalOf(rows: readonly DigestRow[], status: DigestRow["status"], currency: string): string | undefined {
  const sum = (field: "charges" | "cents"): number =>
    rows.reduce((total, row) => total + (row.status === status ? row[field] : 0), 0);
  return sum("charges") > 0
    ? `${formatCents(sum("cents"), currency)} for ${countOf(sum("charges"), "call")}`
    : undefined;
}

function describe({ email, tool, status, charges, cents }: DigestRow, currency: string): string {
  const doubt = status === "in_doubt" ? ", in doubt" : "";
  return `${inline(clip(email, 100))} ${escaped(tool)} × ${charges}: ${formatCents(cents, currency)}${doubt}`;
}
