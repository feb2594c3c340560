// The protected resources that a client can ask for a token to.
import type { Catalog } from "../../tools/catalog.ts";

/** Each resource's URL, with what is offered there. */
export function resourcesOf(catalog: Catalog, origin: string): Map<string, Catalog> {
  return new Map([
    [origin, catalog],
    [`${origin}/mcp`, catalog],
    ...catalog.packs.map(({ name }): [string, Catalog] => [`${origin}/mcp/${name}`, catalog.only(name)]),
  ]);
}

/** `/mcp/` and `/mcp?tools=search` are served as `/mcp`, so a client that was given either may name it as its resource. */
export function withCanonicalResource(parameters: URLSearchParams): URLSearchParams {
  return new URLSearchParams(
    [...parameters].map(([name, value]) => [
      name,
      name === "resource" ? value.replace(/\/?(\?tools=search)?$/, "") : value,
    ]),
  );
}
