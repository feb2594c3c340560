// The same markup as src/ui/kit makes on the server.
import { type Child, el, uniqueId } from "../../../../ui/browser/dom.ts";

export function badge(tone: string, text: string): HTMLElement {
  return el("span", { className: `badge ${tone}` }, text);
}

export function problemNotice(text: string): HTMLElement {
  return el("div", { className: "notice danger user-text", role: "alert" }, text);
}

export function emptyState(title: string, hint: string): HTMLElement {
  return el("div", { className: "empty" }, el("strong", {}, title), el("div", {}, hint));
}

export function copyBlock(label: string, text: string): HTMLElement {
  const button = el("button", { type: "button", className: "button small", ariaLive: "polite" }, "Copy");
  button.dataset.copy = "";
  return el(
    "div",
    { className: "copy-block" },
    el("div", {}, el("span", {}, label), button),
    el("pre", { className: "scrolls", tabIndex: 0 }, el("code", {}, text)),
  );
}

/** Shows one panel at a time, starting with the first. */
export function switcher(legend: string, panels: [label: string, ...content: Child[]][]): HTMLElement {
  const name = uniqueId();
  return el(
    "fieldset",
    { className: "switcher" },
    el("legend", { className: "visually-hidden" }, legend),
    ...panels.flatMap(([label, ...content], index) => {
      const id = uniqueId();
      return [
        el("input", { type: "radio", name, id, checked: index === 0 }),
        el("label", { htmlFor: id }, label),
        el("div", {}, el("div", { className: "stack" }, ...content)),
      ];
    }),
  );
}
