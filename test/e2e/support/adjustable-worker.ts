// The deployed Worker, with a route by which a test changes its settings or takes KV down while it runs.
import gateway from "../../../src/index.ts";

export * from "../../../src/index.ts";

let conditions = { kvDown: false, settings: {} };

const down = () => Promise.reject(new Error("KV PUT failed: 503 Service Unavailable"));
const KV_DOWN = { get: down, put: down, delete: down, list: down };

const adjusted = (env) => ({ ...env, ...conditions.settings, ...(conditions.kvDown && { API_KEYS: KV_DOWN }) });

export default {
  async fetch(request, env, execution) {
    if (new URL(request.url).pathname !== "/test/conditions") return gateway.fetch(request, adjusted(env), execution);
    conditions = await request.json();
    return new Response(null, { status: 204 });
  },
  scheduled: (controller, env, execution) => gateway.scheduled(controller, adjusted(env), execution),
};
