/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { isJsonObject } from "../../../platform/json.ts";
import { formatCents } from "../../../platform/money.ts";
import type { Settings } from "../../../platform/settings.ts";
import { listedTool } from "../../../tools/listing.ts";
import type { Pack, ShowcaseItem } from "../../../tools/pack.ts";
import { configured, type Tool } from "../../../tools/tool.ts";
import { PRICE_META_KEY } from "../../../tools/widgets/protocol.ts";
import { Badge, Facts, Notice } from "../../../ui/kit/components.tsx";
import type { Html } from "../../../ui/kit/html.ts";

const SHORTEST_SUMMARY = 40;
const LONGEST_SUMMARY = 200;

/** A description is written for a model, and may be long. Its opening sentences say what the tool is for. */
function summaryOf(description: string): string {
  const stop = description.slice(SHORTEST_SUMMARY).search(/[.!?]\s|\n/);
  const opening = [...(stop < 0 ? description : description.slice(0, SHORTEST_SUMMARY + stop + 1))];
  return opening.length > LONGEST_SUMMARY ? `${opening.slice(0, LONGEST_SUMMARY).join("")}…` : opening.join("");
}

function Arguments({ tool: { inputSchema } }: { tool: Tool }): Html {
  const described = Object.entries(inputSchema.properties ?? {}).map(([name, schema]) => {
    const about = isJsonObject(schema) && typeof schema.description === "string" ? schema.description : "";
    return [name, `${inputSchema.required?.includes(name) ? "Required." : "Optional."} ${about}`];
  });
  return <Facts facts={Object.fromEntries(described)} />;
}

function ToolSummary({ tool, settings }: { tool: Tool; settings: Settings }): Html {
  const price = Number(listedTool(tool, settings)._meta?.[PRICE_META_KEY]);
  const description = configured(tool.description, settings);
  // A tool that charges for itself decides which calls cost anything.
  const unit = tool.priceCents === undefined ? "" : " a call";
  return (
    <details>
      <summary>
        <span>
          <strong>{tool.title ?? tool.name}</strong>
          {tool.title && <span class="mono muted">{tool.name}</span>}
        </span>
        <span class="muted">{summaryOf(description)}</span>
        {price > 0 ? (
          <Badge tone="info">{formatCents(price, settings.CURRENCY) + unit}</Badge>
        ) : (
          <Badge tone="success">Free</Badge>
        )}
      </summary>
      <div class="stack">
        <p class="user-text">{description}</p>
        <Arguments tool={tool} />
      </div>
    </details>
  );
}

function ShowcaseItems({ items }: { items: readonly ShowcaseItem[] }): Html {
  return (
    <ul class="grid showcase">
      {items.map(({ name, detail, live }) => (
        <li class="card">
          <div>
            <strong>{name}</strong>
            <p class="muted small">{detail}</p>
          </div>
          <Badge tone={live ? "success" : "neutral"}>{live ? "Live" : "No data yet"}</Badge>
        </li>
      ))}
    </ul>
  );
}

function ItemSummary({
  kind,
  item,
}: {
  kind: string;
  item: { name: string; title?: string; description?: string };
}): Html {
  return (
    <div>
      <strong>{item.title ?? item.name}</strong>
      <span class="muted">{summaryOf(item.description ?? "")}</span>
      <Badge>{kind}</Badge>
    </div>
  );
}

interface PackSectionProps {
  pack: Pack;
  settings: Settings;
  /** Undefined if the pack's showcase could not be loaded. */
  items: readonly ShowcaseItem[] | undefined;
}

export function PackSection({ pack, settings, items }: PackSectionProps): Html {
  const { name, description, tools = [], resources = [], resourceTemplates = [], prompts = [], showcase } = pack;
  const offers = [
    ...tools.map((tool) => <ToolSummary tool={tool} settings={settings} />),
    ...[...resources, ...resourceTemplates].map((item) => <ItemSummary kind="Resource" item={item} />),
    ...prompts.map((item) => <ItemSummary kind="Prompt" item={item} />),
  ];
  return (
    <section class="stack loose">
      <div class="stack tight">
        <h2>{name.charAt(0).toUpperCase() + name.slice(1).replace(/[_-]+/g, " ")}</h2>
        {description && <p class="lead">{description}</p>}
      </div>
      {offers.length > 0 && <div class="card offers">{offers}</div>}
      {pack.remote && <p class="muted">Its tools come from another server. Your client lists them once connected.</p>}
      {showcase && items?.length !== 0 && (
        <div class="stack">
          <h3>{showcase.title}</h3>
          {items ? <ShowcaseItems items={items} /> : <Notice tone="neutral">This cannot be shown just now.</Notice>}
        </div>
      )}
    </section>
  );
}
