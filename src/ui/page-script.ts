import { Hono } from "hono";
import * as page from "../../dist/browser/page.ts";
import type { AppEnv } from "../platform/runtime.ts";

/** A module that scripts/build-browser.mjs made. */
export interface PageScript {
  name: string;
  hash: string;
  script: string;
}

/** Runs on every page. Its source is browser/page.ts. */
export const baseScript: PageScript = page;

/** The address changes with the script, so browsers can keep it for good. */
export function scriptUrl({ name, hash }: PageScript): string {
  return `/scripts/${name}.${hash}.js`;
}

export function scriptRoute(pageScript: PageScript): Hono<AppEnv> {
  return new Hono<AppEnv>().get(scriptUrl(pageScript), (c) =>
    c.body(pageScript.script, 200, {
      "Content-Type": "text/javascript; charset=utf-8",
      "Cache-Control": "public, max-age=31536000, immutable",
      "X-Content-Type-Options": "nosniff",
    }),
  );
}
