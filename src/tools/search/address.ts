// The one part of tool search that is loaded before its first use.

/** Added to an MCP endpoint's address, it lists three tools in place of the catalog. */
export const SEARCH_QUERY = "?tools=search";

/** Some clients take no more, and drop the rest or fail. */
export const MAX_TOOLS_FOR_ANY_CLIENT = 100;

export function isSearchAddress(url: string): boolean {
  return url.includes("?") && new URL(url).searchParams.get("tools") === "search";
}
