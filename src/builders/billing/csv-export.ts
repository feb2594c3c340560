import { stringify } from "csv-stringify/sync";
import { type ChargeFilter, type ChargeView, listCharges } from "./ledger.ts";

const ROWS_PER_QUERY = 1000;
const COLUMNS: (keyof ChargeView)[] = [
  "id",
  "created_at",
  "month",
  "email",
  "key_id",
  "tool",
  "amount_cents",
  "status",
  "subject_id",
  "subject_name",
  "details",
  "voided_at",
  "void_reason",
];

const encoder = new TextEncoder();

function toCsv(charges: ChargeView[], isFirst: boolean): Uint8Array {
  // Without the byte-order mark Excel misreads accents, and without the escaping it runs a name that starts with "=".
  // A text with ";" or a tab is quoted too, so that a spreadsheet that splits on them starts no cell inside it.
  const options = {
    columns: COLUMNS,
    header: isFirst,
    bom: isFirst,
    escape_formulas: true,
    record_delimiter: "windows",
  } as const;
  return encoder.encode(stringify(charges, { ...options, quoted_match: /[;\t\r\n]|^'/ }));
}

/** Every matching charge that is neither held nor in doubt, streamed a page at a time. */
export async function exportCharges(db: D1Database, filter: ChargeFilter): Promise<Response> {
  const query = { ...filter, settledOnly: true, limit: ROWS_PER_QUERY };
  // Read before answering, so that a database fault is a 503 and not an empty file.
  let page = await listCharges(db, query);
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(toCsv(page.items, true)),
    async pull(controller) {
      if (!page.next_cursor) return controller.close();
      page = await listCharges(db, { ...query, cursor: Number(page.next_cursor) });
      controller.enqueue(toCsv(page.items, false));
    },
  });
  return new Response(body, {
    headers: { "Content-Type": "text/csv; charset=utf-8", "Content-Disposition": 'attachment; filename="charges.csv"' },
  });
}
