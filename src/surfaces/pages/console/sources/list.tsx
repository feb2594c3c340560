/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { readAtMost, validated } from "../../../../platform/body.ts";
import { HttpError } from "../../../../platform/errors.ts";
import { formatBytes } from "../../../../platform/files/protocol.ts";
import { formatCents } from "../../../../platform/money.ts";
import { decodeText } from "../../../../sources/openapi/parse.ts";
import { prepareSource } from "../../../../sources/stored/manage.ts";
import {
  MAX_GATEWAY_DOCUMENT_BYTES,
  type NewSource,
  newSource,
  type SourceView,
} from "../../../../sources/stored/protocol.ts";
import { listSources } from "../../../../sources/stored/views.ts";
import type { Catalog } from "../../../../tools/catalog.ts";
import { TwoLines } from "../../../../ui/kit/cells.tsx";
import { Badge, Card, Notice, PageHeading } from "../../../../ui/kit/components.tsx";
import { Field } from "../../../../ui/kit/forms.tsx";
import type { Html, PageContext } from "../../../../ui/kit/html.ts";
import { Table } from "../../../../ui/kit/table.tsx";
import { consolePage } from "../shell.tsx";
import { livePath, previewPath, SOURCES } from "./target.ts";

const KINDS = { openapi: "An API, from its OpenAPI document", mcp: "An MCP server" };
/** For the form's other fields and the boundaries between them. */
const FORM_ALLOWANCE_BYTES = 64 * 1024;
const TOO_LARGE = `A document sent from here is limited to ${formatBytes(MAX_GATEWAY_DOCUMENT_BYTES)}. Add a larger one with \`edgewicket sources add\`.`;

type Typed = Partial<Record<"name" | "kind" | "address" | "base_url", string>>;

function Status({ change, check_error, needs_credential, oauth }: SourceView): Html {
  if (needs_credential) return <Badge tone="danger">{oauth ? "Signed out" : "No credential"}</Badge>;
  if (change) return <Badge tone="warning">Changed</Badge>;
  return check_error ? <Badge tone="danger">Check failed</Badge> : <Badge tone="success">Live</Badge>;
}

function AddForm({ typed }: { typed: Typed }): Html {
  return (
    <form class="stack" method="post" action={SOURCES} enctype="multipart/form-data">
      <div class="fields">
        <Field
          label="Name"
          name="name"
          value={typed.name}
          hint="Its tools become name__operation."
          maxlength={32}
          required
        />
        <Field label="Kind" name="kind" value={typed.kind} options={KINDS} />
        <Field
          label="URL"
          name="address"
          type="url"
          value={typed.address}
          hint="Of the document, or of the MCP server."
        />
        <Field
          label="Document file"
          name="file"
          type="file"
          hint="In place of a URL: JSON or YAML, in one piece."
          data-max-bytes={MAX_GATEWAY_DOCUMENT_BYTES}
          data-too-large={TOO_LARGE}
        />
        <Field
          label="API address"
          name="base_url"
          type="url"
          value={typed.base_url}
          hint="Optional. Where calls go, in place of the document's server."
        />
      </div>
      <Field
        label="Headers"
        name="headers"
        rows={2}
        autocomplete="off"
        spellcheck={false}
        hint="Optional, one to a line, as in Authorization: Bearer TOKEN. They are sealed and never shown again. Write {credential} for each builder's own."
      />
      <button type="submit" class="button primary">
        Preview tools
      </button>
    </form>
  );
}

export async function listPage(c: PageContext, typed: Typed = {}, refusal?: HttpError): Promise<Response> {
  const { db, settings } = c.env.runtime;
  return consolePage(
    c,
    { title: "Sources", status: refusal ? 400 : 200 },
    <>
      <PageHeading title="Sources" description="APIs and MCP servers that were added while the gateway was running." />
      <Card>
        <Table
          label="Sources"
          rows={await listSources(db)}
          empty={{
            title: "No sources yet",
            hint: "Add one below, and its tools are offered under your keys, limits and prices.",
          }}
          columns={[
            {
              label: "Source",
              cell: ({ name, url }) => <TwoLines first={<a href={livePath(name)}>{name}</a>} second={url} />,
            },
            { label: "Tools", kind: "number", cell: ({ tools }) => tools },
            {
              label: "Usual price",
              kind: "number",
              cell: ({ price_cents }) => formatCents(price_cents, settings.CURRENCY),
            },
            { label: "Status", cell: Status },
          ]}
        />
      </Card>
      <Card title="Add a source" description="Nothing is offered until you have seen its tools.">
        {refusal && (
          <Notice tone="danger">{refusal.message.replace(/(add |give )?--base-url/g, "give the API address")}</Notice>
        )}
        <AddForm typed={typed} />
      </Card>
    </>,
  );
}

export async function beginPreview(c: PageContext, catalog: Catalog): Promise<Response> {
  const body = await readAtMost(c.req.raw, MAX_GATEWAY_DOCUMENT_BYTES + FORM_ALLOWANCE_BYTES);
  if (!body) throw new HttpError(413, TOO_LARGE);
  const form = await new Response(body, { headers: c.req.raw.headers }).formData().catch(() => {
    throw new HttpError(400, "The form could not be read.");
  });
  const text = (name: string): string | undefined => String(form.get(name) ?? "").trim() || undefined;
  const typed = { name: text("name"), kind: text("kind"), address: text("address"), base_url: text("base_url") };
  try {
    const { id } = await prepareSource(
      c.env.runtime,
      catalog,
      await sourceIn(typed, text("headers"), form.get("file")),
    );
    return c.redirect(previewPath(id), 303);
  } catch (error) {
    if (!(error instanceof HttpError) || error.status >= 500) throw error;
    // A server's URL may hold its key, and neither that nor the headers go back into a page.
    return listPage(
      c,
      { ...typed, address: typed.kind === "mcp" ? typed.address?.split("?")[0] : typed.address },
      error,
    );
  }
}

async function sourceIn({ name, kind, address, base_url }: Typed, lines = "", file: unknown): Promise<NewSource> {
  const document = file instanceof File && file.size > 0 ? decodeText(await file.bytes()) : undefined;
  if ((address === undefined) === (document === undefined) || (kind === "mcp" && !address)) {
    throw new HttpError(400, kind === "mcp" ? "Give the server's URL, and no file." : "Give either a URL or a file.");
  }
  const headers = lines
    .split(/\s*\n\s*/)
    .filter(Boolean)
    .map((line) => {
      const [, header, value] = /^([\w-]+)\s*:(.*)$/.exec(line) ?? [];
      if (!header) throw new HttpError(400, "Write each header as Name: value.");
      return [header, value];
    });
  const given = {
    name,
    base_url,
    document,
    [kind === "mcp" ? "mcp" : "openapi"]: address,
    headers: Object.fromEntries(headers),
  };
  if (Object.keys(given.headers).length < headers.length) throw new HttpError(400, "A header is given twice.");
  return validated(given, newSource);
}
