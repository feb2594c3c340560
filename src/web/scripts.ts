import { Hono } from "hono";
import { pageScripts } from "../../dist/browser/pages.ts";
import type { AppEnv } from "../platform/runtime.ts";

/** A file directly under src/browser, without its extension. */
export type ScriptName = keyof typeof pageScripts;

/** The address changes with the script, so browsers can keep it for good. */
export function scriptUrl(name: ScriptName): string {
  return `/scripts/${name}.${pageScripts[name].hash}.js`;
}

export const scriptRoutes: Hono<AppEnv> = new Hono<AppEnv>();

for (const name of Object.keys(pageScripts) as ScriptName[]) {
  scriptRoutes.get(scriptUrl(name), (c) =>
    c.body(pageScripts[name].text, 200, {
      "Content-Type": "text/javascript; charset=utf-8",
      "Cache-Control": "public, max-age=31536000, immutable",
      "X-Content-Type-Options": "nosniff",
    }),
  );
}
