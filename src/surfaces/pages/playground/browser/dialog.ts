import { type Child, el, uniqueId } from "../../../../ui/browser/dom.ts";

/** Resolves to whether the person agreed. One question at a time, so that a widget cannot stack them under a click. */
export function askUser(title: string, agreeLabel: string, ...body: Child[]): Promise<boolean> {
  if (document.querySelector("dialog")) return Promise.resolve(false);
  const heading = el("h2", { id: uniqueId() }, title);
  const cancel = el("button", { type: "button", className: "button", onclick: () => dialog.close() }, "Cancel");
  const agree = el("button", { className: "button primary", value: "agreed" }, agreeLabel);
  // The click that opened the dialog may have been the first of two.
  agree.onclick = ({ detail }) => detail < 2;
  const buttons = el("div", { className: "row end" }, cancel, agree);
  const dialog: HTMLDialogElement = el(
    "dialog",
    {},
    el("form", { method: "dialog", className: "stack" }, heading, ...body, buttons),
  );
  dialog.setAttribute("aria-labelledby", heading.id);
  document.body.append(dialog);
  dialog.showModal();
  (dialog.querySelector<HTMLElement>("input, select, textarea") ?? cancel).focus();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue === agree.value);
    };
  });
}
