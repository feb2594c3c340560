/** The MCP client SDK is not evaluated until a request needs it. */
export function loadOAuthClient(): Promise<typeof import("./oauth-client.ts")> {
  return import("./oauth-client.ts");
}
