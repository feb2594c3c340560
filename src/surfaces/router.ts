// Finds the routes for a request's path, and loads them when a request first needs them.
import { Hono } from "hono";
import { TrieRouter } from "hono/router/trie-router";
import { getPathNoStrict } from "hono/utils/url";
import { HttpError, toHttpError } from "../platform/errors.ts";
import type { LazyRoutes } from "../platform/feature.ts";
import { logFault } from "../platform/log.ts";
import type { AppEnv, Runtime } from "../platform/runtime.ts";

export class Router {
  readonly #routes: readonly LazyRoutes[];
  /** Longest first. */
  readonly #paths: string[];
  readonly #apps = new Map<string, Hono<AppEnv>>();

  constructor(routes: readonly LazyRoutes[]) {
    this.#routes = routes;
    this.#paths = routes.flatMap(({ paths }) => paths).sort((a, b) => b.length - a.length);
  }

  async fetch(request: Request, runtime: Runtime, execution: ExecutionContext): Promise<Response> {
    const asked = getPathNoStrict(request);
    const path = this.#paths.find((path) => asked.startsWith(path) && (asked[path.length] ?? "/") === "/") ?? "";
    const app = this.#apps.get(path) ?? (await this.#load(path));
    return app.fetch(request, { runtime }, execution);
  }

  async #load(path: string): Promise<Hono<AppEnv>> {
    // Not strict, so that `/mcp/` is served: a redirect would lose the key. Hono would come to this router by
    // itself, but only after trying another on an isolate's first request.
    const app = new Hono<AppEnv>({ strict: false, router: new TrieRouter() })
      .notFound(async (c) =>
        c.req.header("Sec-Fetch-Mode") === "navigate"
          ? (await import("../ui/kit/error-page.tsx")).errorPage(c, new HttpError(404, "There is no such page."))
          : new HttpError(404, "Not found. MCP is served at /mcp.").toResponse(),
      )
      .onError(errorResponse);
    for (const { paths, load } of this.#routes) if (paths.includes(path)) app.route("/", await load());
    this.#apps.set(path, app);
    return app;
  }
}

export function errorResponse(error: unknown): Response {
  const refusal = toHttpError(error);
  if (refusal.status >= 500) logFault("request_failed", refusal);
  return refusal.toResponse();
}
