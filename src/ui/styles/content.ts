/** Cards, notices, tables, code and figures. */
export const CONTENT_RULES = `
.info { --tone: var(--info); --tone-soft: var(--info-soft); }
.success { --tone: var(--accent); --tone-soft: var(--accent-soft); }
.warning { --tone: var(--warning); --tone-soft: var(--warning-soft); }
.danger { --tone: var(--danger); --tone-soft: var(--danger-soft); }
.neutral { --tone: var(--muted); --tone-soft: var(--sunken); }

.card { --inset: clamp(1rem, 3vw, 1.5rem); display: flex; flex-direction: column; gap: 1rem; padding: var(--inset);
  border: 1px solid var(--border); border-radius: var(--radius); background: var(--surface); box-shadow: var(--shadow); }
.card > .button { align-self: flex-start; }
.notice { display: flex; flex-direction: column; gap: 0.25rem; padding: 0.75rem 1rem; border-radius: 8px; background: var(--tone-soft);
  border: 1px solid color-mix(in srgb, var(--tone) 25%, transparent); font-size: 0.875rem; overflow-wrap: anywhere; }
.notice > strong, .notice a { color: var(--tone); }
.badge { display: inline-block; padding: 0.1rem 0.55rem; border-radius: 999px; background: var(--tone-soft, var(--sunken));
  color: var(--tone, var(--muted)); font-size: 0.75rem; font-weight: 550; letter-spacing: 0; white-space: nowrap; }
.toned { color: var(--tone); }
.long-text > summary { display: block; font-weight: 400; }
.long-text > summary::after { content: " Show all"; color: var(--accent); font-weight: 550; }
.long-text[open] > summary { margin: 0; }
.long-text[open] > summary > span { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.long-text[open] > summary::after { content: "Show less"; }
.empty { display: flex; flex-direction: column; align-items: center; gap: 0.35rem; padding: 2.25rem 1rem; color: var(--muted);
  font-size: 0.875rem; text-align: center; }
.empty > strong { color: var(--text); font-size: 0.9375rem; }
.empty > div { max-width: 30rem; }
.facts { display: grid; grid-template-columns: fit-content(40%) minmax(0, 1fr); gap: 0.5rem 1.5rem; font-size: 0.875rem; }
.facts dt { color: var(--muted); }
.facts dd { white-space: pre-wrap; }

.stats { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(9.5rem, 1fr)); }
.stat { min-width: 0; padding: 1rem clamp(1rem, 3vw, 1.5rem); border: 1px solid var(--border); border-radius: var(--radius);
  background: var(--surface); box-shadow: var(--shadow); }
.stat > :is(span, strong) { display: block; }
.stat > .chart { margin-top: 0.5rem; }
.stat > span { color: var(--muted); font-size: 0.8125rem; }
.stat > strong { font-size: clamp(1.25rem, 4vw, 1.625rem); letter-spacing: -0.025em; font-variant-numeric: tabular-nums; }
progress { display: block; width: 100%; height: 0.4rem; margin-block: 0.35rem; overflow: hidden; border: 0; border-radius: 999px;
  background: var(--border); appearance: none; }
progress::-webkit-progress-bar { background: none; }
progress::-webkit-progress-value { background: var(--tone, var(--accent)); }
progress::-moz-progress-bar { background: var(--tone, var(--accent)); }

table { width: 100%; border-collapse: collapse; font-size: 0.875rem; }
th, td { padding: 0.7rem 0.75rem; text-align: left; }
th { padding-block: 0.5rem; color: var(--muted); font-size: 0.75rem; font-weight: 550; white-space: nowrap; }
td { border-top: 1px solid var(--border); }
/* Only a word longer than this is broken, so a narrow column keeps its words whole. */
td:not(.actions) > div { max-width: 21rem; }
td.prose > div { max-width: 28rem; }
td .mono { font-size: 0.8125rem; }
:is(th, td):first-child { padding-left: var(--inset, 0); }
:is(th, td):last-child { padding-right: var(--inset, 0); }
:is(th, td).number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
th.prose { width: 42%; }
td.actions > div { display: flex; align-items: center; white-space: nowrap; justify-content: flex-end; gap: 0.5rem; }
td a:not(.button) { color: inherit; font-weight: 550; text-decoration-color: var(--control); }
td a:not(.button):hover { color: var(--accent); }
.table { position: relative; overflow-x: auto; }
.card > .table { margin-inline: calc(-1 * var(--inset)); }
.card > .table:first-child { margin-top: calc(0.25rem - var(--inset)); }
.card > .table:last-child { margin-bottom: calc(0.25rem - var(--inset)); }
/* On a phone each row of a wide table becomes a block of labelled lines. */
@media (max-width: 44rem) {
  .table:not(.folding) td:not(.number, .actions) { overflow-wrap: anywhere; }
  .folding :is(table, tbody, tr) { display: block; }
  .folding thead { display: none; }
  .folding tr { padding: 0.75rem var(--inset, 0); }
  .folding tr + tr { border-top: 1px solid var(--border); }
  .folding tr > td { display: grid; grid-template-columns: 6rem minmax(0, 1fr); align-items: baseline; gap: 0.75rem; padding: 0.2rem 0;
    border: 0; text-align: left; white-space: normal; }
  .folding td::before { content: attr(data-label); color: var(--muted); font-size: 0.8125rem; }
  .folding td:is(:first-child, .prose, .actions) { display: block; }
  .folding td:is(:first-child, .prose, .actions)::before { content: none; }
  .folding td:has(> div:empty) { display: none; }
  .folding td.actions > div { flex-wrap: wrap; justify-content: flex-start; margin-top: 0.35rem; }
}

pre { padding: 0.875rem 1rem; border-radius: 8px; background: var(--sunken); font-size: 0.8125rem; line-height: 1.6;
  white-space: pre-wrap; overflow-wrap: anywhere; }
pre code { font-size: inherit; }
.copy-block { overflow: hidden; border: 1px solid var(--border); border-radius: 10px; background: var(--surface); }
.copy-block > div { display: flex; align-items: center; justify-content: space-between; gap: 1rem; min-height: 2.625rem;
  padding: 0.25rem 0.35rem 0.25rem 1rem; color: var(--muted); font-size: 0.8125rem; }
.copy-block > div > span { min-width: 0; }
.copy-block pre { border-top: 1px solid var(--border); border-radius: 0; }

.chart { display: flex; flex-direction: column; gap: 0.35rem; color: var(--muted); font-size: 0.75rem; font-variant-numeric: tabular-nums; }
.chart svg { display: block; width: 100%; height: clamp(4.5rem, 12vw, 8rem); overflow: visible; }
.chart line { stroke: var(--border); }
.chart .bar { fill: var(--tone); }
.chart .slot { fill: transparent; }
.chart g:hover .slot { fill: var(--tone-soft); }
`;
