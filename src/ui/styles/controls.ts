/** Buttons, forms and tabs. */
export const CONTROL_RULES = `
button, input, select, textarea { font: inherit; color: inherit; }
.button { display: inline-flex; align-items: center; justify-content: center; gap: 0.4rem; min-height: 2.5rem; padding: 0.375rem 1rem;
  border: 1px solid var(--border); border-radius: 8px; background: var(--surface); color: var(--text); box-shadow: var(--shadow);
  font-size: 0.875rem; font-weight: 550; line-height: 1.25; text-decoration: none; white-space: nowrap; cursor: pointer; }
.button:hover { background: var(--sunken); color: var(--text); }
.button.primary { border-color: transparent; background: var(--accent); color: var(--on-accent); }
.button.primary:hover { background: var(--accent-hover); }
.button.danger { color: var(--danger); }
.button.danger:hover { background: var(--danger-soft); }
.button.quiet { border-color: transparent; background: none; box-shadow: none; color: var(--muted); }
.button.quiet:hover { background: var(--sunken); color: var(--text); }
.site-nav > :last-child > .quiet { margin-right: -0.7rem; }
.button.small { min-height: 2rem; padding: 0.25rem 0.7rem; font-size: 0.8125rem; }
.button.large { min-height: 2.875rem; padding-inline: 1.375rem; font-size: 0.9375rem; }
.button.wide { width: 100%; }
.button:disabled { opacity: 0.55; cursor: not-allowed; }

.field { display: flex; flex-direction: column; gap: 0.35rem; }
.field > label, legend { padding: 0; font-size: 0.875rem; font-weight: 550; }
.hint { color: var(--muted); font-size: 0.8125rem; font-weight: 400; }
.field-error { color: var(--danger); font-size: 0.8125rem; }
fieldset { min-width: 0; margin: 0; padding: 0; border: 0; }
legend { margin-bottom: 0.5rem; }
input:not([type=checkbox], [type=radio]), select, textarea { width: 100%; min-height: 2.5rem; padding: 0.45rem 0.75rem;
  border: 1px solid color-mix(in srgb, var(--control) 70%, var(--surface)); border-radius: 8px; background: var(--surface); }
:is(input, select, textarea):focus-visible { outline-offset: -1px; }
:is(input, select, textarea)[aria-invalid=true] { border-color: var(--danger); }
::placeholder { color: var(--muted); }
::file-selector-button { margin-right: 0.75rem; border: 0; border-radius: 5px; background: var(--sunken); color: inherit; font: inherit; }
textarea { resize: vertical; }
input[type=checkbox], input[type=radio] { flex: none; width: 1rem; height: 1rem; margin: 0; accent-color: var(--accent); }
.check { display: flex; align-items: center; gap: 0.6rem; min-height: 1.75rem; }
.fields { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(100%, 13rem), 1fr)); }
.filters { display: flex; flex-wrap: wrap; gap: 0.5rem; }
.filters input[type] { flex: 1 1 12rem; width: auto; min-width: 0; max-width: 24rem; }
.filters select { width: auto; max-width: 100%; }
@media (max-width: 30rem) { .filters:has(select) input[type] { flex-basis: 100%; max-width: none; } .filters select { flex: 1; } }
/* iOS zooms in on a control whose text is smaller. */
@media (pointer: coarse) { input, select, textarea { font-size: 1rem; } }

.tabs { display: flex; gap: 0 1.5rem; overflow-x: auto; box-shadow: inset 0 -1px var(--border); scrollbar-width: thin; }
.tabs > * { display: flex; align-items: center; gap: 0.4rem; padding: 0.6rem 0; border: 0; border-bottom: 2px solid transparent; background: none;
  color: var(--muted); font-size: 0.875rem; font-weight: 500; text-decoration: none; white-space: nowrap; cursor: pointer; outline-offset: -2px; }
.tabs > :hover { color: var(--text); }
.tabs > :is([aria-current], [aria-selected=true]) { border-color: var(--accent); color: var(--text); }
.site-header .tabs { box-shadow: none; }
@media (max-width: 56rem) {
  .site-header .tabs { flex-wrap: wrap; column-gap: 0.875rem; }
  .site-header .tabs > * { gap: 0.25rem; padding-block: 0.45rem; font-size: 0.8125rem; }
  .site-header .tabs .badge { padding: 0 0.4rem; }
}

/* Radio buttons that show one panel each, so that choosing needs no script. */
.switcher { position: relative; display: flex; flex-wrap: wrap; gap: 0.375rem; }
.switcher > input { position: absolute; opacity: 0; pointer-events: none; }
.switcher > label { padding: 0.35rem 0.75rem; border: 1px solid var(--border); border-radius: 999px; background: var(--surface);
  color: var(--muted); font-size: 0.8125rem; font-weight: 500; cursor: pointer; }
.switcher > label:hover { color: var(--text); }
.switcher > input:checked + label { border-color: var(--accent); background: var(--accent-soft); color: var(--accent); }
.switcher > input:focus-visible + label { outline: 2px solid var(--accent); outline-offset: 2px; }
.switcher > div { display: none; order: 1; width: 100%; margin-top: 0.5rem; }
.switcher > input:checked + label + div { display: block; }

dialog { width: min(28rem, 100% - 2rem); padding: 1.5rem; border: 1px solid var(--border); border-radius: var(--radius);
  background: var(--surface); color: var(--text); box-shadow: 0 20px 50px rgb(0 0 0 / 0.25); }
dialog::backdrop { background: rgb(0 0 0 / 0.45); }
`;
