import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { strToU8, zipSync } from "fflate";
import { afterAll, beforeAll } from "vitest";
import { AdminClient } from "../../../src/cli/admin-client.ts";
import { importFile } from "../../../src/marketplace/importer/run.ts";

const SECTORS = [
  { id: "/food/restaurant", label: "Restaurant", vocabulary: { terms: ["restaurant"], categories: ["restaurant"] } },
  { id: "/retail/auto", label: "Auto Dealership", vocabulary: { terms: ["car dealer"] } },
  {
    id: "/health/physiotherapy",
    label: "Physiotherapy",
    vocabulary: { terms: ["physiotherapy"], name_terms: ["physiotherapy"], broad_categories: ["health care"] },
  },
];

/**
 * An admin API that records what it is sent, and a way to import a file's content into it. As Cloudflare would, it stops
 * a request of more than `cpuLimitRows` rows, and refuses writes past `quotaRows`.
 */
export function useImporter(sectors = SECTORS) {
  const gateway = { requests: [], refuseAfter: Infinity, stopped: [], cpuLimitRows: Infinity, quotaRows: Infinity };
  const folder = mkdtempSync(join(tmpdir(), "edgewicket-import-"));
  const server = createServer(async (request, response) => {
    if (request.method === "GET") return response.end(JSON.stringify({ sectors }));
    const body = await text(request);
    if (gateway.requests.length >= gateway.refuseAfter) return response.writeHead(403).end('{"error":"Refused."}');
    const sent = JSON.parse(body);
    if (sent.rows.length > gateway.cpuLimitRows) {
      gateway.stopped.push(sent.rows.length);
      return response.writeHead(503, { "Content-Type": "text/plain" }).end("error code: 1102");
    }
    const stored = gateway.requests.flatMap((earlier) => earlier.rows).length;
    if (!sent.dry_run && stored + sent.rows.length > gateway.quotaRows) {
      gateway.stopped.push(sent.rows.length);
      const refusal = { error: "The day's D1 writes are used up until 00:00 UTC.", quota: "D1 rows written" };
      return response.writeHead(503).end(JSON.stringify(refusal));
    }
    gateway.requests.push({ ...sent, bytes: Buffer.byteLength(body) });
    const results = sent.rows.map((row) => ({ outcome: "created", sector_id: row.sector_id ?? "/retail/auto" }));
    response.end(JSON.stringify({ results, ids: results.map((_, at) => `id_${stored + at}`) }));
  });
  beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
  afterAll(() => {
    server.close();
    rmSync(folder, { recursive: true });
  });

  async function importPath(kind, path, options = {}) {
    gateway.requests = [];
    gateway.stopped = [];
    const admin = new AdminClient(new URL(`http://127.0.0.1:${server.address().port}`), "secret");
    const report = await importFile(admin, kind, path, options);
    return { report, rows: gateway.requests.flatMap((request) => request.rows) };
  }
  const importer = (kind) => (content, options) => {
    writeFileSync(join(folder, "file"), content);
    return importPath(kind, join(folder, "file"), options);
  };
  return { gateway, folder, importPath, businesses: importer("businesses"), deals: importer("deals") };
}

export const csv = (rows, separator = ",", end = "\n") =>
  rows
    .map((row) =>
      row.map((cell) => (/[",;|\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(separator),
    )
    .join(end) + end;

/** `sheets` maps names to rows. A cell is a text, a number, or [number, format code]. */
export function xlsx(sheets, { date1904 = false } = {}) {
  const strings = [];
  const formats = ["General"];
  const escaped = (value) => value.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  const cell = (value, at) => {
    if (value === "") return "";
    if (typeof value === "string") return `<c r="${at}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    const [number, format] = [value].flat();
    return `<c r="${at}" s="${format ? formats.push(format) - 1 : 0}"><v>${number}</v></c>`;
  };
  const row = (cells, index) =>
    `<row r="${index + 1}">${cells.map((value, at) => cell(value, String.fromCharCode(65 + at) + (index + 1))).join("")}</row>`;
  const each = (items, write) => items.map(write).join("");
  const names = Object.keys(sheets);
  const related = (id, type, target) => `<Relationship Id="${id}" Type="relationships/${type}" Target="${target}"/>`;
  const parts = Object.fromEntries(
    names.map((name, at) => [
      `xl/s${at}.xml`,
      `<worksheet><sheetData>${each(sheets[name], row)}</sheetData></worksheet>`,
    ]),
  );
  parts["xl/workbook.xml"] =
    `<workbook xmlns:r="r"><workbookPr date1904="${Number(date1904)}"/><sheets>${each(names, (name, at) => `<sheet name="${name}" r:id="s${at}"/>`)}</sheets></workbook>`;
  parts["xl/_rels/workbook.xml.rels"] =
    `<Relationships>${each(names, (_, at) => related(`s${at}`, "worksheet", `s${at}.xml`))}${related("t", "sharedStrings", "/xl/strings.xml")}${related("y", "styles", "styles.xml")}</Relationships>`;
  parts["xl/strings.xml"] = `<sst>${each(strings, (value) => `<si><t>${escaped(value)}</t></si>`)}</sst>`;
  parts["xl/styles.xml"] =
    `<styleSheet><numFmts>${each(formats, (code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${code}"/>`)}</numFmts><cellXfs>${each(formats, (_, at) => `<xf numFmtId="${164 + at}"/>`)}</cellXfs></styleSheet>`;
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
