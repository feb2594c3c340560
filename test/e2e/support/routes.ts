import { vi } from "vitest";

/** A gateway does not expose its routes, so this watches its router being made. Each has the `paths` that load it. */
export async function routesOf(options) {
  const Router = vi.fn();
  vi.resetModules();
  vi.doMock("../../../src/surfaces/router.ts", () => ({ Router }));
  (await import("../../../src/gateway.ts")).createGateway(options);
  const [declared] = Router.mock.lastCall;
  const loaded = declared.map(async ({ paths, load }) => (await load()).routes.map((route) => ({ ...route, paths })));
  return (await Promise.all(loaded)).flat();
}
