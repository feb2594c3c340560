// Calls every operation of each document through a gateway, against a mock on loopback, and judges each request.
// Usage: npm run check:openapi -- [--verbose] DOCUMENT…
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { compileFile } from "../src/cli/openapi/compile.ts";
import { readBundled } from "../src/cli/openapi/read-document.ts";
import type { OperationRecord } from "../src/sources/openapi/record.ts";
import { argumentsFor, CREDENTIAL_HEADER, NoValidValue, valuesFor } from "./check-openapi/calls.ts";
import { type Harness, startHarness } from "./check-openapi/gateway.ts";
import { Judge, toJson } from "./check-openapi/judge.ts";
import { type Node, type Operation, operationsOf, serversOf } from "./check-openapi/operations.ts";
import { Validator } from "./check-openapi/validator.ts";

const TARGET = 0.99;
const NOTES_SHOWN = 5;
const COLUMNS = [
  "Operations",
  "Offered",
  "Other host",
  "Right",
  "By convention",
  "Refused",
  "No valid input",
  "Wrong",
] as const;
type Column = (typeof COLUMNS)[number];
type Count = (column: Column | "Skipped", note?: string) => void;

const { positionals: files, values: flags } = parseArgs({
  allowPositionals: true,
  options: { verbose: { type: "boolean" } },
});
if (files.length === 0) {
  console.error("Usage: npm run check:openapi -- [--verbose] DOCUMENT…");
  process.exit(2);
}

const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
const urlOf = (server = "/"): URL => new URL(server.replace(/[{}]/g, ""), "http://relative.invalid");

/** Twice: with every optional input, and with none. */
async function checkOperation(
  call: (json: string) => ReturnType<Harness["call"]>,
  document: Node,
  validator: Validator,
  operation: Operation,
  { body }: OperationRecord,
): Promise<[Column[], string?]> {
  const judge = new Judge(operation, validator);
  for (const isFull of [true, false]) {
    try {
      const values = valuesFor(document, validator, operation, body, isFull);
      const { error, requests } = await call(
        toJson(argumentsFor(operation, body, values, operation.path.length % 2 === 0)),
      );
      const [request, ...repeats] = requests;
      if (!request) return [[error ? "Refused" : "Wrong"], error ?? "nothing was sent"];
      if (error || repeats.length > 0) return [["Wrong"], error ?? "it was sent twice"];
      await judge.check(request, values);
    } catch (error) {
      return [[error instanceof NoValidValue ? "No valid input" : "Wrong"], messageOf(error)];
    }
  }
  return [judge.usedConvention ? ["Right", "By convention"] : ["Right"]];
}

async function checkDocument(harness: Harness, file: string, count: Count): Promise<void> {
  const { api } = await compileFile(file);
  const { document } = await readBundled(file);
  const validator = new Validator(document);
  const waiting = new Set(operationsOf(document));
  for (const _operation of waiting) count("Operations");
  const byRoute = new Map([...waiting].map((one) => [`${one.method} ${one.path.replace(/^\/?/, "/")}`, one]));
  // The title comes back with each tool, and says whose it is.
  const records = api.operations.map((record) => ({ ...record, title: `${record.method} ${record.path}` }));
  const byTitle = new Map(records.map((record) => [record.title, record]));

  const declared = [...waiting].flatMap(({ parameters }) => parameters.filter(({ place }) => place === "header"));
  const credentials = declared.map(({ name }) => name.toLowerCase()).filter((name) => CREDENTIAL_HEADER.test(name));
  const headers = Object.fromEntries(credentials.map((name) => [name, "{env.API_KEY}"]));

  async function checkDeclaration(server: string | undefined, allowed?: OperationRecord[]): Promise<void> {
    const options = { document: { ...api, operations: allowed ?? records }, allow: allowed && ["*"], headers };
    for (const { name, title } of await harness.load(options, urlOf(server).pathname)) {
      const [operation, record] = [byRoute.get(title), byTitle.get(title)];
      if (!operation || !record || !waiting.delete(operation)) continue;
      count("Offered");
      if (allowed) count("Other host");
      const [columns, note] = await checkOperation(
        (json) => harness.call(name, json),
        document,
        validator,
        operation,
        record,
      );
      for (const column of columns) count(column, note && `${title}: ${note}`);
    }
  }

  const root = document.swagger
    ? String(document.basePath ?? "/")
    : document.servers
      ? serversOf(document.servers)[0]
      : records[0]?.server;
  await checkDeclaration(root);
  // As an operator would, each other host gets a declaration of its own.
  const left = records.filter(({ title, server }) => server && [...waiting].some((one) => one === byRoute.get(title)));
  for (const server of new Set(left.map((record) => record.server))) {
    await checkDeclaration(
      server,
      left.filter((record) => record.server === server),
    ).catch((error) => count("Skipped", messageOf(error)));
  }
  for (const { id, reason } of api.skipped) count("Skipped", `${id}: ${reason}`);
  for (const { method, path } of waiting)
    if (byTitle.has(`${method} ${path}`)) count("Skipped", `${method} ${path}: left out by openApiTools`);
}

const harness = await startHarness();
const totals = new Map<string, number>();
const printRow = (name: string, cells: readonly unknown[]): void => console.log(`| ${[name, ...cells].join(" | ")} |`);
let allLoad = true;
try {
  printRow("Document", COLUMNS);
  printRow(
    "---",
    COLUMNS.map(() => "--:"),
  );
  for (const file of files) {
    const counts = new Map<string, number>();
    const count: Count = (column, note) => {
      for (const tally of [counts, totals]) tally.set(column, (tally.get(column) ?? 0) + 1);
      if (note && (flags.verbose || (counts.get(column) ?? 0) <= NOTES_SHOWN)) {
        console.error(`  ${column}: ${note.replace(/\s+/g, " ").slice(0, 400)}`);
      }
    };
    await checkDocument(harness, file, count).catch((error: unknown) => {
      allLoad = false;
      console.error(`  ${file} did not load: ${messageOf(error)}`);
    });
    printRow(
      basename(file),
      COLUMNS.map((column) => counts.get(column) ?? 0),
    );
  }
} finally {
  await harness.close();
}
const total = (column: Column): number => totals.get(column) ?? 0;
printRow("All", COLUMNS.map(total));
const meetsTargets = total("Offered") >= TARGET * total("Operations") && total("Right") >= TARGET * total("Offered");
process.exitCode = allLoad && meetsTargets && total("Wrong") === 0 ? 0 : 1;
