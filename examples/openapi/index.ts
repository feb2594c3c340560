// A parcel carrier's API, as tools made from its OpenAPI document.
import { createGateway, definePack, openApiTools } from "edgewicket";
import document from "../../templates/openapi/parcels.json";

const tools = openApiTools({
  document,
  baseUrl: "{env.PARCELS_URL}",
  headers: { Authorization: "Bearer {env.PARCELS_TOKEN}" },
  // The model neither sees this parameter nor can set it.
  fixed: { "X-Customer": "{builder_id}" },
  allow: ["listParcels", "getParcel", "sendParcel"],
  terms: { sendParcel: { priceCents: 450 } },
});

export { Meter } from "edgewicket";
export default createGateway({ packs: [definePack({ name: "parcels", tools })] });
