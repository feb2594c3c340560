// The list of what a key can use, beside the panel of the one that is chosen.
import { el, fill } from "../../../../ui/browser/dom.ts";
import type { McpClient } from "./client.ts";
import type { Entry } from "./entries.ts";
import { EntryPanel } from "./entry-panel.ts";
import { badge, emptyState } from "./parts.ts";
import { priceOf } from "./tool-call.ts";

const GROUPS: readonly Entry["group"][] = ["Tools", "Resources", "Prompts"];
const SHORT_LIST = 12;

export function workspace(client: McpClient, entries: readonly Entry[]): HTMLElement {
  const [first] = entries;
  if (!first)
    return emptyState(
      "This key can use nothing here",
      "Its scopes match no tool, resource or prompt. Ask the operator for others.",
    );
  const tools = entries.flatMap(({ tool }) => tool ?? []);
  // A panel stays once opened, so that a result is still there to copy from.
  const panels = new Map<Entry, HTMLElement>();
  const stage = el("div");
  const list = el("div", { className: "entry-list" });
  const search = el("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter", oninput: showList });
  const buttons = new Map(entries.map((entry) => [entry, entryButton(entry, () => choose(entry))]));

  function choose(chosen: Entry): void {
    if (!panels.has(chosen)) panels.set(chosen, stage.appendChild(new EntryPanel(client, chosen, tools).element));
    for (const [entry, panel] of panels) panel.hidden = entry !== chosen;
    for (const [entry, button] of buttons) button.ariaCurrent = String(entry === chosen);
  }

  function showList(): void {
    const typed = search.value.trim().toLowerCase();
    const found = entries.filter(({ id, title = "" }) => `${id} ${title}`.toLowerCase().includes(typed));
    const groups = GROUPS.flatMap((name) => {
      const members = found.filter(({ group }) => group === name).map((entry) => buttons.get(entry));
      return members.length > 0 ? [el("h2", {}, name), ...members] : [];
    });
    fill(list, ...groups, found.length === 0 && el("p", { className: "hint" }, "Nothing matches."));
  }

  showList();
  choose(first);
  const ariaLabel = "Tools, resources and prompts";
  return el(
    "div",
    { className: "workspace" },
    el("nav", { ariaLabel }, entries.length > SHORT_LIST && search, list),
    stage,
  );
}

function entryButton({ id, tool }: Entry, onclick: () => void): HTMLElement {
  const price = tool && priceOf(tool);
  return el("button", { type: "button", title: id, onclick }, el("span", {}, id), price && badge("warning", price));
}
