/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { Hono } from "hono";
import * as z from "zod";
import { deleteAsset, issueAssetLink, putAsset } from "../../../assets/changes.ts";
import { readAtMost, readQuery, validated } from "../../../platform/body.ts";
import { HttpError } from "../../../platform/errors.ts";
import { withBucket } from "../../../platform/files/bucket.ts";
import { assetsQuery, listAssets } from "../../../platform/files/list.ts";
import { assetPath, isPrivate } from "../../../platform/files/path.ts";
import { type Asset, formatBytes, MIB } from "../../../platform/files/protocol.ts";
import type { AppEnv } from "../../../platform/runtime.ts";
import { TwoLines } from "../../../ui/kit/cells.tsx";
import { Badge, Card, PageHeading, Time } from "../../../ui/kit/components.tsx";
import { CopyBlock } from "../../../ui/kit/copy-block.tsx";
import { Field, PostButton } from "../../../ui/kit/forms.tsx";
import { readForm } from "../../../ui/kit/guards.ts";
import type { Html } from "../../../ui/kit/html.ts";
import type { Column } from "../../../ui/kit/table.tsx";
import { SearchableList } from "./list.tsx";
import { CONSOLE_ACTOR, consolePage, finishAction, ROWS_PER_PAGE } from "./shell.tsx";

const FILES = "/admin/files";
const LINK_SECONDS = 24 * 60 * 60;
/** A form is parsed in memory. */
const MAX_UPLOAD_BYTES = 10 * MIB;
/** For the form's other fields and the boundaries between them. */
const FORM_ALLOWANCE_BYTES = 16 * 1024;
const TOO_LARGE = `A file sent from here is limited to ${formatBytes(MAX_UPLOAD_BYTES)}. Send a larger one with \`edgewicket assets put\`.`;

const filesQuery = z.object({ q: assetsQuery.shape.prefix, cursor: assetsQuery.shape.cursor });
const pathForm = z.object({ path: assetPath });
const uploadForm = z.object({
  file: z.instanceof(File, { error: "choose one" }).refine(({ name }) => name !== "", "choose one"),
  folder: z.string().trim().default(""),
  replace: z.string().optional(),
});

const COLUMNS: Column<Asset>[] = [
  {
    label: "File",
    cell: ({ path, content_type }) => <TwoLines first={<strong>{path}</strong>} second={content_type} />,
  },
  {
    label: "Access",
    cell: ({ path }) => (isPrivate(path) ? <Badge>By link only</Badge> : <Badge tone="info">With a key</Badge>),
  },
  { label: "Size", kind: "number", cell: ({ size }) => formatBytes(size) },
  { label: "Stored (UTC)", cell: ({ uploaded_at }) => <Time at={uploaded_at} /> },
  {
    label: "Actions",
    kind: "actions",
    cell: ({ path }) => (
      <>
        <PostButton action={`${FILES}/link`} fields={{ path }}>
          Get link
        </PostButton>
        <PostButton
          action={`${FILES}/delete`}
          fields={{ path }}
          class="small danger"
          confirm={`Delete ${path}? This cannot be undone.`}
        >
          Delete
        </PostButton>
      </>
    ),
  },
];

function Upload({ folder }: { folder?: string }): Html {
  return (
    <Card title="Add a file">
      <form class="stack" id="upload" method="post" action={FILES} enctype="multipart/form-data">
        <div class="fields">
          <Field
            label="File"
            name="file"
            type="file"
            hint={`Up to ${formatBytes(MAX_UPLOAD_BYTES)}. The CLI takes larger ones.`}
            data-max-bytes={MAX_UPLOAD_BYTES}
            data-too-large={TOO_LARGE}
            required
          />
          <Field
            label="Folder"
            name="folder"
            value={folder}
            hint="Optional. A file under private/ is reached only by a link."
          />
        </div>
        <label class="check">
          <input type="checkbox" name="replace" /> Replace a file of the same name
        </label>
        <button type="submit" class="button primary">
          Upload
        </button>
      </form>
    </Card>
  );
}

async function readUpload(request: Request): Promise<z.output<typeof uploadForm>> {
  const body = await readAtMost(request, MAX_UPLOAD_BYTES + FORM_ALLOWANCE_BYTES);
  if (!body) throw new HttpError(413, TOO_LARGE);
  const form = await new Response(body, { headers: request.headers }).formData().catch(() => {
    throw new HttpError(400, "The request body is not a valid form.");
  });
  const upload = validated(Object.fromEntries(form), uploadForm);
  if (upload.file.size > MAX_UPLOAD_BYTES) throw new HttpError(413, TOO_LARGE);
  return upload;
}

export const filePages = new Hono<AppEnv>()
  .get("/", async (c) => {
    const { q: prefix, cursor } = readQuery(c.req.raw, filesQuery);
    return consolePage(
      c,
      { title: "Files" },
      <>
        <PageHeading
          title="Files"
          description="Served at /assets, and offered to clients as MCP resources."
          actions={
            <a class="button primary" href="#upload">
              Add a file
            </a>
          }
        />
        <SearchableList
          url={c.req.url}
          label="Files"
          searchLabel="Search by the start of a path"
          page={await listAssets(c.env.runtime, { prefix, cursor, limit: ROWS_PER_PAGE })}
          columns={COLUMNS}
          empty={{ title: "No files yet", hint: "Add one below." }}
        />
        <Upload folder={prefix?.endsWith("/") ? prefix : undefined} />
      </>,
    );
  })
  .post("/", async (c) => {
    const { runtime } = c.env;
    const { file, folder, replace } = await readUpload(c.req.raw);
    const path = validated([...folder.split("/").filter(Boolean), file.name].join("/"), assetPath);
    if (!replace && (await withBucket(runtime, (bucket) => bucket.head(path))))
      return finishAction(c, FILES, `${path} exists already, and was kept. Tick the box to replace it.`, "danger");
    await putAsset(runtime, CONSOLE_ACTOR, path, file);
    return finishAction(c, FILES, `${path} is stored.`);
  })
  .post("/delete", async (c) => {
    const { path } = validated(await readForm(c.req.raw), pathForm);
    await deleteAsset(c.env.runtime, CONSOLE_ACTOR, path);
    return finishAction(c, FILES, `${path} is deleted.`);
  })
  .post("/link", async (c) => {
    const { path } = validated(await readForm(c.req.raw), pathForm);
    const { url } = await issueAssetLink(c.env.runtime, CONSOLE_ACTOR, c.req.raw, { path, expires_in: LINK_SECONDS });
    return consolePage(
      c,
      { title: "Link to a file" },
      <>
        <PageHeading
          title="Link to a file"
          description="Anyone who has it can download the file for the next 24 hours, without a key."
          actions={
            <a class="button" href={FILES}>
              Done
            </a>
          }
        />
        <CopyBlock label={path} text={url} />
      </>,
    );
  });
