import { StaticFile } from "../static-file.ts";
import { BASE_RULES } from "./base.ts";
import { CONTENT_RULES } from "./content.ts";
import { CONTROL_RULES } from "./controls.ts";
import { LANDING_RULES } from "./landing.ts";
import { PLAYGROUND_RULES } from "./playground.ts";
import { DARK, FONTS, LIGHT } from "./theme.ts";

function variables(colours: typeof LIGHT): string {
  return Object.entries(colours)
    .map(([name, colour]) => `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}: ${colour};`)
    .join(" ");
}

function themeRules(): string {
  return `:root { color-scheme: light dark; ${variables(LIGHT)}
  --font-text: ${FONTS.text}; --font-code: ${FONTS.code}; --radius: 12px; --shadow: 0 1px 2px rgb(0 0 0 / 0.04); }
@media (prefers-color-scheme: dark) { :root { ${variables(DARK)} } }`;
}

// The rules are TypeScript strings so that a project which installs this package needs no bundler rule for CSS.
export const stylesheet: StaticFile = new StaticFile("style.css", () =>
  [themeRules(), BASE_RULES, CONTROL_RULES, CONTENT_RULES, LANDING_RULES, PLAYGROUND_RULES].join(""),
);
