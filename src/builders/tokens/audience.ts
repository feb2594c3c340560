export const RESOURCE_METADATA_PATH = "/.well-known/oauth-protected-resource";

/** The path of the narrowest resource that a request is made to. */
export function resourcePathOf(request: Request): string {
  return /^(\/mcp(?:\/[\w-]+)?)\/?$/.exec(new URL(request.url).pathname)?.[1] ?? "";
}

export function audienceCovers(audience: string, origin: string, request: Request): boolean {
  return audience === `${origin}/mcp` || audience === origin || audience === origin + resourcePathOf(request);
}
