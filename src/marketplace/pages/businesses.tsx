/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { type Html, HttpError, type PageContext } from "../../library.ts";
import {
  CONSOLE_ACTOR,
  type Column,
  consolePage,
  Field,
  FormState,
  finishAction,
  listQuery,
  PageHeading,
  parseForm,
  SearchableList,
  Status,
  TwoLines,
} from "../../library-lazy.ts";
import { businessRow } from "../import-rows.ts";
import { type BusinessView, listBusinesses, publicCard } from "../records/browse.ts";
import { editBusiness, findBusiness } from "../records/edit.ts";
import { filesFolder } from "../records/files.ts";
import { sectorList } from "../sectors/store.ts";
import { leadsCard } from "./leads.tsx";
import { BUSINESSES, businessPath, DEALS, Editor, ListingsHeading, RetireButton, withBlanks } from "./parts.tsx";

/** Saving erases each of these that is left blank, so each needs its input in `BusinessFields`. */
const businessForm = businessRow.pick({
  name: true,
  sector_id: true,
  category: true,
  address: true,
  city: true,
  area: true,
  phone: true,
  email: true,
  website: true,
  lead_email: true,
  description: true,
});

type SectorLabels = Record<string, string>;

async function sectorLabels(c: PageContext): Promise<SectorLabels> {
  const { sectors } = await sectorList(c.env.runtime);
  return Object.fromEntries(sectors.map(({ id, label }) => [id, label]));
}

function columns(sectors: SectorLabels): Column<BusinessView>[] {
  return [
    {
      label: "Business",
      cell: ({ profile_id, name, address }) => (
        <TwoLines first={<a href={businessPath(profile_id)}>{name}</a>} second={address} />
      ),
    },
    { label: "Sector", cell: ({ sector_id }) => sectors[sector_id] ?? sector_id },
    { label: "City", cell: ({ city }) => city },
    { label: "Contact", cell: ({ phone, email }) => <TwoLines first={phone} second={email} /> },
    { label: "Status", cell: ({ retired }) => <Status status={retired ? "retired" : "live"} /> },
  ];
}

function BusinessFields({ form, sectors }: { form: FormState; sectors: SectorLabels }): Html {
  return (
    <>
      <Field label="Name" {...form.field("name")} required />
      <div class="fields">
        <Field label="Sector" {...form.field("sector_id")} options={sectors} />
        <Field label="Category" {...form.field("category")} />
        <Field label="Address" {...form.field("address")} />
        <Field label="City" {...form.field("city")} required />
        <Field label="Area" {...form.field("area")} />
        <Field label="Phone" {...form.field("phone")} />
        <Field label="Email" {...form.field("email")} />
        <Field label="Website" {...form.field("website")} />
      </div>
      <Field
        label="Send leads to"
        {...form.field("lead_email")}
        type="email"
        hint="Only an address that the business gave you for this."
      />
      <Field label="Description" {...form.field("description")} rows={4} />
    </>
  );
}

export async function businessPage(c: PageContext, id: string, refused?: FormState): Promise<Response> {
  const { db } = c.env.runtime;
  const [stored, card, sectors] = await Promise.all([findBusiness(db, id), publicCard(db, id), sectorLabels(c)]);
  const fields = stored.record;
  const retired = stored.retired_at !== null;
  const form =
    refused ?? new FormState(Object.fromEntries(businessForm.keyof().options.map((name) => [name, fields[name]])));
  const path = businessPath(id);
  const actions = (
    <>
      <a class="button" href={`${DEALS}?q=${id}`}>
        Deals
      </a>
      <a class="button" href={`/admin/files?q=${filesFolder(id)}`}>
        Files
      </a>
      <RetireButton path={path} retired={retired} name={fields.name} />
    </>
  );
  return consolePage(
    c,
    { title: fields.name, status: form.status },
    <>
      <PageHeading title={fields.name} description={id} actions={actions} />
      <Editor path={path} record={stored.record} card={card}>
        <BusinessFields form={form} sectors={sectors} />
      </Editor>
      {await leadsCard(c, stored)}
    </>,
  );
}

export async function setRetired(c: PageContext, id: string, retired: boolean): Promise<Response> {
  const { record } = await editBusiness(c.env.runtime, CONSOLE_ACTOR, id, { retired });
  return finishAction(
    c,
    businessPath(id),
    `${record.name} is ${retired ? "retired, with its deals" : "listed again"}.`,
  );
}

export async function listPage(c: PageContext): Promise<Response> {
  const query = { ...listQuery(c), sector_id: c.req.query("sector") };
  const [page, sectors] = await Promise.all([listBusinesses(c.env.runtime.db, query), sectorLabels(c)]);
  const hint = (
    <>
      Add some with <code>edgewicket import businesses FILE</code>.
    </>
  );
  return consolePage(
    c,
    { title: "Businesses" },
    <>
      <ListingsHeading current={BUSINESSES} />
      <SearchableList
        url={c.req.url}
        label="Businesses"
        searchLabel="Search by name or id"
        menus={{ sector: { label: "Sector", options: { "": "All sectors", ...sectors } } }}
        page={page}
        columns={columns(sectors)}
        empty={{ title: "No businesses yet", hint }}
      />
    </>,
  );
}

export async function saveBusiness(c: PageContext, id: string): Promise<Response> {
  const fields = await parseForm(c.req.raw, businessForm);
  if (fields instanceof FormState) return businessPage(c, id, fields);
  try {
    await editBusiness(c.env.runtime, CONSOLE_ACTOR, id, withBlanks(Object.keys(businessForm.shape), fields));
  } catch (error) {
    const isTwin = error instanceof HttpError && error.status === 409;
    if (!isTwin) throw error;
    return businessPage(c, id, new FormState(fields, { name: error.message }));
  }
  return finishAction(c, businessPath(id), "The business is saved.");
}
