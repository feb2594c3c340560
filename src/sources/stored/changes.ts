// How a later snapshot differs from the one that the operator accepted.
import { canonicalJson, isJsonObject, parseExactJson } from "../../platform/json.ts";
import { selectRows, sql } from "../../platform/sql.ts";
import type { ToolChange } from "./protocol.ts";
import { Selection } from "./selection.ts";
import { recordRows, type SourceRow } from "./store.ts";

/** Records are large, and a release of a big API can change them all. */
const MAX_COMPARED = 100;

type Field = NonNullable<ToolChange["fields"]>[number];

/** Offered tools come first. */
export async function changesBetween(db: D1Database, source: SourceRow, laterId: string | null): Promise<ToolChange[]> {
  if (!laterId) return [];
  const { snapshot_id: earlierId, settings } = source;
  const rows = await selectRows<{ name: string; operation: string; read_only: number; before: number; after: number }>(
    db,
    sql`SELECT name, max(operation) AS operation, max(read_only) AS read_only,
        max(snapshot_id = ${earlierId}) AS "before", max(snapshot_id = ${laterId}) AS "after"
      FROM source_tools WHERE snapshot_id IN (${earlierId}, ${laterId}) AND problem IS NULL
      GROUP BY name HAVING count(*) = 1 OR min(digest) != max(digest) ORDER BY name`,
  );
  const selection = new Selection(settings);
  const changes = rows
    .map((row): ToolChange => {
      const change = row.before ? (row.after ? "changed" : "removed") : "added";
      return { name: row.name, change, offered: selection.offers(row) };
    })
    .sort((left, right) => Number(right.offered) - Number(left.offered));

  const compared = changes.filter(({ change }) => change !== "removed").slice(0, MAX_COMPARED);
  const recordsIn = async (id: string): Promise<Map<string, unknown>> => {
    const found = await recordRows(
      db,
      id,
      compared.map(({ name }) => name),
    );
    return new Map(found.map(({ name, record }) => [name, parseExactJson(record)]));
  };
  const [before, after] = await Promise.all([recordsIn(earlierId), recordsIn(laterId)]);
  for (const change of compared) change.fields = differences(before.get(change.name) ?? {}, after.get(change.name), "");
  return changes;
}

function differences(before: unknown, after: unknown, path: string): Field[] {
  const [earlier, later] = [membersOf(before), membersOf(after)];
  if (!earlier || !later || Array.isArray(before) !== Array.isArray(after)) {
    return canonicalJson([before]) === canonicalJson([after]) ? [] : [{ path, before, after }];
  }
  return [...new Set([...earlier.keys(), ...later.keys()])].flatMap((key) =>
    differences(earlier.get(key), later.get(key), path ? `${path}.${key}` : key),
  );
}

/** Parameters are compared by name, so that a new one does not show as a change to all that follow it. */
function membersOf(value: unknown): Map<string, unknown> | undefined {
  if (isJsonObject(value)) return new Map(Object.entries(value));
  if (!Array.isArray(value) || !value.every((item) => isJsonObject(item) && typeof item.name === "string"))
    return undefined;
  const byName = new Map<string, unknown>(value.map((item) => [item.name, item]));
  return byName.size === value.length ? byName : undefined;
}
