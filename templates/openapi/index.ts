// An API as tools, made from its OpenAPI document. To serve your own API:
//   1. npx edgewicket openapi compile YOUR_DOCUMENT --out src/api.json, and import that in place of parcels.json.
//   2. Delete demo.ts, the lines here that name it, and the last section of wrangler.toml.
//   3. Put API_URL and API_TOKEN in .dev.vars, and for a deployment run `npx wrangler secret put` for each.
// `npx edgewicket doctor` then names any secret that is unset and any operation that is skipped.
import { createGateway, definePack, openApiTools } from "edgewicket";
import document from "./parcels.json";

const tools = openApiTools({
  document,
  baseUrl: "{env.API_URL}",
  headers: { Authorization: "Bearer {env.API_TOKEN}" },
  // These two are for the demo alone. `fixed` sets a parameter that the model neither sees nor can set.
  service: "DEMO",
  fixed: { "X-Customer": "{builder_id}" },
});

export { Meter } from "edgewicket";
export { default as Demo } from "./demo.ts";
export default createGateway({ packs: [definePack({ name: "api", tools })] });
