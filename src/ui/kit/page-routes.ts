import { Hono } from "hono";
import type { AppEnv } from "../../platform/runtime.ts";
import type { Link } from "./html.ts";

/** A router whose errors are shown as pages rather than as JSON. Making one at start-up loads none of the page kit. */
export function pageRoutes(wayBack?: Link): Hono<AppEnv> {
  return new Hono<AppEnv>().onError(async (error, c) =>
    (await import("./error-page.tsx")).errorPage(c, error, wayBack),
  );
}
