import * as z from "zod";
import { asQuotaError, describeIssues, toHttpError, UnavailableError } from "../../platform/errors.ts";
import { holdsLargeInteger, type JsonObject, LargeInteger } from "../../platform/json.ts";
import type { Context } from "../../tools/context.ts";
import { checkDeclaration } from "../../tools/declaration.ts";
import { InvalidResultError, OutcomeUnknownError, ToolError } from "../../tools/errors.ts";
import { keepingIntegers } from "../../tools/large-integers.ts";
import type { Schema } from "../../tools/schema.ts";
import { defineTool, type Tool } from "../../tools/tool.ts";
import { CALLER_VALUES, declaring, isCallerValue, refuseSharedCache, type SourceTool, zodObject } from "../declare.ts";
import { BoundStatement, realFieldsOf } from "./binding.ts";
import { writeExactly } from "./exact-integers.ts";
import { columnMapperFor, readPage, resultSchema, type SqlResult, writeResult } from "./rows.ts";
import { readStatement, type Statement } from "./statement.ts";

export interface SqlToolDefinition<Input extends z.ZodObject = z.ZodObject, Row extends z.ZodObject = z.ZodObject>
  extends SourceTool<Input, SqlResult<z.output<Row>>> {
  /** One statement. `:name` binds a field of `input`; `:builder_id` and `:builder_email` bind the caller's. */
  sql: string;
  /** Describes a row to clients. Columns that it leaves out are not returned. */
  row?: Row;
  /** Required for a statement that changes rows. */
  writes?: boolean;
  /** The most rows in one result. 100 by default. */
  maxRows?: number;
  /** The name of a D1 binding. By default the gateway's own, `DB`. */
  database?: string;
}

const DEFAULT_MAX_ROWS = 100;
/** D1 takes 100, and paging uses two. */
const MAX_PARAMETERS = 98;

const declaration = z.looseObject({
  sql: z.string(),
  input: zodObject.optional(),
  row: zodObject.optional(),
  writes: z.boolean().optional(),
  maxRows: z.int().min(1).max(10_000).optional(),
  database: z.string().min(1).optional(),
});

export function sqlTool<Input extends z.ZodObject, Row extends z.ZodObject>(
  definition: SqlToolDefinition<Input, Row>,
): Tool;
export function sqlTool(definition: SqlToolDefinition): Tool {
  const owner = `Tool ${definition.name}`;
  checkDeclaration(owner, declaration, definition);
  const {
    sql: _,
    input = z.object({}),
    writes = false,
    maxRows = DEFAULT_MAX_ROWS,
    database,
    row,
    ...tool
  } = definition;
  const statement = declaring(owner, () => checkedStatement(definition));
  // A statement with a `:limit` of its own is still paged, in pages of the greatest size.
  const sizesPages = !writes && !("limit" in input.shape);
  const paging = {
    ...(sizesPages && {
      limit: z.int().min(1).max(maxRows).optional().describe(`Rows in a page; ${maxRows} by default`),
    }),
    ...(!writes && { cursor: z.string().max(100).optional().describe("The next_cursor of the page before") }),
  };
  const realFields = declaring(owner, () => realFieldsOf(input));
  const mapColumn = declaring(owner, () => columnMapperFor(row));
  const output = row && keepingIntegers(resultSchema(row, writes));

  return defineTool({
    ...tool,
    annotations: {
      ...(writes && { destructiveHint: !statement.onlyAdds }),
      openWorldHint: false,
      ...tool.annotations,
      readOnlyHint: !writes,
    },
    input: keepingIntegers(input.extend(paging)),
    announcesWrites: true,
    output,
    async handler(args: JsonObject, context) {
      const db = databaseOf(context, database);
      const lookUp = (name: string): unknown => (isCallerValue(name) ? CALLER_VALUES[name](context) : args[name]);
      const bound = new BoundStatement(statement, lookUp, realFields);
      if (!writes) {
        const limit = sizesPages ? Number(args.limit ?? maxRows) : maxRows;
        const cursor = typeof args.cursor === "string" ? args.cursor : undefined;
        const page = await readPage(db, bound, { limit, cursor }, mapColumn).catch(explainFailure);
        return holdsLargeInteger(page) ? checkedRows(page, output) : page;
      }
      context.beginWrite();
      const written = await writeExactly(context.runtime, db, bound).catch(explainWriteFailure);
      try {
        if (written.rounded) throw new ToolError(tooLarge(written.rounded));
        return await checkedRows(writeResult(written, maxRows, bound, mapColumn), output);
      } catch (error) {
        const made = `The change was made (rows changed: ${written.changes}), so do not repeat it.`;
        throw new OutcomeUnknownError(`${made} Its rows cannot be returned. ${toHttpError(error).message}`, 500, error);
      }
    },
  });
}

