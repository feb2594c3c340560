import { stringify } from "csv-stringify/sync";
import type { Page, PageQuery } from "./paging.ts";

const ROWS_PER_QUERY = 1000;

const encoder = new TextEncoder();

/** Every row of a paged list as a file for a spreadsheet, streamed a page at a time. */
export async function csvDownload<Row extends object>(
  fileName: string,
  columns: readonly (keyof Row & string)[],
  read: (position: PageQuery) => Promise<Page<Row>>,
): Promise<Response> {
  // Read before answering, so that a database fault is a 503 and not an empty file.
  let page = await read({ limit: ROWS_PER_QUERY });
  const body = new ReadableStream<Uint8Array>({
    start: (controller) => controller.enqueue(toCsv(page.items, columns, true)),
    async pull(controller) {
      if (!page.next_cursor) return controller.close();
      page = await read({ limit: ROWS_PER_QUERY, cursor: Number(page.next_cursor) });
      controller.enqueue(toCsv(page.items, columns, false));
    },
  });
  return new Response(body, {
    headers: { "Content-Type": "text/csv; charset=utf-8", "Content-Disposition": `attachment; filename="${fileName}"` },
  });
}

function toCsv(rows: object[], columns: readonly string[], isFirst: boolean): Uint8Array {
  // Without the byte-order mark Excel misreads accents, and without the escaping it runs a name that starts with "=".
  // A text with ";" or a tab is quoted too, so that a spreadsheet that splits on them starts no cell inside it.
  const options = {
    columns,
    header: isFirst,
    bom: isFirst,
    escape_formulas: true,
    record_delimiter: "windows",
  } as const;
  // A negative number is no formula, and must stay a number to be summed.
  const cast = { number: (value: number) => ({ value: String(value), escape_formulas: false }) };
  return encoder.encode(stringify(rows, { ...options, cast, quoted_match: /[;\t\r\n]|^'/ }));
}
