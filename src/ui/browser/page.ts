// Runs on every page. Pages work without it; it adds copy buttons and asks before what cannot be undone.

const COPIED_FOR_MS = 2000;

async function copy(button: HTMLElement): Promise<void> {
  const code = button.closest(".copy-block")?.querySelector("pre");
  if (!code) return;
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = "Copied";
  } catch {
    // The clipboard is withheld on plain HTTP, and by some browsers' settings.
    getSelection()?.selectAllChildren(code);
    button.textContent = "Selected";
  }
  setTimeout(() => {
    button.textContent = "Copy";
  }, COPIED_FOR_MS);
}

for (const button of document.querySelectorAll<HTMLElement>("[data-copy]")) button.hidden = false;

document.addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && target.matches("[data-copy]")) void copy(target);
});

document.addEventListener("submit", (event) => {
  const question = event.target instanceof HTMLFormElement && event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

// A server that refuses an upload half way may only reset the connection, so the reason is given here first.
document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.dataset.maxBytes) return;
  const isTooLarge = (target.files?.[0]?.size ?? 0) > Number(target.dataset.maxBytes);
  target.setCustomValidity(isTooLarge ? (target.dataset.tooLarge ?? "") : "");
  target.reportValidity();
});