function tooLarge(column: string): string {
  return `The column ${column} holds an integer that a number would round. The tool's statement should give it as CAST(${column} AS TEXT).`;
}

/** Ahead of the gateway's own check, which would tell the caller only that something went wrong. */
async function checkedRows(result: SqlResult, output: Schema<unknown, unknown> | undefined): Promise<SqlResult> {
  const { issues } = (await output?.["~standard"].validate(result)) ?? {};
  if (!issues) return result;
  for (const { path: [, index, column] = [] } of issues) {
    if (result.rows[Number(index)]?.[String(column)] instanceof LargeInteger) {
      throw new ToolError(`${tooLarge(String(column))} Or its row can declare it as z.int64().`, 500);
    }
  }
  throw new InvalidResultError(`A row does not fit the tool's row schema: ${describeIssues({ issues })}`);
}

function checkedStatement(definition: SqlToolDefinition): Statement {
  const statement = readStatement(definition.sql);
  const { verb, parameters } = statement;
  const reads = verb === "SELECT" || verb === "VALUES";
  if (!reads && !definition.writes) throw new Error(`${verb} changes rows; declare that with writes: true`);
  if (reads && definition.writes) throw new Error("its statement only reads; remove writes");
  if (parameters.length > MAX_PARAMETERS) {
    throw new Error(`it has more than ${MAX_PARAMETERS} parameters; pass a list and read it with json_each(:list)`);
  }
  const fields = Object.keys(definition.input?.shape ?? {});
  const reserved = fields.find((name) => isCallerValue(name) || (reads && name === "cursor"));
  if (reserved) throw new Error(`the gateway supplies ${reserved}; remove it from input`);
  const unbound = parameters.find((name) => !isCallerValue(name) && !fields.includes(name));
  if (unbound) throw new Error(`nothing supplies :${unbound}; add it to input`);
  const unused = fields.find((name) => !parameters.includes(name));
  if (unused && !definition.guard) throw new Error(`its statement ignores ${unused}; use :${unused} or remove it`);
  if (parameters.some(isCallerValue)) refuseSharedCache(definition);
  return statement;
}

function databaseOf(context: Context, name: string | undefined): D1Database {
  if (name === undefined) return context.db;
  const bound = context.env[name];
  if (isDatabase(bound)) return bound;
  throw new UnavailableError(`The D1 binding ${name} is missing. Add it to wrangler.toml.`);
}

function isDatabase(bound: unknown): bound is D1Database {
  return typeof Reflect.get(Object(bound), "prepare") === "function";
}

const CALLER_MISTAKES =
  /LIKE or GLOB pattern too complex|malformed JSON|bad JSON path|fts5: syntax error|unterminated string|datatype mismatch|string or blob too big/;

/** D1 reports a refused value, a wrong statement and an outage all alike. */
function explainFailure(error: unknown): never {
  const message = error instanceof Error ? error.message : "";
  const broken = /^D1_ERROR: (.*?): SQLITE_CONSTRAINT/s.exec(message)?.[1];
  if (broken) throw new ToolError(`The database refused the change (${broken}). Nothing was changed.`, 409);
  const mistake = CALLER_MISTAKES.exec(message)?.[0];
  if (mistake) throw new ToolError(`The database refused an argument (${mistake}). Change it and try again.`);
  if (message.includes("SQLITE_ERROR")) {
    throw new ToolError("This tool's statement failed. The gateway's log has the cause.", 500, error);
  }
  throw error;
}

/** SQLite undoes a statement that it refuses. After any other failure, such as a lost connection, nobody knows. */
function explainWriteFailure(error: unknown): never {
  const isRefusal =
    error instanceof Error && (error.message.includes("SQLITE_") || CALLER_MISTAKES.test(error.message));
  if (isRefusal || asQuotaError(error)) explainFailure(error);
  throw new OutcomeUnknownError(
    "The database did not answer. The change may have been made, so check before repeating it.",
    503,
    error,
  );
}
