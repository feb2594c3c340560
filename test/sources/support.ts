import { testGateway } from "../support/gateway.ts";

export const TOKEN = "s3cret/token-0123456789";

/** A gateway whose API binding is `handler`. `seen` holds each request that reached it. */
export async function gatewayBefore(handler, packs, { env, ...options } = {}) {
  const seen = [];
  const API = {
    async fetch(request) {
      const { method, url, headers } = request;
      seen.push({
        method,
        url,
        headers: Object.fromEntries(headers),
        body: await new Blob([await request.clone().arrayBuffer()]).text(),
      });
      return handler(request, seen.length);
    },
  };
  const gateway = testGateway({ packs, env: { API, TOKEN, ...env }, ...options });
  const { key } = await gateway.issueKey();
  return {
    ...gateway,
    key,
    seen,
    use: (name, args = {}, headers = {}) => gateway.call(key, name, args, headers),
    list: async () =>
      (await gateway.rpc(key, "tools/list")).body.result.tools.filter(({ name }) => !/asset/.test(name)),
  };
}

/** Never answers, and gives up when the request is aborted, as `fetch` does. */
export function hang({ signal }) {
  return new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
}
