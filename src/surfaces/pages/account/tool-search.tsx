/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { selectKeyRows, toRecord } from "../../../builders/keys/key-store.ts";
import type { KeyView } from "../../../builders/keys/key-view.ts";
import { hasScope } from "../../../builders/keys/scopes.ts";
import { sql } from "../../../platform/sql.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import { MAX_TOOLS_FOR_ANY_CLIENT, SEARCH_QUERY } from "../../../tools/search/address.ts";
import { Card } from "../../../ui/kit/components.tsx";
import { formatCount } from "../../../ui/kit/format.ts";
import type { Html, PageContext } from "../../../ui/kit/html.ts";

/** The most tools that any one of these keys sees. */
async function mostTools(c: PageContext, catalog: Catalog, keys: readonly KeyView[]): Promise<number> {
  const { runtime } = c.env;
  const [first] = keys;
  const [row] = first ? await selectKeyRows(runtime.db, sql`k.id = ${first.id}`) : [];
  if (!row) return 0;
  // One reading of the catalog serves all the keys.
  const caller = { ...toRecord(row), scopes: [...new Set(keys.flatMap(({ scopes }) => scopes))] };
  const authed = { runtime, caller, request: c.req.raw, requestId: crypto.randomUUID(), startedAt: Date.now() };
  const tools = (await catalog.summaries(authed)).flat();
  return Math.max(...keys.map(({ scopes }) => tools.filter(({ scope }) => hasScope(scopes, scope)).length));
}

/** Nothing, unless one of the builder's keys sees more tools than every client takes. */
export async function toolSearchCard(c: PageContext, catalog: Catalog, keys: readonly KeyView[]): Promise<Html | null> {
  const working = keys.filter(({ status }) => status === "active");
  const count = await mostTools(c, catalog, working);
  if (count <= MAX_TOOLS_FOR_ANY_CLIENT) return null;
  return (
    <Card title="Tool search">
      <p>
        A key of yours sees {formatCount(count)} tools. That fills a model's context, and some clients take only{" "}
        {MAX_TOOLS_FOR_ANY_CLIENT}. At this address, three tools search and call all the others:
      </p>
      <p class="mono">{`${c.env.runtime.publicUrl(c.req.raw)}/mcp${SEARCH_QUERY}`}</p>
    </Card>
  );
}
