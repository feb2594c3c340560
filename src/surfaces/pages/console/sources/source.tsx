/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { validated } from "../../../../platform/body.ts";
import { HttpError } from "../../../../platform/errors.ts";
import { changesBetween } from "../../../../sources/stored/changes.ts";
import { isUrl } from "../../../../sources/stored/download.ts";
import { acceptChange, addSource, removeSource, setDraft, setSource } from "../../../../sources/stored/manage.ts";
import { sourceChange, type ToolChange } from "../../../../sources/stored/protocol.ts";
import { checkSource } from "../../../../sources/stored/refresh.ts";
import { discardSnapshot } from "../../../../sources/stored/snapshots.ts";
import { requireSource } from "../../../../sources/stored/store.ts";
import { contentsOf } from "../../../../sources/stored/views.ts";
import { visibleJson } from "../../../../sources/stored/visible.ts";
import { Badge, Card, Facts, Notice, PageHeading, Time } from "../../../../ui/kit/components.tsx";
import { countOf } from "../../../../ui/kit/format.ts";
import { PostButton } from "../../../../ui/kit/forms.tsx";
import { readForm } from "../../../../ui/kit/guards.ts";
import type { Html, PageContext } from "../../../../ui/kit/html.ts";
import { Table } from "../../../../ui/kit/table.tsx";
import { consolePage, finishAction } from "../shell.tsx";
import { Picker, readChoices } from "./picker.tsx";
import { livePath, operatorOf, SOURCES, type Target, targetOf } from "./target.ts";

const MAX_SKIPS_SHOWN = 50;

function Change({ name, change, offered, fields = [] }: ToolChange): Html {
  const shown = (value: unknown): Html =>
    value === undefined ? <span class="muted">Absent</span> : <span class="mono">{visibleJson(value)}</span>;
  return (
    <div class="stack tight">
      <div class="row">
        <strong>{name}</strong> <Badge tone="warning">{change}</Badge> {!offered && <Badge>not offered</Badge>}
      </div>
      {fields.length > 0 && (
        <Table
          label={`Changes to ${name}`}
          rows={fields}
          empty={{ title: "None" }}
          columns={[
            { label: "Field", cell: ({ path }) => path },
            { label: "Accepted", kind: "prose", cell: ({ before }) => shown(before) },
            { label: "Now", kind: "prose", cell: ({ after }) => shown(after) },
          ]}
        />
      )}
    </div>
  );
}

function Actions({ path, live, source: { name, settings } }: Target): Html {
  if (!live) return <PostButton action={`${path}/remove`}>Discard</PostButton>;
  return (
    <>
      {(settings.kind === "mcp" || isUrl(settings.document)) && (
        <PostButton action={`${path}/refresh`}>Check for changes</PostButton>
      )}
      <PostButton
        action={`${path}/remove`}
        class="small danger"
        confirm={`Remove ${name}, with its headers and credentials?`}
      >
        Remove
      </PostButton>
    </>
  );
}

export async function sourcePage(c: PageContext): Promise<Response> {
  const { runtime } = c.env;
  const target = await targetOf(c);
  const { path, live, snapshot, source } = target;
  const { name, settings } = source;
  const [{ operations, skipped }, changes] = await Promise.all([
    contentsOf(runtime.db, snapshot, settings),
    live ? changesBetween(runtime.db, live, live.pending_id) : [],
  ]);
  const title = live ? name : `Preview of ${name}`;
  const facts = {
    "Calls go to": settings.url,
    Document: settings.document,
    Headers: settings.header_names.join(", "),
    "Served at": live && `${runtime.publicUrl(c.req.raw)}/mcp/${name}`,
    "Checked (UTC)": live && <Time at={live.checked_at} />,
  };
  const offered = operations.filter((tool) => tool.offered).length;
  return consolePage(
    c,
    { title },
    <>
      <PageHeading
        title={title}
        description={live ? undefined : "No caller sees it until you add it."}
        actions={<Actions {...target} />}
      />
      {live?.check_error && <Notice tone="warning">{live.check_error}</Notice>}
      {live?.pending_id && (
        <Card
          title="It has changed"
          description="Callers still get what you accepted."
          actions={
            <PostButton action={`${path}/accept`} fields={{ change: live.pending_id }} class="primary">
              Accept changes
            </PostButton>
          }
        >
          {changes.map(Change)}
        </Card>
      )}
      <Card>
        <Facts facts={facts} />
      </Card>
      <Card title="Tools" description={`${offered} of ${operations.length} picked.`}>
        <Picker c={c} target={target} tools={operations} />
      </Card>
      {skipped.length > 0 && (
        <Card title={`${countOf(skipped.length, "operation")} skipped`}>
          {skipped.slice(0, MAX_SKIPS_SHOWN).map(({ id, reason }) => (
            <p class="small">{`${id}: ${reason}.`}</p>
          ))}
        </Card>
      )}
    </>,
  );
}

export async function saveChoices(c: PageContext): Promise<Response> {
  const { runtime } = c.env;
  const { path, preview, snapshot, source } = await targetOf(c);
  const { operations } = await contentsOf(runtime.db, snapshot, source.settings);
  const { change: chosen, adds } = await readChoices(c, source.settings, operations);
  const change = validated(chosen, sourceChange);
  if (!preview) await setSource(operatorOf(c), source.name, change);
  const draft = preview && (await setDraft(runtime, preview, change));
  if (!draft || !adds) return finishAction(c, path, "Your choices are saved.");
  const { name, tools, warning } = await addSource(operatorOf(c), draft);
  return finishAction(
    c,
    livePath(name),
    warning ?? `${name} is live, with ${countOf(tools, "tool")}.`,
    warning ? "warning" : "success",
  );
}

export async function refresh(c: PageContext): Promise<Response> {
  const { runtime } = c.env;
  const source = await requireSource(runtime.db, c.req.param("id") ?? "");
  const path = livePath(source.name);
  try {
    await checkSource(runtime, source);
  } catch (error) {
    if (!(error instanceof HttpError) || error.status >= 500) throw error;
    // The page shows why.
    return c.redirect(path, 303);
  }
  const { pending_id } = await requireSource(runtime.db, source.name);
  return pending_id ? c.redirect(path, 303) : finishAction(c, path, `${source.name} is as you accepted it.`);
}

export async function accept(c: PageContext): Promise<Response> {
  const { change = "" } = await readForm(c.req.raw);
  const { name } = await acceptChange(operatorOf(c), c.req.param("id") ?? "", change);
  return finishAction(c, livePath(name), "The changes are now served.");
}

export async function remove(c: PageContext): Promise<Response> {
  const { source, preview } = await targetOf(c);
  await (preview ? discardSnapshot(c.env.runtime.db, preview.id) : removeSource(operatorOf(c), source.name));
  return finishAction(c, SOURCES, preview ? "The preview is discarded." : `${source.name} is removed.`);
}
