import { Hono } from "hono";
import { vi } from "vitest";
import { createGateway } from "../../../src/library.ts";

/** A gateway does not expose its router, so this watches it being put together. */
export function routesOf(options) {
  const mount = vi.spyOn(Hono.prototype, "route");
  createGateway(options);
  const { routes } = mount.mock.contexts.at(-1);
  mount.mockRestore();
  return routes;
}
