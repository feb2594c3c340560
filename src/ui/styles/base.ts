/** Elements, the page's frame, and layout. */
export const BASE_RULES = `
*, ::before, ::after { box-sizing: border-box; }
[hidden] { display: none !important; }
html { -webkit-text-size-adjust: 100%; scroll-padding-top: 1.5rem; }
body { margin: 0; min-height: 100vh; display: flex; flex-direction: column; background: var(--page); color: var(--text);
  font: 0.9375rem/1.55 var(--font-text); overflow-wrap: break-word; -webkit-font-smoothing: antialiased; }
h1, h2, h3, h4, p, ul, ol, dl, dd, pre, figure, blockquote { margin: 0; }
h1, h2, h3, h4 { line-height: 1.25; font-weight: 600; letter-spacing: -0.015em; }
h1 { font-size: 1.625rem; letter-spacing: -0.025em; }
h2 { font-size: 1.0625rem; }
h3, h4 { font-size: 0.9375rem; }
strong { font-weight: 600; }
ul, ol { padding-left: 1.25rem; }
a { color: var(--accent); text-underline-offset: 0.2em; text-decoration-thickness: 1px; }
a:hover { color: var(--accent-hover); }
code, pre, kbd, .mono { font-family: var(--font-code); font-size: 0.875em; }
:not(pre) > code { padding: 0.1em 0.35em; border-radius: 5px; background: var(--sunken); overflow-wrap: anywhere; }
hr { width: 100%; margin: 0; border: 0; border-top: 1px solid var(--border); }
img, iframe { max-width: 100%; }
summary { cursor: pointer; font-weight: 500; }
details[open] > summary { margin-bottom: 0.75rem; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }

.container { width: 100%; max-width: 72rem; margin-inline: auto; padding-inline: clamp(1rem, 4vw, 2rem); }
main.container { flex: 1; padding-block: clamp(1.5rem, 4vw, 2.5rem) 4rem; }
main.narrow { max-width: 36rem; padding-top: clamp(1.5rem, 8vw, 4.5rem); }
main.medium { max-width: 54rem; }
.skip-link { position: absolute; top: -4rem; left: 1rem; z-index: 1; padding: 0.5rem 1rem; background: var(--surface); }
.skip-link:focus { top: 0.5rem; }
.site-header { background: var(--surface); border-bottom: 1px solid var(--border); }
.site-bar { display: flex; flex-wrap: wrap; align-items: center; gap: 0.25rem 1rem; min-height: 3.75rem; padding-block: 0.5rem; }
.brand { display: flex; align-items: center; gap: 0.6rem; min-width: 0; margin-right: auto; color: var(--text); font-size: 1rem;
  font-weight: 650; letter-spacing: -0.02em; text-decoration: none; overflow-wrap: anywhere; }
.brand svg { flex: none; }
.brand rect { fill: var(--accent); }
.brand path { stroke: var(--on-accent); }
.site-nav { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem clamp(0.75rem, 3vw, 1.5rem); font-size: 0.875rem; }
.site-nav > a:not(.button), .site-footer a { color: var(--muted); font-weight: 500; text-decoration: none; }
.site-nav > a:not(.button):is(:hover, [aria-current]), .site-footer a:hover { color: var(--text); }
.site-footer { padding-block: 1.5rem; border-top: 1px solid var(--border); color: var(--muted); font-size: 0.8125rem; }

.stack { display: flex; flex-direction: column; gap: 1rem; }
.stack.tight { gap: 0.375rem; }
.stack.loose { gap: 1.5rem; }
.stack > .button, .stack > .badge { align-self: flex-start; }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: 0.5rem 0.75rem; }
.row.between { justify-content: space-between; }
.row.end { justify-content: flex-end; }
.grid { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fit, minmax(min(100%, 17rem), 1fr)); }
.split { display: grid; gap: 1.5rem 1rem; align-items: start; grid-template-columns: repeat(auto-fit, minmax(min(100%, 24rem), 1fr)); }
:is(.stack, .row, .grid, .split) > * { min-width: 0; max-width: 100%; }
.page-heading { display: flex; flex-wrap: wrap; align-items: flex-end; justify-content: space-between; gap: 0.75rem 1.5rem; }
.page-heading > * { min-width: 0; }
.muted { color: var(--muted); }
.small { font-size: 0.8125rem; }
.center { text-align: center; }
.nowrap { white-space: nowrap; }
.user-text { white-space: pre-wrap; overflow-wrap: anywhere; }
.visually-hidden { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap; }
`;
