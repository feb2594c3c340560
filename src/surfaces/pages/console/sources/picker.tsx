/** @jsxRuntime automatic @jsxImportSource hono/jsx */
// Picking and pricing tools, a page at a time. A form changes only the rows that it shows.
import { readText } from "../../../../platform/body.ts";
import { HttpError } from "../../../../platform/errors.ts";
import { plainAmount } from "../../../../platform/money.ts";
import type { SourceChange, ToolView } from "../../../../sources/stored/protocol.ts";
import { Selection } from "../../../../sources/stored/selection.ts";
import type { SourceTerms } from "../../../../sources/stored/source.ts";
import { TwoLines } from "../../../../ui/kit/cells.tsx";
import { Badge } from "../../../../ui/kit/components.tsx";
import { amountField } from "../../../../ui/kit/form-state.ts";
import { Field } from "../../../../ui/kit/forms.tsx";
import type { Html, PageContext } from "../../../../ui/kit/html.ts";
import { Pager, Search, Table } from "../../../../ui/kit/table.tsx";
import type { Target } from "./target.ts";

const TOOLS_PER_PAGE = 50;
const MAX_DESCRIPTION_LENGTH = 160;

function shortened(text: string): string {
  return text.length > MAX_DESCRIPTION_LENGTH ? `${text.slice(0, MAX_DESCRIPTION_LENGTH)}…` : text;
}

export function Picker({ c, target, tools }: { c: PageContext; target: Target; tools: readonly ToolView[] }): Html {
  const { CURRENCY } = c.env.runtime.settings;
  const { prices, price_cents: usual } = target.source.settings;
  const search = (c.req.query("q") ?? "").trim().toLowerCase();
  const found = tools.filter(({ name, description }) => `${name} ${description}`.toLowerCase().includes(search));
  const start = Math.max(0, Math.trunc(Number(c.req.query("cursor"))) || 0);
  const end = start + TOOLS_PER_PAGE;
  const ownPrice = ({ operation, price_cents }: ToolView): string | undefined =>
    Object.hasOwn(prices, operation) || price_cents !== usual ? plainAmount(price_cents, CURRENCY) : undefined;
  return (
    <>
      {tools.length > TOOLS_PER_PAGE && <Search url={c.req.url} label="Search the tools" />}
      <form class="stack" method="post" action={target.path}>
        <div class="fields">
          <Field
            label={`Usual price (${CURRENCY.toUpperCase()})`}
            name="usual"
            value={plainAmount(usual, CURRENCY)}
            hint="For each successful call."
            inputmode="decimal"
            required
          />
        </div>
        <Table
          label="Tools"
          rows={found.slice(start, end)}
          empty={{ title: "No tools" }}
          columns={[
            {
              label: "Tool",
              kind: "prose",
              cell: ({ name, description, offered }) => (
                <label class="check">
                  <input type="hidden" name="shown" value={name} />
                  <input type="checkbox" name="offered" value={name} checked={offered} aria-label={`Offer ${name}`} />
                  <div>
                    <TwoLines first={<strong>{name}</strong>} second={shortened(description)} />
                  </div>
                </label>
              ),
            },
            {
              label: "Access",
              cell: ({ read_only }) => (read_only ? <Badge>Reads</Badge> : <Badge tone="warning">Writes</Badge>),
            },
            {
              label: "Own price",
              cell: (tool) => (
                <input
                  type="text"
                  name={`price:${tool.name}`}
                  value={ownPrice(tool)}
                  size={8}
                  inputmode="decimal"
                  placeholder="Usual"
                  aria-label={`Price of ${tool.name}`}
                />
              ),
            },
            {
              label: "Actions",
              kind: "actions",
              cell: ({ name }) => (
                <a
                  class="button small"
                  href={`${target.path}/try/${name}`}
                  target="_blank"
                  rel="noopener"
                  aria-label={`Try ${name}`}
                >
                  Try
                </a>
              ),
            },
          ]}
        />
        <div class="row">
          <button type="submit" class={target.preview ? "button" : "button primary"}>
            Save choices
          </button>
          {target.preview && (
            <button type="submit" class="button primary" name="add" value="yes">
              Add source
            </button>
          )}
        </div>
      </form>
      <Pager url={c.req.url} next={end < found.length ? String(end) : undefined} />
    </>
  );
}

export async function readChoices(
  c: PageContext,
  terms: SourceTerms,
  tools: readonly ToolView[],
): Promise<{ change: SourceChange; adds: boolean }> {
  const form = new URLSearchParams(await readText(c.req.raw));
  const amount = amountField(c.env.runtime.settings.CURRENCY);
  const centsIn = (field: string, label: string): number => {
    const { data, error } = amount.safeParse(form.get(field) ?? "");
    if (data === undefined) throw new HttpError(400, `${label} ${error?.issues[0]?.message}. Go back to correct it.`);
    return data;
  };
  const [shown, ticked] = [new Set(form.getAll("shown")), new Set(form.getAll("offered"))];

  const prices = new Map(Object.entries(terms.prices));
  const byPattern = new Selection({
    ...terms,
    prices: Object.fromEntries([...prices].filter(([key]) => key.includes("*"))),
    price_cents: -1,
  });
  const price_cents = centsIn("usual", "The usual price");
  for (const { name, operation } of tools.filter((tool) => shown.has(tool.name))) {
    const own = form.get(`price:${name}`)?.trim() ? centsIn(`price:${name}`, `The price of ${name}`) : undefined;
    const patterned = byPattern.priceOf(operation);
    // Left blank, it is the usual price, which a pattern would otherwise override.
    if (own === patterned || (own === undefined && patterned < 0)) prices.delete(operation);
    else prices.set(operation, own ?? price_cents);
  }

  const isPicked = ({ name, offered }: ToolView): boolean => (shown.has(name) ? ticked.has(name) : offered);
  const picked = tools.filter(isPicked);
  // Patterns are kept for as long as they say the same.
  const isSame = tools.every((tool) => isPicked(tool) === tool.offered);
  if (!isSame && picked.length === 0) throw new HttpError(400, "Pick at least one tool, or remove the source.");
  const selection = { allow: picked.map(({ operation }) => operation), writes: picked.some((tool) => !tool.read_only) };
  return {
    change: { price_cents, prices: Object.fromEntries(prices), ...(!isSame && selection) },
    adds: form.has("add"),
  };
}
