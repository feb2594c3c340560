// Sources, in words for a terminal.

import type {
  AddOutcome,
  ChangeView,
  Skipped,
  SourceDetail,
  SourceView,
  ToolChange,
  ToolView,
} from "../../sources/stored/protocol.ts";
import { visibleJson } from "../../sources/stored/visible.ts";
import { MAX_TOOLS_FOR_ANY_CLIENT } from "../../tools/search/address.ts";
import { countOf } from "../../ui/kit/format.ts";
import { table, withWarning } from "../output.ts";

const MAX_SKIPS_SHOWN = 20;
const MAX_SUMMARY_LENGTH = 60;

const paragraphs = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n\n");

function toolTable(tools: readonly ToolView[]): string {
  const rows = tools.map(({ name, operation, read_only, price_cents, description }) => ({
    tool: name,
    operation,
    access: read_only ? "read" : "write",
    cents: price_cents,
    description: description.split("\n", 1)[0]?.slice(0, MAX_SUMMARY_LENGTH),
  }));
  return table(rows, "No tools are offered.");
}

function skips(skipped: readonly Skipped[]): string {
  const rest = skipped.length - MAX_SKIPS_SHOWN;
  const shown = skipped.slice(0, MAX_SKIPS_SHOWN).map(({ id, reason }) => `Skipped ${id}: ${reason}.`);
  return [...shown, ...(rest > 0 ? [`${rest} more are skipped; --json lists them.`] : [])].join("\n");
}

export function describeAdd(outcome: AddOutcome, gateway: URL): string {
  const { name, tools, url, operations, skipped, writes_left_out } = outcome;
  const count = countOf(tools, "tool");
  const text = paragraphs(
    operations && toolTable(operations),
    skips(skipped),
    operations
      ? `${name} would have ${count}, calling ${url}. Nothing was added.`
      : `Added ${name}: ${count} at ${gateway.origin}/mcp and /mcp/${name}, calling ${url}.`,
    tools > 0 &&
      writes_left_out > 0 &&
      `Left out, as not read-only: ${countOf(writes_left_out, "operation")}. --writes offers them.`,
    tools > MAX_TOOLS_FOR_ANY_CLIENT &&
      "A list this long fills a model's context. Pick with --allow, or connect clients to /mcp?tools=search.",
  );
  return withWarning(outcome, text);
}

export function describeChanges(changes: readonly ToolChange[]): string {
  const linesOf = ({ name, change, offered, fields = [] }: ToolChange): string[] => [
    `${name} ${change}${offered ? "" : " (not offered)"}`,
    ...fields.flatMap(({ path, before, after }) => [
      ...(before === undefined ? [] : [`  - ${path}: ${visibleJson(before)}`]),
      ...(after === undefined ? [] : [`  + ${path}: ${visibleJson(after)}`]),
    ]),
  ];
  return changes.flatMap(linesOf).join("\n");
}

export function describeWaiting({ name, change, changes }: ChangeView): string {
  if (!change) return `${name} is as you accepted it.`;
  const advice = `Callers still get what you accepted. To serve this: edgewicket sources accept ${name} --change ${change}`;
  return paragraphs(describeChanges(changes), advice);
}

export function describeSource(source: SourceDetail): string {
  const facts = {
    Name: source.name,
    [source.kind === "mcp" ? "MCP server" : "API"]: source.url,
    Document: source.document,
    Headers: source.header_names.join(", "),
    "Sign-in": source.oauth && (source.needs_credential ? `${source.oauth}, not signed in` : source.oauth),
    Tools: `${source.tools} of ${source.operations.length}${source.writes ? "" : ", read-only"}`,
    Cache: source.cache_seconds > 0 && `${source.cache_seconds} seconds`,
    Redirects: source.follow_redirects.join(", "),
    Checked: [source.checked_at, source.check_error].filter(Boolean).join(": "),
  };
  return paragraphs(
    Object.entries(facts)
      .flatMap(([label, value]) => (value ? `${`${label}:`.padEnd(12)}${value}` : []))
      .join("\n"),
    toolTable(source.operations.filter(({ offered }) => offered)),
    skips(source.skipped),
    source.change !== null && describeWaiting(source),
  );
}

export function statusOf({ needs_credential, oauth, change, check_error }: SourceView): string {
  if (needs_credential) return oauth ? "signed out" : "no credential";
  if (change) return "changed";
  return check_error ? "unchecked" : "ok";
}
