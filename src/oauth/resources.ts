// The audiences that a token can have: the whole gateway, named by its origin or by /mcp, or one pack's endpoint.
import type { Catalog } from "../tools/catalog.ts";

export const RESOURCE_METADATA_PATH = "/.well-known/oauth-protected-resource";

/** Each resource's URL, with what is offered there. */
export function resourcesOf(catalog: Catalog, origin: string): Map<string, Catalog> {
  return new Map([
    [origin, catalog],
    [`${origin}/mcp`, catalog],
    ...catalog.packs.map(({ name }): [string, Catalog] => [`${origin}/mcp/${name}`, catalog.only(name)]),
  ]);
}

/** The path of the narrowest resource that a request is made to. */
export function resourcePathOf(request: Request): string {
  return /^(\/mcp(?:\/[\w-]+)?)\/?$/.exec(new URL(request.url).pathname)?.[1] ?? "";
}

export function audienceCovers(audience: string, origin: string, request: Request): boolean {
  return audience === `${origin}/mcp` || audience === origin || audience === origin + resourcePathOf(request);
}

/** `/mcp/` is served as `/mcp`, so a client that was given that spelling may name it as its resource. */
export function withCanonicalResource(parameters: URLSearchParams): URLSearchParams {
  return new URLSearchParams(
    [...parameters].map(([name, value]) => [name, name === "resource" ? value.replace(/\/$/, "") : value]),
  );
}
