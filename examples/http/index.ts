// Two calls of a parcel carrier's API, as tools. The carrier's token stays in the gateway.
import { createGateway, definePack, httpTool } from "edgewicket";
import { z } from "zod";

const headers = { Authorization: "Bearer {env.PARCELS_TOKEN}", "X-Customer": "{builder_id}" };

const trackParcel = httpTool({
  name: "track_parcel",
  description: "Says where a parcel is.",
  url: "{env.PARCELS_URL}/parcels/{id}",
  input: z.object({ id: z.string() }),
  headers,
});

const sendParcel = httpTool({
  name: "send_parcel",
  description: "Books a parcel and returns its id.",
  method: "POST",
  url: "{env.PARCELS_URL}/parcels",
  input: z.object({ city: z.string(), grams: z.int().positive() }),
  headers,
  priceCents: 450,
});

export { Meter } from "edgewicket";
export default createGateway({ packs: [definePack({ name: "parcels", tools: [trackParcel, sendParcel] })] });
