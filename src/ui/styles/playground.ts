/** Rules that only the playground uses. */
export const PLAYGROUND_RULES = `
#key-problem:empty, #connection:empty { display: none; }
.workspace { display: grid; grid-template-columns: 16rem minmax(0, 1fr); gap: 1.5rem; align-items: start; }
.workspace > nav { position: sticky; top: 1rem; display: flex; flex-direction: column; gap: 0.5rem; max-height: calc(100vh - 2rem);
  padding: 0.5rem; border: 1px solid var(--border); border-radius: var(--radius); background: var(--surface); box-shadow: var(--shadow); }
.entry-list { overflow-y: auto; scrollbar-width: thin; }
.entry-list > :is(h2, p) { padding: 0.75rem 0.6rem 0.35rem; color: var(--muted); font-size: 0.75rem; font-weight: 550; letter-spacing: 0; }
.entry-list > h2:first-child { padding-top: 0.35rem; }
.entry-list button { display: flex; align-items: center; justify-content: space-between; gap: 0.5rem; width: 100%; min-height: 2.125rem;
  padding: 0.4rem 0.6rem; border: 0; border-radius: 7px; background: none; font: 0.8125rem var(--font-code); cursor: pointer; outline-offset: -2px; }
.entry-list button > :first-child { min-width: 0; overflow-wrap: anywhere; text-align: left; }
.entry-list .badge { flex: none; font-family: var(--font-text); }
.entry-list button:hover { background: var(--sunken); }
.entry-list button[aria-current=true] { background: var(--accent-soft); color: var(--accent); }
.arguments { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(100%, 14rem), 1fr)); }
.arguments > * { min-width: 0; overflow-wrap: anywhere; }
.arguments > .whole-row { grid-column: 1 / -1; }
.workspace .button[aria-disabled] { opacity: 0.55; cursor: progress; }
.workspace .card > .row { scroll-margin-bottom: 40vh; }
pre.scrolls { max-height: 32rem; overflow-y: auto; outline-offset: -2px; }
dialog pre.scrolls { max-height: 12rem; }
iframe.widget { display: block; width: calc(100% + 8px); max-width: none; margin: -4px; border: 0; }
@media (max-width: 52rem) {
  .workspace { grid-template-columns: minmax(0, 1fr); gap: 1rem; }
  .workspace > nav { position: static; max-height: 15.5rem; }
}
`;
