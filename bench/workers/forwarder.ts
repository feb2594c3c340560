// Passes the bytes to the upstream and back, with no key check and no MCP.
export default {
  fetch(request: Request, env: { UPSTREAM: string }): Promise<Response> {
    return fetch(env.UPSTREAM + new URL(request.url).pathname, request);
  },
};
