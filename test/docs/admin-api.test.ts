import { readFileSync } from "node:fs";
import { Hono } from "hono";
import { expect, test, vi } from "vitest";
import { createGateway } from "../../src/library.ts";
import { marketplace } from "../../src/marketplace/pack.ts";

// The router is only built here, never called, so Node will do.
vi.mock("cloudflare:workers", () => ({ DurableObject: class {}, WorkerEntrypoint: class {} }));

const PREFIX = "/admin/api/";

/** Parameters are compared by position, not by name. */
const signature = (method, path) => `${method} ${path.replace(/(?<=^|\/)(:[^/{]+(\{.*?\})?|\*|<[^>]+>)/g, "<>")}`;

function servedRoutes() {
  // A gateway does not expose its router, so this watches it being put together.
  const mount = vi.spyOn(Hono.prototype, "route");
  createGateway({ packs: [marketplace()] });
  const routes = mount.mock.contexts.flatMap((router) => router.routes);
  mount.mockRestore();
  return routes
    .filter(({ method, path }) => method !== "ALL" && path.startsWith(PREFIX))
    .map(({ method, path }) => signature(method, path.slice(PREFIX.length)));
}

function documentedRoutes() {
  const page = readFileSync(new URL("../../docs/reference/admin-api.md", import.meta.url), "utf8");
  const firstCells = page.match(/^\|[^|]+/gm).join("\n");
  return [...firstCells.matchAll(/`([A-Z]+) ([^`]+)`/g)].map(([, method, path]) => signature(method, path));
}

test("docs/reference/admin-api.md lists exactly the routes that the gateway serves", () => {
  expect(documentedRoutes().sort()).toEqual([...new Set(servedRoutes())].sort());
});
