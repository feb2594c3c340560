/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Page } from "../../../platform/paging.ts";
import { Card } from "../../../ui/kit/components.tsx";
import type { Html } from "../../../ui/kit/html.ts";
import { Pager, Search, type SearchProps, Table, type TableProps } from "../../../ui/kit/table.tsx";

interface ListProps<Row> extends Omit<TableProps<Row>, "rows">, Pick<SearchProps, "url" | "menus"> {
  page: Page<Row>;
  /** As in "Search by name or email". */
  searchLabel: string;
}

const NO_MATCH = { title: "Nothing matches", hint: "Try fewer words, or another filter." };

/** One page of a long list, with its search box. */
export function SearchableList<Row>({ url, menus, page, searchLabel, empty, ...table }: ListProps<Row>): Html {
  const isNarrowed = [...new URL(url).searchParams.values()].some(Boolean);
  return (
    <div class="stack">
      <Search url={url} label={searchLabel} menus={menus} />
      <Card>
        <Table {...table} rows={page.items} empty={isNarrowed ? NO_MATCH : empty} />
      </Card>
      <Pager url={url} next={page.next_cursor} />
    </div>
  );
}
