/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { auditStatement } from "../../../../platform/audit/audit-log.ts";
import { HttpError } from "../../../../platform/errors.ts";
import { parseExactJson } from "../../../../platform/json.ts";
import { transact } from "../../../../platform/sql.ts";
import type { Source } from "../../../../sources/stored/source.ts";
import { toolToTry, tryTool } from "../../../../sources/stored/try.ts";
import { configured, isWrite, type Tool } from "../../../../tools/tool.ts";
import { Card, Notice, PageHeading } from "../../../../ui/kit/components.tsx";
import { Field } from "../../../../ui/kit/forms.tsx";
import { readForm } from "../../../../ui/kit/guards.ts";
import type { Html, PageContext } from "../../../../ui/kit/html.ts";
import { Table } from "../../../../ui/kit/table.tsx";
import { CONSOLE_ACTOR, consolePage } from "../shell.tsx";
import { targetOf } from "./target.ts";

async function outcomeOf(c: PageContext, source: Source, tool: Tool, typed: string): Promise<Html> {
  const { runtime } = c.env;
  const given = parseExactJson(typed);
  if (given === undefined) return <Notice tone="danger">The arguments are not valid JSON.</Notice>;
  await transact(runtime.db, [auditStatement({ actor: CONSOLE_ACTOR, action: "source.try", subject: tool.name })]);
  try {
    const { content } = await tryTool(runtime, c.req.raw, source, tool, given);
    const text = content.map((part) => (part.type === "text" ? part.text : `[${part.type}]`)).join("\n");
    return <Field label="Result" name="result" rows={12} value={text} class="mono" readonly />;
  } catch (error) {
    if (!(error instanceof HttpError)) throw error;
    return <Notice tone="danger">{error.message}</Notice>;
  }
}

export async function tryPage(c: PageContext): Promise<Response> {
  const { runtime } = c.env;
  const { path, source, snapshot } = await targetOf(c);
  const tool = await toolToTry(runtime, source, snapshot, c.req.param("tool") ?? "");
  const { properties, required } = tool.inputSchema;
  const needed: string[] = Array.isArray(required) ? required : [];
  const typed = c.req.method === "POST" ? ((await readForm(c.req.raw)).arguments ?? "{}") : undefined;
  const blank = JSON.stringify(Object.fromEntries(needed.map((name) => [name, ""])), null, 2);
  const back = (
    <a class="button small" href={path}>
      Back to {source.name}
    </a>
  );
  return consolePage(
    c,
    { title: `Try ${tool.name}` },
    <>
      <PageHeading
        title={`Try ${tool.name}`}
        description={configured(tool.description, runtime.settings)}
        actions={back}
      />
      <Card>
        <Table
          label="Its arguments"
          rows={Object.entries(properties)}
          empty={{ title: "It takes no arguments" }}
          columns={[
            {
              label: "Argument",
              cell: ([name]) => <strong>{needed.includes(name) ? `${name} (required)` : name}</strong>,
            },
            { label: "Type", cell: ([, schema]) => String(Object(schema).type ?? "any") },
            { label: "Description", kind: "prose", cell: ([, schema]) => String(Object(schema).description ?? "") },
          ]}
        />
        <form
          class="stack"
          method="post"
          data-confirm={isWrite(tool) ? `${tool.name} may change something for real. Call it?` : undefined}
        >
          <Field
            label="Arguments as JSON"
            name="arguments"
            rows={5}
            value={typed ?? blank}
            class="mono"
            hint="The call is real, and nobody is charged."
          />
          <button type="submit" class="button primary">
            Call it
          </button>
        </form>
        {typed !== undefined && (await outcomeOf(c, source, tool, typed))}
      </Card>
    </>,
  );
}
