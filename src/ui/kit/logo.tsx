/** @jsxRuntime automatic @jsxImportSource hono/jsx */

import { StaticFile } from "../static-file.ts";
import { LIGHT } from "../styles/theme.ts";
import type { Html } from "./html.ts";

/** A wicket gate. On a page the stylesheet recolours it for the dark theme. */
export function Logo(): Html {
  return (
    <svg xmlns="http://www.w3.org/2000/svg" width="26" height="26" viewBox="0 0 26 26" aria-hidden="true">
      <rect width="26" height="26" rx="7" fill={LIGHT.accent} />
      <path
        d="M7.5 19v-6.5a5.5 5.5 0 0 1 11 0V19M13 13v6"
        fill="none"
        stroke={LIGHT.onAccent}
        stroke-width="2.2"
        stroke-linecap="round"
      />
    </svg>
  );
}

export const icon: StaticFile = new StaticFile("icon.svg", () => String(<Logo />));
