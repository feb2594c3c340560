/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import type { Child } from "hono/jsx";
import { Empty } from "./components.tsx";
import { Options } from "./forms.tsx";
import type { Html } from "./html.ts";

const MAX_PHONE_COLUMNS = 3;

export interface Column<Row> {
  label: string;
  cell(row: Row): Child;
  /** `prose` gets the most room. `actions` holds buttons, and shows no label. */
  kind?: "number" | "nowrap" | "prose" | "actions";
}

export interface TableProps<Row> {
  /** Read out by screen readers. */
  label: string;
  /** On a phone the first is each row's heading. */
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  empty: { title: string; hint?: Child };
}

export function Table<Row>({ label, columns, rows, empty }: TableProps<Row>): Html {
  if (rows.length === 0) return <Empty title={empty.title}>{empty.hint}</Empty>;
  return (
    <div class={columns.length > MAX_PHONE_COLUMNS ? "table folding" : "table"}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ label, kind }) => (
              <th scope="col" class={kind}>
                {kind === "actions" ? <span class="visually-hidden">{label}</span> : label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {columns.map(({ label, kind, cell }) => (
                <td class={kind} data-label={label}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Links to the next page and back to the first, keeping the rest of the query in `url`. */
export function Pager({ url, next }: { url: string; next: string | undefined }): Html | null {
  const { pathname, searchParams } = new URL(url);
  const isFirst = !searchParams.get("cursor");
  if (isFirst && !next) return null;
  const kept = [...searchParams].filter(([name]) => name !== "cursor");
  return (
    <nav class="row end" aria-label="Pages">
      {!isFirst && (
        <a class="button small" href={`${pathname}?${new URLSearchParams(kept)}`}>
          First page
        </a>
      )}
      {next && (
        <a class="button small" rel="next" href={`${pathname}?${new URLSearchParams([...kept, ["cursor", next]])}`}>
          Next page
        </a>
      )}
    </nav>
  );
}

export interface SearchProps {
  url: string;
  /** What can be searched for, as in "Search by name or email". */
  label: string;
  /** Menus beside the box, by parameter. */
  menus?: Record<string, { label: string; options: Record<string, string> }>;
}

/** Reloads the page with `q`, and each menu's choice, in its query. */
export function Search({ url, label, menus = {} }: SearchProps): Html {
  const { pathname, searchParams } = new URL(url);
  return (
    <search>
      <form class="filters" action={pathname}>
        <input
          type="search"
          name="q"
          value={searchParams.get("q") ?? ""}
          placeholder={label}
          aria-label={label}
          maxlength={200}
        />
        {Object.entries(menus).map(([name, menu]) => (
          <select name={name} aria-label={menu.label}>
            <Options options={menu.options} selected={searchParams.get(name)} />
          </select>
        ))}
        <button type="submit" class="button">
          Search
        </button>
      </form>
    </search>
  );
}
