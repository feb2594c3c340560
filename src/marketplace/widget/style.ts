/** Takes the client's colours and font where it offers them, so that the cards look like part of the chat. */
export const style = `
:root {
  color-scheme: light dark;
  --card: var(--color-background-primary, light-dark(#fff, #191c21));
  --soft: var(--color-background-secondary, light-dark(#f2f4f6, #24282f));
  --text: var(--color-text-primary, light-dark(#171a1f, #eceef1));
  --muted: var(--color-text-secondary, light-dark(#555d68, #a6aeb9));
  --line: var(--color-border-tertiary, light-dark(#dde1e6, #343a43));
  --good: var(--color-text-success, light-dark(#11683f, #6fd6a0));
  --bad: var(--color-text-danger, light-dark(#b3261e, #ff9c94));
}
* { box-sizing: border-box; margin: 0; }
body { color: var(--text); font: 14px/1.45 var(--font-sans, system-ui, sans-serif); overflow-wrap: anywhere; }
main { display: grid; gap: 12px; padding: 8px; background: var(--card); border-radius: var(--border-radius-lg, 12px); }
header { display: flex; flex-wrap: wrap; align-items: baseline; justify-content: space-between; gap: 0 16px; }
h1, h2 { font-size: 15px; font-weight: 600; }
ul { list-style: none; padding: 0; }
.muted { color: var(--muted); }
.cards { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(250px, 100%), 1fr)); gap: 12px; }
.card, .empty { padding: 16px; background: var(--card); border: 1px solid var(--line); border-radius: var(--border-radius-lg, 12px); }
.card { display: flex; flex-direction: column; gap: 8px; }
.empty { display: grid; gap: 4px; padding: 24px; text-align: center; }
.price { font-size: 20px; font-weight: 650; font-variant-numeric: tabular-nums; }
.tags { display: flex; flex-wrap: wrap; gap: 6px; }
.tags li { padding: 2px 8px; border-radius: 6px; background: var(--soft); font-size: 12px; }
.tag { font-weight: 600; }
.contact { margin-top: auto; font-size: 12px; }
.contact + .match { margin-top: 0; padding-top: 0; }
.match { display: grid; gap: 8px; margin-top: auto; padding-top: 6px; }
.panel { display: grid; gap: 6px; padding: 12px; border-radius: 8px; background: var(--soft); outline: 0; }
.choices { display: flex; flex-wrap: wrap; gap: 8px; margin-top: 4px; }
.choices button { flex: auto; }
.good { color: var(--good); font-weight: 600; font-size: 12px; }
.bad { color: var(--bad); }
button { min-height: 40px; padding: 0 14px; border: 1px solid var(--line); border-radius: 8px; background: var(--card); color: inherit; font: inherit; font-weight: 600; cursor: pointer; }
button:hover { border-color: var(--muted); }
button.primary { border-color: var(--text); background: var(--text); color: var(--card); }
button:disabled { opacity: .6; cursor: default; }
a { color: inherit; }
a:focus-visible, button:focus-visible { outline: 2px solid var(--text); outline-offset: 2px; }
`;
