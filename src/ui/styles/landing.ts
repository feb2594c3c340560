export const LANDING_RULES = `
.landing { display: flex; flex-direction: column; gap: clamp(3rem, 8vw, 5rem); }
.landing h2 { font-size: clamp(1.375rem, 3vw, 1.75rem); letter-spacing: -0.025em; }
.landing .card h2 { font-size: 1.0625rem; }
.lead { max-width: 42rem; color: var(--muted); font-size: 1.0625rem; }
.hero { align-items: center; gap: 2.5rem 4rem; padding-top: clamp(0.5rem, 4vw, 3rem); }
.hero h1 { font-size: clamp(2.125rem, 5.5vw, 3.25rem); font-weight: 650; line-height: 1.08; letter-spacing: -0.035em; text-wrap: balance; }
.hero h1 span { color: var(--accent); }
.hero-panel { padding: clamp(0.75rem, 3vw, 1.75rem); border-radius: 20px; background: linear-gradient(140deg, var(--accent-soft), var(--info-soft)); }

.steps { padding: 0; list-style: none; counter-reset: step; }
.steps > li { position: relative; padding-left: 2.5rem; color: var(--muted); counter-increment: step; }
.steps > li::before { content: counter(step); position: absolute; left: 0; width: 1.625rem; border-radius: 50%; background: var(--accent-soft);
  color: var(--accent); font-size: 0.8125rem; font-weight: 600; line-height: 1.625rem; text-align: center; }
.steps strong { display: block; color: var(--text); }

.offers { gap: 0; padding: 0; }
.offers > * + * { border-top: 1px solid var(--border); }
.offers summary, .offers > div { display: grid; grid-template-columns: 15rem minmax(0, 1fr) 8.5rem 0.5rem; align-items: center; gap: 0.4rem 1.25rem;
  margin: 0; padding: 1rem var(--inset); font-weight: 400; list-style: none; }
.offers summary::-webkit-details-marker { display: none; }
.offers summary::after { content: ""; width: 0.45rem; height: 0.45rem; border: solid var(--control); border-width: 0 2px 2px 0; rotate: 45deg; }
.offers [open] > summary { margin: 0; }
.offers [open] > summary::after { rotate: 225deg; }
.offers .badge { justify-self: end; }
.offers summary > :first-child > * { display: block; }
.offers > details > div { padding: 0 var(--inset) 1.25rem; }
@media (max-width: 52rem) {
  .offers summary, .offers > div { grid-template-columns: minmax(0, 1fr) auto 0.5rem; column-gap: 0.75rem; }
  .offers :is(summary, .offers > div) > :nth-child(2) { grid-column: 1 / -1; order: 1; }
}

.showcase { padding: 0; list-style: none; grid-template-columns: repeat(auto-fill, minmax(min(100%, 19rem), 1fr)); }
.showcase .card { flex-direction: row; align-items: center; justify-content: space-between; padding-block: 1rem; }
.showcase .card > div { min-width: 0; }
`;
