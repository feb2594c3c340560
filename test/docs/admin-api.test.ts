import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { marketplace } from "../../src/marketplace/pack.ts";
import { routesOf } from "../e2e/support/routes.ts";

// The router is only built here, never called, so Node will do.
vi.mock("cloudflare:workers", () => ({ DurableObject: class {}, WorkerEntrypoint: class {} }));

const PREFIX = "/admin/api/";

/** Parameters are compared by position, not by name. */
const signature = (method, path) => `${method} ${path.replace(/(?<=^|\/)(:[^/{]+(\{.*?\})?|\*|<[^>]+>)/g, "<>")}`;

async function servedRoutes() {
  return (await routesOf({ packs: [marketplace()] }))
    .filter(({ method, path }) => method !== "ALL" && path.startsWith(PREFIX))
    .map(({ method, path }) => signature(method, path.slice(PREFIX.length)));
}

function documentedRoutes() {
  const page = readFileSync(new URL("../../docs/reference/admin-api.md", import.meta.url), "utf8");
  const firstCells = page.match(/^\|[^|]+/gm).join("\n");
  return [...firstCells.matchAll(/`([A-Z]+) ([^`]+)`/g)].map(([, method, path]) => signature(method, path));
}

test("docs/reference/admin-api.md lists exactly the routes that the gateway serves", async () => {
  expect(documentedRoutes().sort()).toEqual([...new Set(await servedRoutes())].sort());
});
