import { expect, test, vi } from "vitest";
import { marketplace } from "../../src/marketplace/pack.ts";
import { routesOf } from "./support/routes.ts";

// Nothing here serves a request, so Node will do.
vi.mock("cloudflare:workers", () => ({ DurableObject: class {}, WorkerEntrypoint: class {} }));

test("every route lies under a path that loads it", async () => {
  const routes = await routesOf({ packs: [marketplace()], heldSessions: true, legacySse: true });
  const declared = routes.flatMap(({ paths }) => paths).sort((a, b) => b.length - a.length);
  const loadedFor = (path) => declared.find((prefix) => `${path}/`.startsWith(`${prefix}/`));
  const name = ({ method, path }) => `${method} ${path}`;
  const reached = new Set(routes.filter(({ path, paths }) => paths.includes(loadedFor(path))).map(name));
  expect(reached.size).toBeGreaterThan(150);
  expect(routes.map(name).filter((route) => !reached.has(route))).toEqual([]);
});
