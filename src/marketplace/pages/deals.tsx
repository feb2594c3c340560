/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import * as z from "zod";
import { formatCents, type Html, type PageContext } from "../../library.ts";
import {
  CONSOLE_ACTOR,
  type Column,
  consolePage,
  dollarsField,
  Field,
  FormState,
  finishAction,
  listQuery,
  PageHeading,
  parseForm,
  SearchableList,
  Status,
  Time,
} from "../../library-lazy.ts";
import { dealRow } from "../import-rows.ts";
import { priceScale } from "../listings/price.ts";
import { businessesById, type DealView, listDeals, publicCard } from "../records/browse.ts";
import { editDeal, findBusiness, findDeal } from "../records/edit.ts";
import type { Business } from "../records/records.ts";
import { businessPath, DEALS, dealPath, Editor, ListingsHeading, RetireButton, withBlanks } from "./parts.tsx";

const dealForm = dealRow.pick({ title: true, description: true }).extend({
  price_cents: dollarsField().optional(),
  expires_at: z
    .string()
    .transform((local) => new Date(`${local}Z`))
    .pipe(z.date("must look like 2030-01-31T17:00"))
    .transform((time) => time.toISOString())
    .optional(),
});

function statusOf({ retired, expires_at }: DealView, business: Business | undefined): string {
  if (retired || business?.retired_at) return "retired";
  return expires_at && Date.parse(expires_at) <= Date.now() ? "expired" : "live";
}

function columns(businesses: ReadonlyMap<string, Business>, currency: string): Column<DealView>[] {
  return [
    { label: "Deal", cell: ({ deal_id, title }) => <a href={dealPath(deal_id)}>{title}</a> },
    {
      label: "Business",
      cell: ({ profile_id: id }) => <a href={businessPath(id)}>{businesses.get(id)?.record.name}</a>,
    },
    { label: "Expires (UTC)", cell: ({ expires_at }) => <Time at={expires_at} /> },
    { label: "Status", cell: (deal) => <Status status={statusOf(deal, businesses.get(deal.profile_id))} /> },
    {
      label: "Price",
      kind: "number",
      cell: ({ price_cents }) =>
        price_cents !== undefined && formatCents(Math.round(price_cents * priceScale(currency)), currency),
    },
  ];
}

function DealFields({ form, currency }: { form: FormState; currency: string }): Html {
  return (
    <>
      <Field label="Title" {...form.field("title")} required />
      <Field label="Description" {...form.field("description")} rows={4} />
      <div class="fields">
        <Field label={`Price in ${currency.toUpperCase()}`} {...form.field("price_cents")} inputmode="decimal" />
        <Field label="Expires (UTC)" {...form.field("expires_at")} type="datetime-local" step="any" />
      </div>
    </>
  );
}

export async function dealPage(c: PageContext, id: string, refused?: FormState): Promise<Response> {
  const { db } = c.env.runtime;
  const { record, business_id, retired_at } = await findDeal(db, id);
  const [business, card] = await Promise.all([findBusiness(db, business_id), publicCard(db, id)]);
  const { title, description, price_cents: cents, expires_at } = record;
  const price_cents = cents === undefined ? "" : (cents / 100).toFixed(2);
  const form = refused ?? new FormState({ title, description, price_cents, expires_at: expires_at?.slice(0, 19) });
  return consolePage(
    c,
    { title, status: form.status },
    <>
      <PageHeading
        title={title}
        description={<a href={businessPath(business_id)}>{business.record.name}</a>}
        actions={<RetireButton path={dealPath(id)} retired={retired_at !== null} name={title} />}
      />
      <Editor path={dealPath(id)} record={record} card={card}>
        <DealFields form={form} currency={c.env.runtime.settings.CURRENCY} />
      </Editor>
    </>,
  );
}

export async function setRetired(c: PageContext, id: string, retired: boolean): Promise<Response> {
  const { record } = await editDeal(c.env.runtime, CONSOLE_ACTOR, id, { retired });
  return finishAction(c, dealPath(id), `${record.title} is ${retired ? "retired" : "restored"}.`);
}

export async function listPage(c: PageContext): Promise<Response> {
  const { db } = c.env.runtime;
  const page = await listDeals(db, listQuery(c));
  const businesses = await businessesById(
    db,
    page.items.map(({ profile_id }) => profile_id),
  );
  const hint = (
    <>
      Add some with <code>edgewicket import deals FILE</code>.
    </>
  );
  return consolePage(
    c,
    { title: "Deals" },
    <>
      <ListingsHeading current={DEALS} />
      <SearchableList
        url={c.req.url}
        label="Deals"
        searchLabel="Search by title or id"
        page={page}
        columns={columns(businesses, c.env.runtime.settings.CURRENCY)}
        empty={{ title: "No deals yet", hint }}
      />
    </>,
  );
}

export async function saveDeal(c: PageContext, id: string): Promise<Response> {
  const fields = await parseForm(c.req.raw, dealForm);
  if (fields instanceof FormState) return dealPage(c, id, fields);
  await editDeal(c.env.runtime, CONSOLE_ACTOR, id, withBlanks(Object.keys(dealForm.shape), fields));
  return finishAction(c, dealPath(id), "The deal is saved.");
}
